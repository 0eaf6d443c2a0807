#pragma once

#include "base/tensors.h"

#include <memory>

namespace fissura {

/// An axis-aligned box; empty until it is extended.
struct Box {
  Vec lower = vec(infinity, infinity, infinity);
  Vec upper = -lower;

  void extend(const Vec &point, double margin = 0) {
    for (unsigned d = 0; d < 3; ++d) {
      lower[d] = std::min(lower[d], point[d] - margin);
      upper[d] = std::max(upper[d], point[d] + margin);
    }
  }
  Vec centre() const { return 0.5 * (lower + upper); }
  double diagonal() const { return (upper - lower).norm(); }
  unsigned longest_axis() const {
    const Vec extent = upper - lower;
    return extent[0] >= std::max(extent[1], extent[2]) ? 0 : extent[1] >= extent[2] ? 1 : 2;
  }
  bool contains(const Vec &point, double margin) const {
    for (unsigned d = 0; d < 3; ++d)
      if (!(point[d] >= lower[d] - margin && point[d] <= upper[d] + margin))
        return false;
    return true;
  }
};

/// Finds numbered boxes near a point. It hides Boost's R-tree, which is slow to compile.
class BoxTree {
public:
  explicit BoxTree(const std::vector<Box> &boxes = {});
  static BoxTree of_points(const std::vector<Vec> &points) {
    std::vector<Box> boxes(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      boxes[i].extend(points[i]);
    return BoxTree(boxes);
  }

  /// The boxes that overlap the cube of half-width `reach` around `point`, in increasing order.
  std::vector<unsigned> around(const Vec &point, double reach) const;

  /// The box closest to `point`; `invalid` if there is none.
  unsigned nearest(const Vec &point) const;

private:
  struct Tree;
  std::shared_ptr<const Tree> tree;
};

} // namespace fissura
