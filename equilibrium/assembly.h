#pragma once

#include "enrichment/integration.h"
#include "equilibrium/loads/loads.h"
#include "solvers/matrix/gram.h"

namespace fissura {

/// For each local function, its integral and its first moments: four numbers.
using Moments = std::vector<double>;

/// The quadrature of a piece. Stiffness and loads share it, or a uniform stress would not be reproduced.
using PieceRule = std::function<std::vector<CellPoint>(const Basis &, const Piece &)>;

/// Adds this rank's cells to `matrix`, which is left uncompressed.
Moments assemble_stiffness(const Problem &problem, const Space &space, const PieceRule &rule, const Loads &loads,
                           SparseMatrix &matrix);

/// Adds this rank's share of the loads, with the thermal stresses, to a local vector.
void assemble_loads(const Problem &problem, const Space &space, const PieceRule &rule, const Loads &loads,
                    Vector &forces);

/// Adds ∫ weight ψi ψj to the diagonal of each block, for the listed points of the piece that `basis` is set to.
void add_mass(Basis &basis, const std::vector<CellPoint> &points, double weight, SparseMatrix &matrix);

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
