#pragma once

#include "equilibrium/terms.h"

namespace fissura {

/// Solves with the elastic stiffness or with the tangent of the terms, and keeps its factors while they serve.
/// Collective.
class TangentSolver {
public:
  /// The arguments must outlive it. `fixed` is by owned unknown.
  TangentSolver(const LinearSystem &system, const Terms &terms, const std::vector<bool> &fixed, Journal &journal)
      : system(system), terms(terms), fixed(fixed), journal(journal) {}

  /// Iterations may stop at a relative residual of `enough`. The tangent is that of the terms' last iterate.
  Vector solve_elastic(Vector b, double enough);
  Vector solve_tangent(Vector b, double enough);

  /// Gives up the factors or the multigrid. It must be called when the stiffness or the fixed unknowns change.
  void reset() { solver.reset(); }

private:
  void build_jacobian(SparseMatrix &matrix) const;
  Vector solve(const SparseMatrix &matrix, bool is_elastic, Vector b, double enough);

  const LinearSystem &system;
  const Terms &terms;
  const std::vector<bool> &fixed;
  Journal &journal;
  /// The solver's matrix, and room to build the next.
  std::unique_ptr<SparseMatrix> jacobian, next_jacobian;
  std::vector<MultiplierRow> multiplier_rows;
  std::unique_ptr<LinearSolver> solver;
};

} // namespace fissura
