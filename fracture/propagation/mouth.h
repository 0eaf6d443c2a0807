#pragma once

#include "enrichment/cracks/crack_set.h"

namespace fissura {

/// What shows of a 3D crack on one face of the part, from the end of a front.
struct Mouth {
  /// At least two points.
  std::vector<Vec> line;
  /// Whether it goes on to an end of a front. If not, it stops at an edge of the part, or on another crack.
  bool joins_fronts = false;

  /// The very last step may cut the corner.
  Vec last_direction() const {
    const auto last = line.rbegin() + (line.size() > 2 ? 1 : 0);
    return unit(last[0] - last[1]);
  }
};

/// From the `end` 0 or 1 of an open front, along the curved faces of the mesh. Nothing if that end lies on a crack.
std::optional<Mouth> trace_mouth(const CrackSet &set, const Front &front, unsigned end);

} // namespace fissura
