#include "base/tensors.h"

#include <fmt/format.h>

namespace fissura {

std::string to_text(const Vec &point, unsigned dim) {
  // Beyond the digits that are shown of the largest, a component is round-off.
  const auto shown = [&](unsigned d) { return std::abs(point[d]) < 1e-6 * point.norm() ? 0 : point[d] + 0.; };
  return dim == 2 ? fmt::format("({:.6g}, {:.6g})", shown(0), shown(1))
                  : fmt::format("({:.6g}, {:.6g}, {:.6g})", shown(0), shown(1), shown(2));
}

} // namespace fissura
