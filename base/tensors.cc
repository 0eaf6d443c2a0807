#include "base/tensors.h"

#include <deal.II/base/symmetric_tensor.h>
#include <fmt/format.h>

namespace fissura {

std::string to_text(const Vec &point, unsigned dim) {
  // Beyond the digits that are shown of the largest, a component is round-off.
  const auto shown = [&](unsigned d) { return std::abs(point[d]) < 1e-6 * point.norm() ? 0 : point[d] + 0.; };
  return dim == 2 ? fmt::format("({:.6g}, {:.6g})", shown(0), shown(1))
                  : fmt::format("({:.6g}, {:.6g}, {:.6g})", shown(0), shown(1), shown(2));
}

Vec solve_singular(const Mat &matrix, const Vec &b, double least_share) {
  const auto pairs = eigenvectors(symmetrize(matrix));
  Vec x;
  for (const auto &[value, direction] : pairs)
    if (value > least_share * pairs[0].first)
      x += direction * b / value * direction;
  return x;
}

} // namespace fissura
