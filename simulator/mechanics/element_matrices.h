#pragma once

#include "enrichment/integration.h"
#include "fracture/elasticity.h"

namespace fissura {

/// Sums weighted outer products a aᵀ, many at a time, with BLAS's dsyrk.
class Gram {
public:
  void reset(unsigned size);
  /// Space for the next vector, already scaled by the root of its weight.
  double *next();
  /// The same for the next `n`, one after another.
  double *next(std::size_t n);
  /// The full symmetric sum.
  const std::vector<double> &result();

private:
  void flush();
  std::size_t size = 0, n_pending = 0;
  std::vector<double> pending, sum;
};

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

/// C += Aᵀ B for row-major A and B with `n_rows` rows and `width` columns.
void add_transposed_product(const double *a, const double *b, std::size_t n_rows, std::size_t width,
                            std::vector<double> &c);

} // namespace fissura
