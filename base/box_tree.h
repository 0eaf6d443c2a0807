#pragma once

#include "base/tensors.h"

#include <memory>

namespace fissura {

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
