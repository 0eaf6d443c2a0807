#include "solvers/matrix/gram.h"
#include "tests/enrichment/cracked_box.h"

#include <deal.II/lac/lapack_full_matrix.h>

namespace {

/// The products of the hats with the tip functions as they are, where the basis has taken their interpolant off.
std::vector<Vec> plain_gradients(const Basis &basis, const TipFunctions &functions) {
  TipFunctions::Values f{};
  TipFunctions::Gradients df;
  functions.evaluate(basis.space.cracks.fronts[0].polar(basis.x, basis.sides[0]), f, df);
  std::vector<Vec> gradients = basis.hat_gradients;
  for (unsigned i = 0; i < basis.hats.size(); ++i)
    for (unsigned j = 0; j < functions.size; ++j)
      gradients.push_back(basis.hats[i] * df[j] + f[j] * basis.hat_gradients[i]);
  return gradients;
}

/// The modes with no energy, but for the rigid ones, of the cell that holds the tip: two for each way in which its
/// functions depend on each other.
unsigned spurious_modes(const HarmonicTipFunctions &functions, bool is_plain) {
  const CrackedBox box({2, false, 1});
  std::vector<Crack> cracks = box.cracks.cracks;
  cracks[0].tip_functions = std::make_shared<HarmonicTipFunctions>(functions);
  const CrackSet set(box.body, cracks);
  const Space space(box.mesh, set, false);
  const unsigned n = 4 * (1 + functions.size);
  Gram gram;
  gram.reset(n);
  for_each_piece(space, [&](Basis &basis, const Piece &piece) {
    if (!space.touching_fronts(basis.cell).empty())
      basis.for_each(Integration(basis).volume(piece), [&](const CellPoint &point) {
        const std::vector<Vec> gradients = is_plain ? plain_gradients(basis, functions) : basis.gradients;
        for (const unsigned d : {0, 1})
          std::transform(gradients.begin(), gradients.begin() + n, gram.next(),
                         [&](const Vec &gradient) { return std::sqrt(point.weight) * gradient[d]; });
      });
  });
  const std::vector<double> &dense = gram.result();
  dealii::LAPACKFullMatrix<double> matrix(n);
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j)
      matrix(i, j) = dense[i * n + j] / std::sqrt(dense[i * (n + 1)] * dense[j * (n + 1)]);
  matrix.compute_svd();
  unsigned n_zero = 0;
  for (unsigned i = 0; i < n; ++i)
    n_zero += matrix.singular_value(i) < 1e-13 ? 1 : 0;
  return 2 * (n_zero - 1);
}

} // namespace

// Table 3.1 of Elguedj (2006).
TEST_CASE("HRR basis b leaves a cell no more spurious modes than the elastic functions do") {
  const double exponent = 1 / 4.7;
  const std::vector<std::pair<HarmonicTipFunctions, unsigned>> ranks{
      {{0.5, {0, 1}}, 4}, {{exponent, {0, 1, 2}}, 8}, {{exponent, {0, 1, 3}}, 4}, {{exponent, {0, 1, 2, 3}}, 12}};
  for (const auto &[functions, rank] : ranks) {
    CHECK(spurious_modes(functions, true) == rank);
    CHECK(spurious_modes(functions, false) <= rank - 4);
  }
}
