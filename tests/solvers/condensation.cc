#include "solvers/condensation/condensation.h"
#include "tests/helpers.h"

#include <random>

// A grid of 2 x 2 blocks, in strips by rank. Each rank adds the squares whose first corner it owns.
TEST_CASE("A condensation solves a matrix whose entries change in one place after another", "[parallel]") {
  const Communicator communicator = world();
  const unsigned width = 9, height = 6, n_ghosts = communicator.rank + 1 < communicator.size ? width : 0;
  std::vector<int> global(width * height + n_ghosts);
  std::iota(global.begin(), global.end(), static_cast<int>(communicator.rank * width * height));
  std::vector<bool> is_owned(global.size(), false);
  std::fill_n(is_owned.begin(), width * height, true);
  const Layout layout(communicator, 2, global, is_owned);
  std::vector<std::vector<unsigned>> squares;
  Cliques cliques;
  for (unsigned i = 0; i + width < global.size(); ++i)
    if ((i + 1) % width != 0)
      cliques.add(squares.emplace_back(std::vector{i, i + 1, i + width, i + width + 1}));
  const Sparsity sparsity(layout, cliques);
  SparseMatrix matrix(sparsity);
  std::mt19937 generator(communicator.rank);
  const auto draw = [&](std::size_t n) {
    Vector values(n);
    std::generate(values.begin(), values.end(), [&] { return std::uniform_real_distribution(-1., 1.)(generator); });
    return values;
  };
  for (const std::vector<unsigned> &corners : squares)
    matrix.add(corners, draw(64));

  Vector scale(layout.owned_size(), 0.5), right = draw(scale.size());
  scale[3] = right[3] = 0;
  std::vector<bool> is_multiplier(layout.owned.size(), false);
  is_multiplier[20] = true;
  Condensation condensation(sparsity, scale, is_multiplier);
  for (unsigned change = 0; change < 5; ++change) {
    matrix.add(squares[7 * change], draw(64));
    matrix.compress();
    REQUIRE(condensation.factorise(matrix, Vector(scale.size(), 0)));
    Vector found(scale.size(), 0);
    condensation.add_solution((matrix * right).data(), found.data());
    add(found, -1, right);
    CHECK(layout.dot(found, found) < 1e-14);
  }
}
