#pragma once

#include "equilibrium/solved_state.h"

namespace fissura {

/// Enough of a solution to draw it in the report. Every rank has all of it.
struct Sketch {
  /// The value of a lip is its opening, and never quite 0.
  struct Patch {
    std::vector<Vec> corners, displacements;
    double value;
  };
  /// In 3D, the lips.
  std::vector<Patch> patches;
  /// In 2D, the outline and the lips.
  std::vector<Patch> edges;

  /// A bit of the part's surface, or in 2D of its area, with von Mises's stress at its corners.
  struct Face {
    std::vector<Vec> corners, displacements;
    std::vector<double> stresses;
    /// The same for faces on the same sides of all cracks.
    long side = 0;
  };
  std::vector<Face> skin;
  /// Whether the skin is only that near the fronts.
  bool is_partial = false;
  std::vector<std::vector<Vec>> fronts;
  /// The outlines of the cells near the fronts; in 3D, of their faces on the surface. Checkpoints leave them out.
  std::vector<std::vector<Vec>> cells;

  /// Which solution it shows: its number, and as in "at the last advance".
  double step = 0;
  std::string state;

  /// A high stress, but not the singular peak, which would leave all else pale.
  double stress_scale() const;
};

/// Collective.
Sketch make_sketch(const SolvedState &solution);
/// Just the lips and the fronts. Collective.
Sketch make_sketch(const Space &space);

inline void transfer(Archive &archive, Sketch::Patch &patch) {
  archive(patch.corners, patch.displacements, patch.value);
}
void transfer(Archive &archive, Sketch::Face &face);
void transfer(Archive &archive, Sketch &sketch);

} // namespace fissura
