#include "solvers/linear_solver.h"

#include "base/errors.h"
#include "solvers/trilinos/krylov.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Below these numbers of unknowns MUMPS is quicker than iterating. With multipliers that takes GMRES, which is dearer.
constexpr double direct_limit_2d = 4e5, direct_limit_3d = 2e4, direct_limit_3d_unsymmetric = 5e4;
/// Multigrid gains nothing unless this share of the unknowns is left to it, or less where its first coarse level is of
/// degree 1. But it is used on any model that is this many times over the limit, for the sake of memory.
constexpr double least_plain_share = 0.7, least_plain_share_over_linear = 0.35, far_over_limit = 6;
/// A matrix that changes is condensed up to this many unknowns for each rank that would else share the work.
constexpr double condensation_limit = 2e5;
/// Dissecting it costs about as much as this many factorisations.
constexpr unsigned updates_before_condensing = 4;
/// A share of the diagonal: above the round-off of a factorisation, and far below the tolerance.
constexpr double diagonal_shift = 1e-12;
/// A sound multigrid needs a tenth of the first, and a factorisation a few of the second.
constexpr unsigned most_cycles = 600, most_refinements = 30;

} // namespace

Vector residual_scale(const SparseMatrix &matrix, const BlockRoles &roles, const std::vector<bool> &fixed) {
  const std::size_t size = matrix.block_size;
  const Sparsity &sparsity = matrix.sparsity;
  Vector scale = matrix.diagonal();
  for (std::size_t i = 0; i < scale.size(); ++i) {
    if (const unsigned row = matrix.layout.owned[i / size]; roles.role[i / size] == BlockRoles::multiplier)
      for (const double *entry = matrix.block(sparsity.row_start[row]);
           entry != matrix.values.data() + sparsity.row_start[row + 1] * size * size; ++entry)
        scale[i] = std::max(std::abs(scale[i]), std::abs(*entry));
    scale[i] = fixed[i] || scale[i] == 0 ? 0 : 1 / std::sqrt(std::abs(scale[i]));
  }
  return scale;
}

double scaled_norm(const Layout &layout, const Vector &scale, const Vector &v) {
  double sum = 0;
  for (std::size_t i = 0; i < v.size(); ++i)
    sum += square(scale[i] * v[i]);
  return std::sqrt(layout.communicator.sum(sum));
}

LinearSolver::LinearSolver(const SparseMatrix &matrix, const BlockRoles &roles, const std::vector<bool> &fixed,
                           const SolverOptions &options, bool symmetric)
    : matrix(matrix), roles(roles), fixed(fixed), options(options), symmetric(symmetric),
      scale(residual_scale(matrix, roles, fixed)) {
  const Communicator &communicator = matrix.layout.communicator;
  const auto count = [&](BlockRoles::Role role) {
    return communicator.sum(static_cast<double>(std::count(roles.role.begin(), roles.role.end(), role))) *
           matrix.block_size;
  };
  const double n_plain = count(BlockRoles::plain), n_all = communicator.sum(static_cast<double>(scale.size()));
  const double direct_limit = matrix.block_size < 3 ? direct_limit_2d
                              : symmetric           ? direct_limit_3d
                                                    : direct_limit_3d_unsymmetric;
  const double least_plain = roles.edge_ends && symmetric ? least_plain_share_over_linear : least_plain_share;
  const bool small = n_all < direct_limit || (n_plain < least_plain * n_all && n_all < far_over_limit * direct_limit);
  const bool direct = options.method == SolverOptions::Method::direct || n_plain == 0 ||
                      (options.method == SolverOptions::Method::automatic && small);
  factorise(direct);
  may_condense = direct && matrix.block_size == 2 && n_all * communicator.size < condensation_limit;
  if (direct)
    return;

  std::vector<bool> polynomial;
  for (unsigned i = 0; i < roles.role.size(); ++i) {
    polynomial.push_back(roles.role[i] == BlockRoles::plain || roles.role[i] == BlockRoles::delicate);
    if (roles.role[i] != BlockRoles::plain)
      factorised_rows.push_back(i);
  }
  multigrid =
      std::make_unique<Multigrid>(matrix, polynomial, roles.position, fixed, roles.edge_ends, options.multigrid);
  cycles_twice = factorization->n_entries() > 0.5 * communicator.sum(static_cast<double>(matrix.values.size()));
}

// Enriched functions can be dependent to round-off. A tiny shift makes them factorisable, and the iteration around
// the factorisation removes its effect (Strouboulis, Babuška and Copps, 2000).
Vector LinearSolver::shifts() const {
  Vector shift(scale.size(), 0);
  for (std::size_t i = 0; i < scale.size(); ++i)
    if (const BlockRoles::Role role = roles.role[i / matrix.block_size];
        scale[i] > 0 && (role == BlockRoles::delicate || role == BlockRoles::tip))
      shift[i] = diagonal_shift / square(scale[i]);
  return shift;
}

void LinearSolver::factorise(bool everything) {
  std::vector<bool> chosen(scale.size());
  for (std::size_t i = 0; i < scale.size(); ++i)
    chosen[i] = scale[i] > 0 && (everything || roles.role[i / matrix.block_size] != BlockRoles::plain);
  factorization.reset();
  condensation.reset();
  may_condense = false;
  factorization = std::make_unique<Factorization>(matrix, chosen, shifts(), symmetric);
}

void LinearSolver::update() {
  if (!condensation)
    scale = residual_scale(matrix, roles, fixed);
  if (may_condense && ++n_updates == updates_before_condensing) {
    std::vector<bool> is_multiplier;
    for (const BlockRoles::Role role : roles.role)
      is_multiplier.push_back(role == BlockRoles::multiplier);
    factorization.reset();
    condensation = std::make_unique<Condensation>(matrix.sparsity, scale, is_multiplier);
  }
  if (!condensation)
    factorization->update(matrix, shifts());
  else if (!condensation->factorise(matrix, shifts()))
    factorise(true);
}

void LinearSolver::add_direct_solution(const double *b, double *x) const {
  if (condensation)
    condensation->add_solution(b, x);
  else
    factorization->add_solution(b, x);
}

// Two steps with the weights of Chebyshev's polynomial on [0.2, 1], where most of a cycle's spectrum lies.
void LinearSolver::add_second_cycle(const double *r, double *z) const {
  const double first = 1 / (0.6 + 0.4 / std::sqrt(2.)), second = 1 / (0.6 - 0.4 / std::sqrt(2.));
  matrix.multiply(z, left.data());
  for (std::size_t i = 0; i < left.size(); ++i)
    left[i] = r[i] - first * left[i];
  correction.resize(left.size(), 0);
  multigrid->solve(left.data(), correction.data());
  for (std::size_t i = 0; i < left.size(); ++i)
    z[i] = first * z[i] + second * correction[i];
}

void LinearSolver::precondition(const double *r, double *z) const {
  const std::size_t size = matrix.block_size;
  std::fill_n(z, scale.size(), 0.);
  if (!multigrid)
    return add_direct_solution(r, z);
  left.resize(scale.size());
  multigrid->solve(r, z);
  if (cycles_twice)
    add_second_cycle(r, z);
  matrix.multiply_rows(factorised_rows, z, left.data());
  for (const std::size_t row : factorised_rows)
    for (std::size_t i = row * size; i < (row + 1) * size; ++i)
      left[i] = r[i] - left[i];
  factorization->add_solution(left.data(), z);
}

double LinearSolver::iterate(const Vector &b, double tolerance, Vector &x) {
  std::fill(x.begin(), x.end(), 0.);
  if (multigrid)
    factorization->add_solution(b.data(), x.data());
  Vector work = matrix * x, scaled_b(b.size()), y;
  Vector inverse_scale = scale;
  for (std::size_t i = 0; i < b.size(); ++i) {
    scaled_b[i] = scale[i] * (b[i] - work[i]);
    inverse_scale[i] = scale[i] > 0 ? 1 / scale[i] : 0;
  }
  const auto scaled = [&](const Vector &factor, const LinearMap &map) -> LinearMap {
    return [&work, &factor, map](const double *in, double *out) {
      for (std::size_t i = 0; i < work.size(); ++i)
        work[i] = factor[i] * in[i];
      map(work.data(), out);
      for (std::size_t i = 0; i < work.size(); ++i)
        out[i] *= factor[i];
    };
  };
  const KrylovResult result = krylov_solve(
      matrix.layout.communicator, scaled(scale, [&](const double *in, double *out) { matrix.multiply(in, out); }),
      scaled(inverse_scale, [&](const double *in, double *out) { precondition(in, out); }), symmetric, tolerance,
      multigrid ? most_cycles : most_refinements, scaled_b, y);
  n_iterations += (multigrid && cycles_twice ? 2 : 1) * result.n_iterations;
  for (std::size_t i = 0; i < b.size(); ++i)
    x[i] += scale[i] * y[i];
  Vector residual = b;
  add(residual, -1, matrix * x);
  return scaled_norm(matrix.layout, scale, residual);
}

double LinearSolver::refine(const Vector &b, double tolerance, Vector &x) {
  Vector residual = b;
  const double start = scaled_norm(matrix.layout, scale, b);
  double norm = infinity;
  std::fill(x.begin(), x.end(), 0.);
  for (unsigned iteration = 0; iteration < 6; ++iteration) {
    add_direct_solution(residual.data(), x.data());
    ++n_iterations;
    residual = b;
    add(residual, -1, matrix * x);
    const double before = std::exchange(norm, scaled_norm(matrix.layout, scale, residual));
    if (!(norm < 0.2 * before && norm > tolerance * start))
      break;
  }
  return norm;
}

Vector LinearSolver::solve(const Vector &b, bool polish) {
  Vector x(b.size(), 0);
  const double start = scaled_norm(matrix.layout, scale, b);
  if (start == 0)
    return x;
  // Round-off keeps the true residual of a slender or badly cut body above a tight tolerance.
  const double acceptable = std::max(100 * options.tolerance, 1e-6),
               refined = polish ? 1e-4 * options.tolerance : options.tolerance;
  double residual = multigrid ? iterate(b, options.tolerance, x) : refine(b, refined, x);
  // A condensation takes its pivots within each substructure, and MUMPS wherever it must.
  if (!(residual <= acceptable * start) &&
      (condensation || (multigrid && options.method == SolverOptions::Method::automatic))) {
    multigrid.reset();
    factorise(true);
    residual = refine(b, refined, x);
  }
  if (!multigrid && !(residual <= acceptable * start))
    residual = iterate(b, acceptable / 10, x);
  if (!(residual <= acceptable * start))
    throw ComputationError(
        fmt::format("the linear solver stopped at a relative residual of {:.1e}. {}", residual / start,
                    multigrid ? "Try the direct solver." : "Check that the supports hold every part of the body."));
  last_residual = residual / start;
  return x;
}

} // namespace fissura
