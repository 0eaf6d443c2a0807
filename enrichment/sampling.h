#pragma once

#include "enrichment/basis.h"

namespace fissura {

/// A point at which to evaluate a field. On a crack, `side` says which lip to take it from.
struct Probe {
  Vec point;
  unsigned crack = invalid;
  int side = 0;
};

/// Evaluates `measure` at each probe, on the rank that holds it, and gives every rank all the results.
/// `measure` returns `n_values` numbers; a probe outside the mesh gets none. Collective.
std::vector<std::vector<double>>
sample(const Space &space, const std::vector<Probe> &probes, unsigned n_values,
       const std::function<std::vector<double>(const Basis &, unsigned probe)> &measure);

inline std::vector<double> components(const Vec &v) { return {v[0], v[1], v[2]}; }
inline Vec vec(const double *components) { return vec(components[0], components[1], components[2]); }

} // namespace fissura
