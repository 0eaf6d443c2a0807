#pragma once

#include "base/box_tree.h"

#include <map>

namespace fissura {

/// Places where a mesh must be finer than elsewhere.
class SizeLimits {
public:
  /// Cells within `radius` of the point are no larger than `size`, and grow gradually beyond it.
  struct Limit {
    Vec point;
    double radius, size;
  };
  void add(const std::vector<Limit> &more);
  /// Infinity where there is none.
  double at(const Vec &x) const;

private:
  struct Group {
    std::vector<Limit> limits;
    BoxTree tree;
  };
  std::map<long, Group> by_size;
};

} // namespace fissura
