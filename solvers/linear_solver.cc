#include "solvers/linear_solver.h"

#include "solvers/trilinos/krylov.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Lips that stick along a curved crack hold some motions twice, which leaves a residual that a Newton step can bear.
/// So does a piece that nothing holds, but its displacement, scaled as the forces are, is over so many times them.
constexpr double most_amplification = 1e6;

/// Below these numbers of unknowns factorising is quicker than iterating. A material whose tangent is not symmetric
/// takes GMRES, which is dearer.
constexpr double direct_limit_2d = 4e5, direct_limit_3d = 2e4, direct_limit_3d_unsymmetric = 5e4;
/// Multigrid gains nothing unless this share of the unknowns is left to it, or less where its first coarse level is of
/// degree 1. But it is used on any model that is this many times over the limit, for the sake of memory.
constexpr double least_plain_share = 0.7, least_plain_share_over_linear = 0.35, far_over_limit = 6;
/// A share of the diagonal: above the round-off of a factorisation, and far below the tolerance.
constexpr double diagonal_shift = 1e-12;
/// A sound multigrid needs a tenth of the first, and a factorisation a few of the second.
constexpr unsigned most_cycles = 600, most_refinements = 30;

} // namespace

bool SolverOptions::factorises(double n_unknowns, unsigned dim, bool is_symmetric, bool suits_multigrid) const {
  const double limit = dim < 3 ? direct_limit_2d : is_symmetric ? direct_limit_3d : direct_limit_3d_unsymmetric;
  return method == Method::direct ||
         (method == Method::automatic && n_unknowns < (suits_multigrid ? 1 : far_over_limit) * limit);
}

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
                           const SolverOptions &options, bool symmetric,
                           const std::vector<MultiplierRow> *multiplier_rows)
    : matrix(matrix), roles(roles), fixed(fixed), options(options), symmetric(symmetric),
      scale(residual_scale(matrix, roles, fixed)), multiplier_rows(multiplier_rows) {
  const Communicator &communicator = matrix.layout.communicator;
  const auto count = [&](BlockRoles::Role role) {
    return communicator.sum(static_cast<double>(std::count(roles.role.begin(), roles.role.end(), role))) *
           matrix.block_size;
  };
  const double n_plain = count(BlockRoles::plain), n_all = communicator.sum(static_cast<double>(scale.size()));
  const bool is_body_symmetric = symmetric || multiplier_rows != nullptr;
  const double least_plain = roles.edge_ends && (matrix.block_size == 3 ? is_body_symmetric : symmetric)
                                 ? least_plain_share_over_linear
                                 : least_plain_share;
  const bool is_direct =
      n_plain == 0 || options.factorises(n_all, matrix.block_size, is_body_symmetric, n_plain >= least_plain * n_all);
  factorise(is_direct);
  if (is_direct)
    return;

  std::vector<bool> polynomial;
  for (const BlockRoles::Role role : roles.role)
    polynomial.push_back(role == BlockRoles::plain || role == BlockRoles::delicate);
  multigrid =
      std::make_unique<Multigrid>(matrix, polynomial, roles.position, fixed, roles.edge_ends, options.multigrid);
  find_couplings();
  cycles_twice = !roles.edge_ends &&
                 direct->n_bytes() > sizeof(double) * communicator.sum(static_cast<double>(matrix.values.size()));
}

void LinearSolver::find_couplings() {
  const Sparsity &sparsity = matrix.sparsity;
  Vector is_plain(scale.size());
  for (std::size_t i = 0; i < is_plain.size(); ++i)
    is_plain[i] = roles.role[i / matrix.block_size] == BlockRoles::plain ? 1 : 0;
  is_plain = sparsity.columns->spread(is_plain);
  coupling_start.assign(1, 0);
  for (unsigned i = 0; i < roles.role.size(); ++i) {
    if (roles.role[i] == BlockRoles::plain)
      continue;
    const unsigned row = matrix.layout.owned[i];
    for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k)
      if (is_plain[std::size_t{matrix.block_size} * sparsity.column[k]] != 0)
        couplings.push_back(k);
    factorised_rows.push_back(i);
    coupling_start.push_back(couplings.size());
  }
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
  DirectSolver::Problem problem{matrix, {}, {}, symmetric, multiplier_rows, !everything};
  for (const BlockRoles::Role role : roles.role) {
    problem.is_chosen.push_back(everything || role != BlockRoles::plain);
    problem.is_multiplier.push_back(role == BlockRoles::multiplier);
  }
  direct.reset();
  direct = std::make_unique<DirectSolver>(std::move(problem), scale, shifts());
}

void LinearSolver::update(bool only_multipliers) {
  if (!direct->is_condensed())
    scale = residual_scale(matrix, roles, fixed);
  direct->update(scale, shifts(), only_multipliers);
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
    return direct->add_solution(r, z);
  const std::size_t blocks_ahead = 24;
  left.resize(scale.size());
  multigrid->solve(r, z);
  if (cycles_twice)
    add_second_cycle(r, z);
  // The factorised unknowns are solved for anew, so only their couplings to the others are read.
  matrix.sparsity.columns->spread(z, local);
  for (std::size_t n = 0; n < factorised_rows.size(); ++n) {
    const std::size_t first = size * factorised_rows[n];
    std::array<double, 3> product{};
    for (std::size_t k = coupling_start[n]; k < coupling_start[n + 1]; ++k) {
      const double *block = matrix.block(couplings[k]), *x = &local[size * matrix.sparsity.column[couplings[k]]];
      __builtin_prefetch(matrix.block(couplings[std::min(k + blocks_ahead, couplings.size() - 1)]) + 4);
      if (size == 3)
        add_times_vector<3, 3>(block, x, product.data());
      else
        add_times_vector<2, 2>(block, x, product.data());
    }
    for (std::size_t a = 0; a < size; ++a) {
      left[first + a] = r[first + a] - product[a];
      z[first + a] = 0;
    }
  }
  direct->add_solution(left.data(), z);
}

double LinearSolver::iterate(const Vector &b, double tolerance, Vector &x) {
  std::fill(x.begin(), x.end(), 0.);
  if (multigrid)
    direct->add_solution(b.data(), x.data());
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
    direct->add_solution(residual.data(), x.data());
    ++n_iterations;
    residual = b;
    add(residual, -1, matrix * x);
    const double before = std::exchange(norm, scaled_norm(matrix.layout, scale, residual));
    if (!(norm < 0.2 * before && norm > tolerance * start))
      break;
  }
  return norm;
}

Vector LinearSolver::solve(const Vector &b, bool polish, double enough) {
  Vector x(b.size(), 0);
  const double start = scaled_norm(matrix.layout, scale, b);
  if (start == 0)
    return x;
  // Round-off keeps the true residual of a slender or badly cut body above a tight tolerance.
  const double tolerance = multigrid ? std::max(options.tolerance, enough) : options.tolerance;
  const double acceptable = std::max({100 * options.tolerance, 1e-6, multigrid ? 3 * enough : 0}),
               refined = polish ? 1e-4 * options.tolerance : options.tolerance;
  double residual = multigrid ? iterate(b, tolerance, x) : refine(b, refined, x);
  const auto has_failed = [&] { return !(residual <= acceptable * start); };
  if (has_failed() && multigrid && direct->use_pivoting(scale, shifts()))
    residual = iterate(b, tolerance, x);
  const auto may_factorise = [&] {
    return options.method == SolverOptions::Method::automatic ||
           matrix.layout.communicator.sum(static_cast<double>(b.size())) <
               far_over_limit * (matrix.block_size < 3 ? direct_limit_2d : direct_limit_3d);
  };
  if (has_failed() && multigrid && may_factorise()) {
    multigrid.reset();
    factorise(true);
    residual = refine(b, refined, x);
  }
  if (has_failed() && !multigrid && direct->use_pivoting(scale, shifts()))
    residual = refine(b, refined, x);
  if (has_failed() && !multigrid)
    residual = iterate(b, acceptable / 10, x);
  const auto is_bounded = [&] {
    Vector inverse_scale = scale;
    for (std::size_t i = 0; i < scale.size(); ++i)
      inverse_scale[i] = scale[i] > 0 && roles.role[i / matrix.block_size] == BlockRoles::plain ? 1 / scale[i] : 0;
    return scaled_norm(matrix.layout, inverse_scale, x) < most_amplification * start;
  };
  if (has_failed() && !(residual <= enough * start && is_bounded()))
    throw ComputationError(
        fmt::format("the linear solver stopped at a relative residual of {:.1e}. {}", residual / start,
                    multigrid ? "Try the direct solver." : "Check that the supports hold every part of the body."));
  last_residual = residual / start;
  return x;
}

} // namespace fissura
