#include "simulator/algebra/multigrid.h"

#include "simulator/algebra/coarsening.h"
#include "simulator/algebra/factorization.h"

#include <random>

namespace fissura {

namespace {

/// A level with fewer unknowns is factorised.
constexpr double coarsest_size = 5000;

template <std::size_t n>
class DirectLevel : public Multigrid::Level {
public:
  DirectLevel(const Communicator &communicator, const BlockRows<n, n> &matrix, const std::vector<int> &global) {
    Triplets lower;
    for (std::size_t i = 0; i < matrix.size(); ++i)
      for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k)
        for (std::size_t e = 0; e < n * n; ++e) {
          const std::size_t row = n * global[i] + e / n, column = n * global[matrix.column[k]] + e % n;
          const double value = matrix.blocks[k][e];
          if (column <= row) // a motion that an aggregate is too small to have leaves an empty row
            lower.add(row, column, column < row ? value : value > 0 ? (1 + 1e-13) * value : 1);
        }
    std::vector<unsigned> entries(n * matrix.size());
    std::iota(entries.begin(), entries.end(), 0U);
    factorization = std::make_unique<Factorization>(communicator, entries, std::move(lower));
  }

  void solve(Vector &v) const override {
    const Vector b = std::exchange(v, Vector(v.size(), 0));
    factorization->add_solution(b.data(), v.data());
  }

private:
  std::unique_ptr<Factorization> factorization;
};

/// A forward Gauss-Seidel sweep, the coarse correction, and a backward sweep.
template <std::size_t b, std::size_t n, typename Real>
class SmoothedLevel : public Multigrid::Level {
public:
  /// `exact(k)` is the k-th block in double precision. `fixed` may be empty.
  template <typename Exact>
  SmoothedLevel(const Communicator &communicator, BlockRows<b, b, Real> rows, const Exact &exact,
                LevelNodes<b, n> nodes, const std::vector<bool> &fixed)
      : matrix(std::move(rows)), layout(nodes.layout(communicator, b)), x(layout.local_size(), 0) {
    const auto exact_block = [&](std::size_t k) -> const double * {
      if constexpr (std::is_same_v<Real, double>)
        return matrix.blocks[k].data();
      else
        return exact(k);
    };
    invert_diagonal(fixed);
    const Aggregates aggregates(matrix.start, matrix.column, nodes.positions, n == 6 ? 26 : 8);
    n_coarse = aggregates.members.size();
    LevelNodes<n, n> coarse_nodes{{}, aggregates.centres, orthonormalise_motions<b, n>(aggregates, nodes.motions)};
    prolongation = smooth_prolongation<b, n>(matrix, exact_block, inverse_diagonal, 4 / (3 * spectral_radius()),
                                             aggregates, nodes.motions);
    coarse_nodes.global = add_ghost_rows(communicator, nodes, n_coarse, prolongation);
    nodes = {};
    BlockRows<n, n> product = galerkin_product(matrix, exact_block, prolongation, n_coarse, coarse_nodes.global.size());
    const double size = communicator.sum(static_cast<double>(n * n_coarse));
    if (size < coarsest_size || size > 0.6 * communicator.sum(static_cast<double>(layout.owned_size())))
      coarse = std::make_unique<DirectLevel<n>>(communicator, product, coarse_nodes.global);
    else
      coarse = std::make_unique<SmoothedLevel<n, n, double>>(communicator, std::move(product), nullptr,
                                                             std::move(coarse_nodes), std::vector<bool>());
  }

  void solve(Vector &v) const override {
    std::fill(x.begin(), x.end(), 0.);
    for (std::size_t i = 0; i < matrix.size(); ++i)
      relax(i, diagonal[i], v);
    correct(v, true);
    // Coarse levels cycle twice, which keeps the iterations from growing with the number of levels.
    if constexpr (std::is_same_v<Real, double>) {
      for (std::size_t i = 0; i < matrix.size(); ++i)
        relax(i, matrix.start[i + 1], v);
      correct(v, false);
    }
    std::copy_n(x.begin(), v.size(), v.begin());
  }

private:
  /// Couplings to other ranks, which a sweep cannot follow, stiffen the diagonal so that it still converges
  /// (Baker, Falgout, Kolev and Yang, 2011).
  void invert_diagonal(const std::vector<bool> &fixed) {
    Vector root;
    for (unsigned i = 0; i < matrix.size(); ++i) {
      diagonal.push_back(
          std::lower_bound(&matrix.column[matrix.start[i]], matrix.column.data() + matrix.start[i + 1], i) -
          matrix.column.data());
      for (std::size_t a = 0; a < b; ++a)
        root.push_back(std::sqrt(std::max<double>(matrix.blocks[diagonal[i]][a * (b + 1)], 0)));
    }
    root = layout.spread(root);
    stiffening.assign(layout.owned_size(), 0);
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      for (std::size_t k = matrix.start[i + 1] - 1; matrix.column[k] >= matrix.size(); --k)
        for (std::size_t e = 0; e < b * b; ++e)
          if (const double other = root[b * matrix.column[k] + e % b]; other > 0)
            stiffening[b * i + e / b] += 0.5 * std::abs(matrix.blocks[k][e]) * root[b * i + e / b] / other;
      DenseBlock<b, b> block;
      std::copy_n(matrix.blocks[diagonal[i]].begin(), b * b, block.begin());
      for (std::size_t a = 0; a < b; ++a) {
        double &extra = stiffening[b * i + a], &pivot = block[a * (b + 1)];
        extra = std::max(extra - 0.3 * pivot, 0.);
        pivot = !fixed.empty() && fixed[b * i + a] ? 0 : pivot + extra;
      }
      inverse_diagonal.push_back(pseudo_inverse<b>(block));
    }
  }

  /// Of the inverse diagonal times this rank's part of the matrix, by a few power iterations.
  double spectral_radius() const {
    std::minstd_rand generator(1);
    Vector force(layout.owned_size());
    for (std::size_t i = 0; i < force.size(); ++i)
      force[i] = std::uniform_real_distribution(-1., 1.)(generator) *
                 std::sqrt(std::abs(matrix.blocks[diagonal[i / b]][i % b * (b + 1)]));
    double radius = 1;
    for (unsigned iteration = 0; iteration < 6; ++iteration) {
      std::fill(x.begin(), x.end(), 0.);
      for (std::size_t i = 0; i < matrix.size(); ++i)
        add_product<b, b, 1>(inverse_diagonal[i].data(), &force[b * i], &x[b * i]);
      const double norm = std::inner_product(force.begin(), force.end(), x.begin(), 0.);
      for (std::size_t i = 0; i < matrix.size(); ++i)
        std::copy_n(matrix.product(matrix.start[i], matrix.start[i + 1], x.data()).begin(), b, &force[b * i]);
      radius = norm > 0 ? std::inner_product(force.begin(), force.end(), x.begin(), 0.) / norm : 1;
    }
    return 1.05 * radius;
  }

  /// Takes x as zero beyond the block `last` of the row.
  void relax(std::size_t i, std::size_t last, const Vector &v) const {
    std::array<double, b> residual = matrix.product(matrix.start[i], last, x.data());
    for (std::size_t a = 0; a < b; ++a)
      residual[a] = v[b * i + a] - residual[a];
    add_product<b, b, 1>(inverse_diagonal[i].data(), residual.data(), &x[b * i]);
  }

  void update_ghosts() const {
    if (layout.communicator.size > 1) {
      layout.spread(x.data(), spare);
      x.swap(spare);
    }
  }

  /// The coarse correction and the backward sweep. After the first sweep only the upper blocks leave a residual.
  void correct(const Vector &v, bool after_first_sweep) const {
    update_ghosts();
    coarse_vector.assign(n * n_coarse, 0);
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      std::array<double, b> residual =
          matrix.product(after_first_sweep ? diagonal[i] + 1 : matrix.start[i], matrix.start[i + 1], x.data());
      for (std::size_t a = 0; a < b; ++a)
        residual[a] = (after_first_sweep ? stiffening[b * i + a] * x[b * i + a] : v[b * i + a]) - residual[a];
      for (std::size_t l = prolongation.start[i]; l < prolongation.start[i + 1]; ++l)
        add_product<1, b, n>(residual.data(), prolongation.blocks[l].data(),
                             &coarse_vector[n * prolongation.column[l]]);
    }
    coarse->solve(coarse_vector);
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      const std::array<double, b> step =
          prolongation.product(prolongation.start[i], prolongation.start[i + 1], coarse_vector.data());
      for (std::size_t a = 0; a < b; ++a)
        x[b * i + a] += step[a];
    }
    update_ghosts();
    for (std::size_t i = matrix.size(); i-- > 0;)
      relax(i, matrix.start[i + 1], v);
    if (std::is_same_v<Real, double> && after_first_sweep)
      update_ghosts();
  }

  const BlockRows<b, b, Real> matrix;
  const Layout layout;
  std::vector<std::size_t> diagonal;
  std::vector<DenseBlock<b, b>> inverse_diagonal;
  Vector stiffening;
  BlockRows<b, n, float> prolongation;
  std::size_t n_coarse = 0;
  std::unique_ptr<const Multigrid::Level> coarse;
  mutable Vector x, spare, coarse_vector;
};

template <std::size_t dim, std::size_t n>
std::unique_ptr<const Multigrid::Level> finest_level(const SparseMatrix &matrix, const std::vector<unsigned> &blocks,
                                                     const std::vector<Vec> &positions,
                                                     const std::vector<bool> &fixed) {
  const Sparsity &sparsity = matrix.sparsity;
  const Communicator &communicator = matrix.layout.communicator;
  Vector centre(4, 0), is_chosen(fixed.size(), 0);
  for (const std::size_t i : blocks) {
    add(centre, 1, {positions[i][0], positions[i][1], positions[i][2], 1});
    is_chosen[dim * i] = 1;
  }
  communicator.sum(centre);
  is_chosen = sparsity.columns->spread(is_chosen);

  LevelNodes<dim, n> nodes;
  std::vector<bool> held;
  std::vector<unsigned> number(sparsity.columns->global.size(), invalid);
  std::size_t n_entries = 0;
  for (const std::size_t i : blocks) {
    const unsigned row = matrix.layout.owned[i];
    number[row] = nodes.global.size();
    n_entries += sparsity.row_start[row + 1] - sparsity.row_start[row];
    nodes.global.push_back(matrix.layout.global[row]);
    nodes.positions.push_back(positions[i]);
    const Vec arm = positions[i] - vec(centre[0], centre[1], centre[2]) / centre[3];
    DenseBlock<dim, n> &motions = nodes.motions.emplace_back();
    for (std::size_t a = 0; a < dim; ++a) {
      held.push_back(fixed[dim * i + a]);
      for (unsigned m = 0; m < n && !held.back(); ++m)
        motions[a * n + m] = (m < dim ? axis(m) : cross(axis(2 + dim - m), arm))[a];
    }
  }
  for (std::size_t j = 0; j < number.size(); ++j)
    if (number[j] == invalid && is_chosen[dim * j] != 0) {
      number[j] = nodes.global.size();
      nodes.global.push_back(sparsity.columns->global[j]);
    }

  // Functions are numbered with the owned ones first, so the rows stay sorted.
  BlockRows<dim, dim, float> rows;
  std::vector<const double *> exact;
  rows.column.reserve(n_entries);
  rows.blocks.reserve(n_entries);
  exact.reserve(n_entries);
  for (const std::size_t i : blocks) {
    for (std::size_t k = sparsity.row_start[matrix.layout.owned[i]]; k < sparsity.row_start[matrix.layout.owned[i] + 1];
         ++k)
      if (const unsigned j = number[sparsity.column[k]]; j != invalid) {
        rows.column.push_back(j);
        exact.push_back(matrix.block(k));
        std::copy_n(matrix.block(k), dim * dim, rows.blocks.emplace_back().begin());
      }
    rows.start.push_back(rows.column.size());
  }
  // In single precision the coarse matrices would lose the softest modes of a slender body.
  return std::make_unique<SmoothedLevel<dim, n, float>>(
      communicator, std::move(rows), [&](std::size_t k) { return exact[k]; }, std::move(nodes), held);
}

} // namespace

Multigrid::Multigrid(const SparseMatrix &matrix, const std::vector<bool> &chosen, const std::vector<Vec> &positions,
                     const std::vector<bool> &fixed)
    : dim(matrix.block_size) {
  for (unsigned i = 0; i < chosen.size(); ++i)
    if (chosen[i])
      blocks.push_back(i);
  finest = dim == 2 ? finest_level<2, 3>(matrix, blocks, positions, fixed)
                    : finest_level<3, 6>(matrix, blocks, positions, fixed);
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
