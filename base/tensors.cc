#include "base/tensors.h"

#include <fmt/format.h>

namespace fissura {

std::string to_text(const Vec &point, unsigned dim) {
  return dim == 2 ? fmt::format("({:.6g}, {:.6g})", point[0], point[1])
                  : fmt::format("({:.6g}, {:.6g}, {:.6g})", point[0], point[1], point[2]);
}

} // namespace fissura
