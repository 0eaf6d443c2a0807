#pragma once

#include "base/material_law.h"
#include "enrichment/integration.h"
#include "solvers/matrix/gram.h"

namespace fissura {

/// The stiffness of one piece. Every term of an isotropic material is a product of two scalar gradients, so one Gram
/// matrix of the gradients gives them all, some twenty times as fast as a loop over pairs of vector functions.
class ElementStiffness {
public:
  void reset(const Basis &basis);
  /// `weight` includes Young's modulus.
  void add_points(const PointGroup &group, const Lanes &weight);
  /// The dense matrix, with unknowns ordered function by function. Only Poisson's ratio is taken from `material`.
  const std::vector<double> &result(const Elasticity &material);

private:
  Gram gram;
  std::size_t n_functions = 0, dim = 0, n_columns = 0;
  std::vector<double> matrix;
};

} // namespace fissura
