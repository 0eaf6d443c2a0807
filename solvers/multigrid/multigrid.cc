#include "solvers/multigrid/multigrid.h"

#include "solvers/cholesky/cholesky.h"
#include "solvers/multigrid/galerkin_product.h"
#include "solvers/multigrid/gauss_seidel.h"
#include "solvers/mumps/factorization.h"

#include <random>

namespace fissura {

namespace {

/// A level with fewer unknowns is factorised.
constexpr double coarsest_size = 5000;
/// So is the level of degree 1 under one of degree 2, which then costs no more than the sweeps above it.
constexpr double coarsest_linear_size = 40000;
/// And so is one that keeps more than this share of the unknowns above it, since coarsening has stalled.
constexpr double stalled_share = 0.6;
/// The neighbours of a node in a grid, which an aggregate should gather.
constexpr unsigned neighbours_2d = 8, neighbours_3d = 26;
constexpr std::size_t blocks_ahead = 48;

template <std::size_t n>
class DirectLevel : public Multigrid::Level {
public:
  DirectLevel(const Communicator &communicator, const BlockRows<n, n> &matrix, const std::vector<int> &global) {
    if (n % 3 != 0 || !try_cholesky(communicator, matrix, global))
      use_mumps(communicator, matrix, global);
  }

  void solve(Vector &v) const override {
    if (cholesky)
      return cholesky->solve(v);
    const Vector b = std::exchange(v, Vector(v.size(), 0));
    factorization->add_solution(b.data(), v.data());
  }

private:
  /// A share of the diagonal. A motion that an aggregate is too small to have leaves an empty row.
  static constexpr double shift = 1e-13;

  bool try_cholesky(const Communicator &communicator, const BlockRows<n, n> &matrix, const std::vector<int> &global) {
    constexpr Cholesky::Precision precision = Cholesky::Precision::single;
    if (!Cholesky::suits(communicator, communicator.sum(static_cast<double>(n * matrix.size())), 0, precision))
      return false;
    Submatrix rows;
    Vector scales, shifts;
    for (std::size_t i = 0; i < matrix.size(); ++i, rows.end_row())
      for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k) {
        rows.column.push_back(global[matrix.column[k]]);
        rows.blocks.push_back(matrix.blocks[k].data());
        for (std::size_t a = 0; matrix.column[k] == i && a < n; ++a) {
          const double diagonal = matrix.blocks[k][a * (n + 1)];
          scales.push_back(diagonal > 0 ? 1 / std::sqrt(diagonal) : 0);
          shifts.push_back(shift * diagonal);
        }
      }
    auto tried =
        std::make_unique<Cholesky>(communicator, n, std::move(rows), std::vector(matrix.size(), false), precision);
    if (tried->factorise(scales, shifts))
      cholesky = std::move(tried);
    return cholesky != nullptr;
  }

  void use_mumps(const Communicator &communicator, const BlockRows<n, n> &matrix, const std::vector<int> &global) {
    Triplets lower;
    for (std::size_t i = 0; i < matrix.size(); ++i)
      for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k)
        for (std::size_t e = 0; e < n * n; ++e) {
          const std::size_t row = n * global[i] + e / n, column = n * global[matrix.column[k]] + e % n;
          const double value = matrix.blocks[k][e];
          if (column <= row)
            lower.add(row, column, column < row ? value : value > 0 ? (1 + shift) * value : 1);
        }
    std::vector<unsigned> entries(n * matrix.size());
    std::iota(entries.begin(), entries.end(), 0U);
    factorization = std::make_unique<Factorization>(communicator, entries, std::move(lower));
  }

  std::unique_ptr<Cholesky> cholesky;
  std::unique_ptr<Factorization> factorization;
};

/// A forward Gauss-Seidel sweep, the coarse correction, and a backward sweep. A node has b unknowns, and a coarse one
/// n.
template <std::size_t b, std::size_t n, typename Real>
class SmoothedLevel : public Multigrid::Level {
public:
  /// Coarsens to degree 1. `matrix` is a Pattern with sorted rows, whose `blocks` are in double precision.
  template <typename Matrix, std::size_t n_motions>
  SmoothedLevel(const Communicator &communicator, Matrix matrix, LevelNodes<b, n_motions> nodes,
                const std::vector<bool> &fixed, const std::vector<Multigrid::EdgeEnds> &edge_ends)
      : layout(nodes.layout(communicator, b)), smoother(layout, matrix, blocks_of(matrix), fixed),
        x(layout.local_size(), 0), residual(layout.owned_size()) {
    LevelNodes<b, n_motions> vertices;
    std::vector<unsigned> rows;
    for (unsigned i = 0; i < edge_ends.size(); ++i)
      if (edge_ends[i][0] == nodes.global[i]) {
        rows.push_back(i);
        vertices.positions.push_back(nodes.positions[i]);
        vertices.motions.push_back(nodes.motions[i]);
      }
    CoarseNumbers numbers(communicator, rows.size());
    prolongation = linear_prolongation<b>(layout, rows, edge_ends, fixed, numbers);
    BlockRows<b, b> product =
        galerkin_product(communicator, matrix, blocks_of(matrix), prolongation, numbers, std::true_type());
    matrix = {};
    vertices.global = numbers.global;
    coarse_layout = std::make_unique<Layout>(vertices.layout(communicator, b));
    if (communicator.sum(static_cast<double>(coarse_layout->owned_size())) < coarsest_linear_size)
      coarse = std::make_unique<DirectLevel<b>>(communicator, product, vertices.global);
    else
      coarse = std::make_unique<SmoothedLevel<b, n_motions, double>>(communicator, std::move(product),
                                                                     std::move(vertices), std::vector<bool>());
  }

  /// Coarsens by smoothed aggregation. `fixed` may be empty.
  template <typename Matrix>
  SmoothedLevel(const Communicator &communicator, Matrix matrix, LevelNodes<b, n> nodes, const std::vector<bool> &fixed)
      : layout(nodes.layout(communicator, b)), smoother(layout, matrix, blocks_of(matrix), fixed),
        x(layout.local_size(), 0), residual(layout.owned_size()) {
    const Aggregates aggregates(matrix.start, matrix.column, nodes.positions, n == 6 ? neighbours_3d : neighbours_2d);
    CoarseNumbers numbers(communicator, aggregates.members.size());
    LevelNodes<n, n> coarse_nodes{{}, aggregates.centres, orthonormalise_motions<b, n>(aggregates, nodes.motions)};
    prolongation =
        smooth_prolongation<b, n>(layout, matrix, blocks_of(matrix), smoother.inverse_diagonal,
                                  4 / (3 * spectral_radius()), aggregates, std::move(nodes.motions), numbers);
    nodes = {};
    BlockRows<n, n> product = galerkin_product(communicator, matrix, blocks_of(matrix), prolongation, numbers);
    matrix = {};
    coarse_nodes.global = numbers.global;
    coarse_layout = std::make_unique<Layout>(coarse_nodes.layout(communicator, n));
    const double size = communicator.sum(static_cast<double>(coarse_layout->owned_size()));
    if (size < coarsest_size || size > stalled_share * communicator.sum(static_cast<double>(layout.owned_size())))
      coarse = std::make_unique<DirectLevel<n>>(communicator, product, coarse_nodes.global);
    else
      coarse = std::make_unique<SmoothedLevel<n, n, double>>(communicator, std::move(product), std::move(coarse_nodes),
                                                             std::vector<bool>());
  }

  void solve(Vector &v) const override {
    cycle(v);
    if constexpr (std::is_same_v<Real, float>)
      std::copy_n(x.begin(), v.size(), v.begin());
    else { // Coarse levels cycle twice, which keeps the iterations from growing with the number of levels.
      layout.update_ghosts(x);
      smoother.subtract_product(x.data(), v.data());
      const Vector first = x;
      cycle(v);
      std::transform(first.begin(), first.begin() + v.size(), x.begin(), v.begin(), std::plus());
    }
  }

private:
  template <typename Matrix>
  static auto blocks_of(const Matrix &matrix) {
    return [&matrix](std::size_t k) -> const double * {
      __builtin_prefetch(&matrix.blocks[std::min(k + blocks_ahead, matrix.blocks.size() - 1)][0]);
      return &matrix.blocks[k][0];
    };
  }

  /// Of the inverse diagonal times the matrix, by a few power iterations.
  double spectral_radius() const {
    std::minstd_rand generator(1 + layout.communicator.rank);
    Vector &force = residual;
    for (std::size_t i = 0; i < force.size(); ++i)
      force[i] = std::uniform_real_distribution(-1., 1.)(generator) * std::sqrt(std::abs(smoother.diagonal(i)));
    double radius = 1;
    for (unsigned iteration = 0; iteration < 6; ++iteration) {
      std::fill(x.begin(), x.end(), 0.);
      for (std::size_t i = 0; i < layout.owned.size(); ++i)
        add_times_vector<b, b>(smoother.inverse_diagonal[i].data(), &force[b * i], &x[b * i]);
      const double norm = layout.dot(force, x);
      layout.update_ghosts(x);
      std::fill(force.begin(), force.end(), 0.);
      smoother.subtract_product(x.data(), force.data());
      const double energy = -layout.dot(force, x);
      radius = norm > 0 ? energy / norm : 1;
    }
    return 1.05 * radius;
  }

  /// Leaves the approximate solution in the owned part of x.
  void cycle(const Vector &force) const {
    vectorised([&] { smoother.forward(force.data(), x.data(), residual.data()); });
    layout.update_ghosts(x);
    smoother.subtract_border(x.data(), residual.data());
    Vector step(coarse_layout->local_size(), 0);
    vectorised([&] {
      for (std::size_t i = 0; i < layout.owned.size(); ++i)
        for (std::size_t l = prolongation.start[i]; l < prolongation.start[i + 1]; ++l)
          add_product<1, b, n>(&residual[b * i], prolongation.blocks[l].data(), &step[n * prolongation.column[l]]);
    });
    step = coarse_layout->sum_to_owners(step);
    coarse->solve(step);
    step = coarse_layout->spread(step);
    for (std::size_t i = 0; i < prolongation.size(); ++i) { // the ghosts too
      const std::array<double, b> change = prolongation.product(i, step.data());
      for (std::size_t a = 0; a < b; ++a)
        x[b * i + a] += change[a];
    }
    residual = force;
    smoother.subtract_border(x.data(), residual.data());
    vectorised([&] { smoother.backward(residual.data(), x.data()); });
  }

  const Layout layout;
  const GaussSeidel<b, Real> smoother;
  BlockRows<b, n, float> prolongation;
  std::unique_ptr<const Layout> coarse_layout;
  std::unique_ptr<const Multigrid::Level> coarse;
  mutable Vector x, residual;
};

template <std::size_t dim, std::size_t n>
std::unique_ptr<const Multigrid::Level> finest_level(const SparseMatrix &matrix, const std::vector<unsigned> &blocks,
                                                     const std::vector<Vec> &positions, const std::vector<bool> &fixed,
                                                     const std::optional<std::vector<Multigrid::EdgeEnds>> &edge_ends) {
  const Sparsity &sparsity = matrix.sparsity;
  const Communicator &communicator = matrix.layout.communicator;
  const Vec centre = centre_of(communicator, blocks, positions);
  Vector is_chosen(fixed.size(), 0);
  for (const std::size_t i : blocks)
    is_chosen[dim * i] = 1;
  is_chosen = sparsity.columns->spread(is_chosen);

  LevelNodes<dim, n> nodes;
  nodes.positions.reserve(blocks.size());
  nodes.motions.reserve(sparsity.columns->global.size());
  std::vector<bool> held;
  std::vector<unsigned> number(sparsity.columns->global.size(), invalid);
  std::size_t n_entries = 0;
  for (const std::size_t i : blocks) {
    const unsigned row = matrix.layout.owned[i];
    number[row] = nodes.global.size();
    n_entries += sparsity.row_start[row + 1] - sparsity.row_start[row];
    nodes.global.push_back(matrix.layout.global[row]);
    nodes.positions.push_back(positions[i]);
    DenseBlock<dim, n> &motions = nodes.motions.emplace_back();
    for (std::size_t a = 0; a < dim; ++a) {
      held.push_back(fixed[dim * i + a]);
      for (unsigned m = 0; m < n && !held.back(); ++m)
        motions[a * n + m] = rigid_motion(dim, m, positions[i] - centre)[a];
    }
  }
  for (std::size_t j = 0; j < number.size(); ++j)
    if (number[j] == invalid && is_chosen[dim * j] != 0) {
      number[j] = nodes.global.size();
      nodes.global.push_back(sparsity.columns->global[j]);
    }

  // Functions are numbered with the owned ones first, so the rows stay sorted.
  Submatrix rows;
  rows.column.reserve(n_entries);
  rows.blocks.reserve(n_entries);
  for (const std::size_t i : blocks) {
    for (std::size_t k = sparsity.row_start[matrix.layout.owned[i]]; k < sparsity.row_start[matrix.layout.owned[i] + 1];
         ++k)
      if (const unsigned j = number[sparsity.column[k]]; j != invalid) {
        rows.column.push_back(j);
        rows.blocks.push_back(matrix.block(k));
      }
    rows.end_row();
  }
  // Only the sweeps are in single precision: coarse matrices made from it would lose a slender body's softest modes.
  if (!edge_ends)
    return std::make_unique<SmoothedLevel<dim, n, float>>(communicator, std::move(rows), std::move(nodes), held);
  std::vector<Multigrid::EdgeEnds> ends;
  ends.reserve(blocks.size());
  for (const unsigned i : blocks)
    ends.push_back((*edge_ends)[i]);
  return std::make_unique<SmoothedLevel<dim, dim, float>>(communicator, std::move(rows), std::move(nodes), held, ends);
}

} // namespace

Vec centre_of(const Communicator &communicator, const std::vector<unsigned> &blocks,
              const std::vector<Vec> &positions) {
  Vec own, sum;
  for (const unsigned block : blocks)
    own += positions[block];
  for (const Vec &part : communicator.gather(std::vector{own}))
    sum += part;
  return sum / communicator.sum(static_cast<double>(blocks.size()));
}

Multigrid::Multigrid(const SparseMatrix &matrix, const std::vector<bool> &chosen, const std::vector<Vec> &positions,
                     const std::vector<bool> &fixed, const std::optional<std::vector<EdgeEnds>> &edge_ends, Kind kind)
    : dim(matrix.block_size) {
  for (unsigned i = 0; i < chosen.size(); ++i)
    if (chosen[i])
      blocks.push_back(i);
  finest = kind == Kind::ml ? ml_cycle(matrix, blocks, positions, fixed)
           : dim == 2       ? finest_level<2, 3>(matrix, blocks, positions, fixed, edge_ends)
                            : finest_level<3, 6>(matrix, blocks, positions, fixed, edge_ends);
  work.resize(dim * blocks.size());
}

void Multigrid::solve(const double *b, double *x) const {
  for (std::size_t k = 0; k < blocks.size(); ++k)
    for (std::size_t a = 0; a < dim; ++a)
      work[dim * k + a] = b[dim * blocks[k] + a];
  finest->solve(work);
  for (std::size_t k = 0; k < blocks.size(); ++k)
    for (std::size_t a = 0; a < dim; ++a)
      x[dim * blocks[k] + a] = work[dim * k + a];
}

} // namespace fissura
