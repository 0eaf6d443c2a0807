#pragma once

#include "enrichment/basis.h"

namespace fissura {

/// A point at which to evaluate a field. On a crack, `side` says which lip to take it from.
struct Probe {
  Vec point;
  unsigned crack = invalid;
  int side = 0;
};

/// Calls `visit` for each probe in the mesh, on the one rank that holds it, with a basis set to it. Collective.
void for_each_probe(const Space &space, const std::vector<Probe> &probes,
                    const std::function<void(const Basis &, unsigned probe)> &visit);

/// The record that `measure(basis, probe)` returns at each probe, on every rank; none outside the mesh. Collective.
template <typename Measure>
auto sample(const Space &space, const std::vector<Probe> &probes, const Measure &measure) {
  using Record = std::invoke_result_t<Measure, const Basis &, unsigned>;
  std::vector<std::pair<unsigned, Record>> own;
  for_each_probe(space, probes, [&](const Basis &basis, unsigned p) { own.emplace_back(p, measure(basis, p)); });
  std::vector<std::optional<Record>> results(probes.size());
  for (auto &[p, record] : space.mesh.communicator.gather(std::move(own)))
    results[p] = std::move(record);
  return results;
}

inline std::vector<double> components(const Vec &v) { return {v[0], v[1], v[2]}; }
inline Vec vec(const double *components) { return vec(components[0], components[1], components[2]); }

} // namespace fissura
