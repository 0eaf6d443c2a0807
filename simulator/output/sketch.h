#pragma once

#include "base/archive.h"
#include "simulator/mechanics/solution.h"

namespace fissura {

/// Enough of a solution to draw it in the report. Every rank has all of it.
struct Sketch {
  /// In 2D, the part as coloured polygons. In 3D, the crack's surface, coloured by its opening.
  struct Patch {
    std::vector<Vec> corners, displacements;
    double value;
  };
  std::vector<Patch> patches;
  /// In 2D, the outline and the lips. In 3D, the sharp edges of the body.
  std::vector<Patch> edges;
};

Sketch make_sketch(const Solution &solution);

inline void transfer(Archive &archive, Sketch::Patch &patch) {
  archive(patch.corners, patch.displacements, patch.value);
}
inline void transfer(Archive &archive, Sketch &sketch) { archive(sketch.patches, sketch.edges); }

} // namespace fissura
