#pragma once

#include "fracture/propagation/sweep.h"

namespace fissura {

/// The sweeps of one crack, or of several that merge.
using Sweeps = std::vector<Sweep *>;

/// Sets each marker's `forward`, and its fate as far as the walls and its own way decide it.
void meet_walls(Sweep &sweep);

/// Where the sweeps of two cracks come so near, head on and in about one plane, that the ligament between them breaks.
/// The second value is whether their positive sides are opposite.
std::optional<std::pair<Vec, bool>> find_meeting(const CrackSet &set, const Sweep &a, const Sweep &b);

/// Marks the markers ahead of which the sweeps leave no room for a disc of this radius.
void meet_each_other(const CrackSet &set, const Sweeps &sweeps, double rounding);

/// A point of a new outline. `marker` is null on a cap, which rounds off a ligament or leads out of the body.
struct OutlinePoint {
  Vec point, normal;
  Marker *marker = nullptr;
};
struct DenseOutline {
  std::vector<OutlinePoint> points;
  bool closed = false;
  double spacing = infinity;
};

/// Joins the living markers into curves that are closed, or end outside the region. Throws a ComputationError if one
/// can be led nowhere.
std::vector<DenseOutline> trace_outlines(const Sweeps &sweeps, double rounding);

/// Moves each dead marker to where its ray leaves the area that is now cracked, or meets those of other markers.
void fill_broken_ligaments(const Sweeps &sweeps, const std::vector<DenseOutline> &outlines, double rounding);

} // namespace fissura
