#pragma once

#include "base/communicator.h"
#include "enrichment/cracks/crack.h"

namespace [[gnu::visibility("default")]] fissura {

/// A Space is one rank's cut and enriched cells. A Basis is their functions at a point, where a Solution is evaluated.
class Space;
class Basis;

const Communicator &communicator_of(const Space &space);

/// A quadrature point of a cell. The weight is a physical measure, per radian in axisymmetry.
struct CellPoint {
  Vec xi;
  double weight;
  Vec normal; ///< on a face or facet
};

/// A facet of the lips, with a basis on each side of it.
struct Lip {
  const Facet &facet;
  /// The facet's position among the lips of its cell.
  unsigned index;
  Basis &plus, &minus;

  Basis &on(int side) const { return side > 0 ? plus : minus; }
  /// Moves both bases to each point in turn, and calls `visit` with it.
  void for_each(const std::vector<CellPoint> &points, const std::function<void(const CellPoint &)> &visit) const;
  /// As above, at the facet's own quadrature points.
  void for_each(const std::function<void(const Vec &x, double weight)> &visit) const;
};

/// Calls `visit` for every facet of the lips in the cells of this rank. A meshed crack has none.
void for_each_lip(const Space &space, const std::function<void(const Lip &)> &visit);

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
  for (auto &[p, record] : communicator_of(space).gather(std::move(own)))
    results[p] = std::move(record);
  return results;
}

inline std::vector<double> components(const Vec &v) { return {v[0], v[1], v[2]}; }
inline Vec vec(const double *components) { return vec(components[0], components[1], components[2]); }

} // namespace fissura
