#include "solvers/cholesky/cholesky.h"
#include "tests/helpers.h"

#include <random>

using namespace fissura;

namespace {

/// A positive definite matrix of blocks on a grid, whose last nodes may be multipliers, and this rank's rows of it.
struct GridMatrix {
  GridMatrix(const Communicator &communicator, unsigned size, unsigned side, unsigned n_multipliers)
      : size(size), n_nodes(side * side * side + n_multipliers), n_plain(n_nodes - n_multipliers),
        first(n_nodes * communicator.rank / communicator.size),
        end(n_nodes * (communicator.rank + 1) / communicator.size) {
    for (unsigned i = 0; i < n_nodes; ++i) {
      Vector &diagonal = blocks[{i, i}] = Vector(std::size_t{size} * size, 0);
      for (unsigned a = 0; i < n_plain && a < size; ++a)
        diagonal[a * size + a] = 8 * size;
      for (const unsigned step : {1U, side, side * side})
        if (i >= step && i < n_plain)
          couple(i, i - step);
      for (unsigned k = 0; i >= n_plain && k < 3; ++k)
        couple(i, (7 * i + 11 * k) % n_plain);
    }
    for (unsigned m = 0; m < n_multipliers; ++m)
      equations.push_back({identity() + 0.3 * outer_product(random_vec(), random_vec()), -(m % 2 * 0.5) * identity()});
  }

  void couple(unsigned i, unsigned j) {
    Vector &block = blocks[{i, j}] = Vector(std::size_t{size} * size), &mirror = blocks[{j, i}] = block;
    for (unsigned e = 0; e < block.size(); ++e)
      block[e] = mirror[e % size * size + e / size] = random();
  }

  double random() { return std::uniform_real_distribution(-1., 1.)(generator); }
  Vec random_vec() { return vec(random(), random(), size == 3 ? random() : 0); }

  Submatrix own_rows() const {
    Submatrix rows;
    for (unsigned i = first; i < end; ++i, rows.end_row())
      for (auto entry = blocks.lower_bound({i, 0}); entry != blocks.lower_bound({i + 1, 0}); ++entry) {
        rows.column.push_back(entry->first[1]);
        rows.blocks.push_back(entry->second.data());
      }
    return rows;
  }

  /// On whole vectors.
  Vector times(const Vector &x) const {
    Vector y(x.size(), 0);
    for (const auto &[place, block] : blocks)
      for (unsigned e = 0; e < block.size(); ++e)
        y[size * place[0] + e / size] += block[e] * x[size * place[1] + e % size];
    for (unsigned m = 0, i = size * n_plain; m < equations.size(); ++m, i += size) {
      const auto at = [&](const Vector &v) { return vec(v[i], v[i + 1], size == 3 ? v[i + 2] : 0); };
      const Vec row = equations[m].by_jump * at(y) + equations[m].by_traction * at(x);
      std::copy_n(&row[0], size, &y[i]);
    }
    return y;
  }

  const unsigned size, n_nodes, n_plain, first, end;
  std::mt19937 generator{1};
  std::map<std::array<unsigned, 2>, Vector> blocks;
  std::vector<MultiplierRow> equations;
};

} // namespace

TEST_CASE("Cholesky solves with blocks of each size, with multipliers, and with unknowns left out", "[parallel]") {
  using Precision = Cholesky::Precision;
  const auto [size, n_multipliers, precision] = GENERATE(
      std::tuple(2U, 9U, Precision::full), std::tuple(3U, 0U, Precision::full), std::tuple(3U, 9U, Precision::full),
      std::tuple(3U, 9U, Precision::single), std::tuple(6U, 0U, Precision::single));
  CAPTURE(size, n_multipliers);
  const Communicator communicator(MPI_COMM_WORLD);
  GridMatrix matrix(communicator, size, 8, n_multipliers);
  Vector exact(std::size_t{size} * matrix.n_nodes), scale(exact.size());
  for (std::size_t i = 0; i < exact.size(); ++i) {
    scale[i] = i % 17 == 3 ? 0 : 1 / std::sqrt(8. * size);
    exact[i] = scale[i] > 0 ? matrix.random() : 0;
  }
  const auto own = [&, size = size](const Vector &whole) {
    return Vector(whole.data() + std::size_t{size} * matrix.first, whole.data() + std::size_t{size} * matrix.end);
  };
  std::vector<bool> is_multiplier;
  for (unsigned i = matrix.first; i < matrix.end; ++i)
    is_multiplier.push_back(i >= matrix.n_plain);
  Cholesky cholesky(communicator, size, matrix.own_rows(), is_multiplier, precision);
  const Vector no_shift(own(scale).size(), 0);
  REQUIRE(cholesky.factorise(own(scale), no_shift));
  for (const double change : {1., -2.}) {
    std::vector<MultiplierRow> own_equations;
    for (unsigned m = 0; m < n_multipliers; ++m) {
      matrix.equations[m].by_jump *= change;
      if (matrix.n_plain + m >= matrix.first && matrix.n_plain + m < matrix.end)
        own_equations.push_back(matrix.equations[m]);
    }
    REQUIRE(cholesky.set_multipliers(own_equations));
    Vector x = own(matrix.times(exact));
    cholesky.solve(x);
    add(x, -1, own(exact));
    CHECK(std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.)) <
          (precision == Precision::full ? 1e-10 : 1e-3));
  }

  matrix.blocks[{100, 100}][0] *= -1;
  CHECK_FALSE(cholesky.factorise(Vector(no_shift.size(), 0.2), no_shift));
}
