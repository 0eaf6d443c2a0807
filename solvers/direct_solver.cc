#include "solvers/direct_solver.h"

#include "solvers/condensation/condensation.h"
#include "solvers/mumps/factorization.h"

namespace fissura {
namespace {

/// A matrix that changes is condensed up to this many unknowns for each rank that would else share the work.
constexpr double condensation_limit = 2e5;
/// Dissecting it costs about as much as this many factorisations.
constexpr unsigned updates_before_condensing = 4;
/// With more multipliers than this times the root of the unknowns, their dense matrix costs more than a whole 2D one.
constexpr double multipliers_by_root_2d = 8;

Cholesky::Precision precision_of(const DirectSolver::Problem &problem) {
  return problem.is_approximate ? Cholesky::Precision::single : Cholesky::Precision::full;
}

} // namespace

DirectSolver::DirectSolver(Problem given, const Vector &scale, const Vector &shift) : problem(std::move(given)) {
  const Communicator &communicator = problem.matrix.layout.communicator;
  const std::size_t size = problem.matrix.block_size;
  for (unsigned i = 0; i < scale.size(); ++i)
    if (problem.is_chosen[i / size])
      entries.push_back(i);
  const double n_unknowns = communicator.sum(static_cast<double>(entries.size()));
  const double n_multipliers = communicator.sum(
      static_cast<double>(size * std::count(problem.is_multiplier.begin(), problem.is_multiplier.end(), true)));
  const bool has_few_multipliers = problem.multiplier_rows != nullptr &&
                                   (size == 3 || n_multipliers < multipliers_by_root_2d * std::sqrt(n_unknowns));
  if ((has_few_multipliers || (size == 3 && problem.is_symmetric && n_multipliers == 0)) &&
      Cholesky::suits(communicator, n_unknowns, n_multipliers, precision_of(problem)))
    plan_cholesky();
  if (!cholesky || !factorise_cholesky(scale, shift, false))
    use_pivoting(scale, shift);
  may_condense = !problem.is_approximate && size == 2 && n_unknowns * communicator.size < condensation_limit;
}

DirectSolver::~DirectSolver() = default;

void DirectSolver::plan_cholesky() {
  const SparseMatrix &matrix = problem.matrix;
  const Sparsity &sparsity = matrix.sparsity;
  const std::size_t size = matrix.block_size, first = matrix.layout.communicator.offset(entries.size() / size);
  Vector numbers(matrix.layout.owned_size(), -1);
  for (std::size_t k = 0; size * k < entries.size(); ++k)
    numbers[entries[size * k]] = static_cast<double>(first + k);
  numbers = sparsity.columns->spread(numbers);
  Submatrix rows;
  std::vector<bool> is_multiplier;
  for (std::size_t i = 0; i < problem.is_chosen.size(); ++i) {
    if (!problem.is_chosen[i])
      continue;
    const unsigned row = matrix.layout.owned[i];
    for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k)
      if (const double number = numbers[size * sparsity.column[k]]; number >= 0) {
        rows.column.push_back(static_cast<unsigned>(number));
        rows.blocks.push_back(matrix.block(k));
      }
    rows.end_row();
    is_multiplier.push_back(problem.is_multiplier[i]);
  }
  cholesky = std::make_unique<Cholesky>(matrix.layout.communicator, size, std::move(rows), is_multiplier,
                                        precision_of(problem));
}

bool DirectSolver::factorise_cholesky(const Vector &scale, const Vector &shift, bool only_multipliers) {
  Vector scales, shifts;
  for (const unsigned i : entries) {
    scales.push_back(scale[i]);
    shifts.push_back(shift[i]);
  }
  return (only_multipliers || cholesky->factorise(scales, shifts)) &&
         (problem.multiplier_rows == nullptr || cholesky->set_multipliers(*problem.multiplier_rows));
}

bool DirectSolver::use_pivoting(const Vector &scale, const Vector &shift) {
  if (factorization)
    return false;
  cholesky.reset();
  condensation.reset();
  may_condense = false;
  std::vector<bool> chosen(scale.size(), false);
  for (const unsigned i : entries)
    chosen[i] = scale[i] > 0;
  factorization = std::make_unique<Factorization>(problem.matrix, chosen, shift, problem.is_symmetric);
  return true;
}

void DirectSolver::update(const Vector &scale, const Vector &shift, bool only_multipliers) {
  if (may_condense && !cholesky && ++n_updates == updates_before_condensing) {
    factorization.reset();
    condensation = std::make_unique<Condensation>(problem.matrix.sparsity, scale, problem.is_multiplier);
  }
  if (factorization)
    factorization->update(problem.matrix, shift);
  else if (!(cholesky ? factorise_cholesky(scale, shift, only_multipliers)
                      : condensation->factorise(problem.matrix, shift)))
    use_pivoting(scale, shift);
}

void DirectSolver::add_solution(const double *b, double *x) const {
  if (!cholesky)
    return condensation ? condensation->add_solution(b, x) : factorization->add_solution(b, x);
  part.resize(entries.size());
  for (std::size_t k = 0; k < entries.size(); ++k)
    part[k] = b[entries[k]];
  cholesky->solve(part);
  for (std::size_t k = 0; k < entries.size(); ++k)
    x[entries[k]] += part[k];
}

double DirectSolver::n_bytes() const {
  if (cholesky)
    return 2 * cholesky->n_entries() * (problem.is_approximate ? sizeof(float) : sizeof(double));
  return factorization ? (problem.is_symmetric ? 2 : 1) * factorization->n_entries() * sizeof(double) : 0;
}

} // namespace fissura
