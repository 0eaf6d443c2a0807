#include "base/sets.h"
#include "simulator/mechanics/element_matrices.h"
#include "tests/enrichment/cracked_box.h"

#include <deal.II/lac/lapack_full_matrix.h>

namespace {

/// The modes with no energy, but for the rigid ones, of the cell that holds the tip.
unsigned spurious_modes(const TipFunctions &functions) {
  const CrackedBox box({2, false, 1});
  std::vector<Crack> cracks = box.cracks.cracks;
  cracks[0].tip_functions = functions;
  const CrackSet set(box.body, cracks);
  const Space space(box.mesh, set, false);
  std::map<std::array<unsigned, 2>, double> entries;
  std::vector<unsigned> numbers;
  for_each_piece(space, [&](Basis &basis, const Piece &piece) {
    if (space.touching_fronts(basis.cell).empty())
      return;
    ElementStiffness stiffness;
    stiffness.reset(basis);
    basis.for_each(Integration(basis).volume(piece),
                   [&](const CellPoint &point) { stiffness.add_point(basis, point.weight); });
    const std::vector<double> &dense = stiffness.result({1, 0.3});
    const unsigned n = 2 * basis.functions.size();
    const auto number = [&](unsigned i) { return 2 * find_or_append(numbers, basis.functions[i / 2]) + i % 2; };
    for (unsigned i = 0; i < n * n; ++i)
      entries[{number(i / n), number(i % n)}] += dense[i];
  });
  dealii::LAPACKFullMatrix<double> matrix(2 * numbers.size());
  for (const auto &[place, value] : entries)
    matrix(place[0], place[1]) = value / std::sqrt(entries[{place[0], place[0]}] * entries[{place[1], place[1]}]);
  matrix.compute_svd();
  unsigned n_zero = 0;
  for (unsigned i = 0; i < matrix.m(); ++i)
    n_zero += matrix.singular_value(i) < 1e-13 ? 1 : 0;
  return n_zero - 3;
}

} // namespace

// Table 3.1 of Elguedj (2006).
TEST_CASE("HRR basis b leaves a cell no more spurious modes than the elastic functions do") {
  const double exponent = 1 / 4.7;
  CHECK(spurious_modes(TipFunctions::elastic()) == 4);
  CHECK(spurious_modes({exponent, {0, 1, 2}}) == 8);
  CHECK(spurious_modes({exponent, {0, 1, 3}}) == 4);
  CHECK(spurious_modes({exponent, {0, 1, 2, 3}}) == 12);
}
