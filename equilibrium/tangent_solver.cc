#include "equilibrium/tangent_solver.h"

#include <fmt/format.h>

namespace fissura {

Vector TangentSolver::solve(const SparseMatrix &matrix, bool is_elastic, Vector b, double enough) {
  const SolverOptions &options = system.problem.solver;
  // A 2D body that yields changes in a few places at a time, which suits another factorisation.
  const bool condenses = any_term(terms, &Term::has_multipliers) && system.has_symmetric_materials() &&
                         (matrix.block_size == 3 || !any_term(terms, &Term::softens));
  if (!solver)
    solver = std::make_unique<LinearSolver>(matrix, system.roles, fixed, options, is_elastic || system.is_symmetric(),
                                            condenses ? &multiplier_rows : nullptr);
  system.sliding.project(b);
  const bool was_direct = solver->is_direct();
  Vector solution = solver->solve(b, is_elastic, enough);
  if (solver->is_direct() != was_direct && options.method == SolverOptions::Method::iterative)
    journal.warn("The iterative solver has stalled, so that system was factorised instead.");
  system.sliding.project(solution);
  journal.linear_iterations += std::exchange(solver->n_iterations, 0);
  return solution;
}

Vector TangentSolver::solve_elastic(Vector b, double enough) {
  if (!solver && system.sliding.is_present) // on a copy, since the reactions need the stiffness as it is
    system.sliding.constrain(*(jacobian = std::make_unique<SparseMatrix>(*system.matrix)));
  Vector solution = solve(system.sliding.is_present ? *jacobian : *system.matrix, true, std::move(b), enough);
  // The default is far tighter than any result needs, and round-off may keep a slender body above it.
  if (const double wanted = system.problem.solver.tolerance;
      wanted < SolverOptions().tolerance && solver->last_residual > enough)
    journal.warn(fmt::format("The Solver's 'Tolerance' of {:g} is not met: round-off keeps the residual near 1e{:.0f}.",
                             wanted, std::ceil(std::log10(solver->last_residual))));
  return solution;
}

void TangentSolver::build_jacobian(SparseMatrix &matrix) const {
  matrix.values = system.matrix->values;
  for (const auto &term : terms)
    term->add_stiffness(matrix);
  if (any_term(terms, &Term::softens))
    matrix.compress();
  system.set_multiplier_rows(multiplier_rows, matrix);
  system.sliding.constrain(matrix);
}

Vector TangentSolver::solve_tangent(Vector b, double enough) {
  const Communicator &communicator = system.layout.communicator;
  const std::vector<MultiplierRow> rows_before = std::exchange(multiplier_rows, {});
  for (const auto &term : terms)
    term->append_rows(multiplier_rows);
  if (!jacobian)
    jacobian = std::make_unique<SparseMatrix>(*system.sparsity);
  if (!solver)
    build_jacobian(*jacobian);
  else if (any_term(terms, &Term::softens)) {
    if (!next_jacobian)
      next_jacobian = std::make_unique<SparseMatrix>(*system.sparsity);
    build_jacobian(*next_jacobian);
    if (communicator.any(jacobian->values != next_jacobian->values)) {
      jacobian->values = next_jacobian->values;
      solver->is_direct() ? solver->update() : reset();
    }
  } else if (communicator.any(rows_before != multiplier_rows)) {
    build_jacobian(*jacobian);
    solver->update(/*only_multipliers=*/true);
  }
  return solve(*jacobian, false, std::move(b), enough);
}

} // namespace fissura
