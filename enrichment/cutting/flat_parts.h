#pragma once

#include "enrichment/cracks/crack_set.h"

namespace fissura {

/// A convex part of a cell, with the planes that stand in for the cracks around it.
struct FlatPart {
  Polytope shape;
  Sides sides;
  std::vector<std::pair<unsigned, Plane>> planes;
  /// The cracks whose planes here only part two sides, far from the crack, where its level set jumps.
  std::vector<unsigned> stray;
};

/// Divides the parts of a cell, at kinks and else by halves, until a crack is flat enough in each; then splits each by
/// that plane. Vertices within `tolerance` of a plane count as lying on it.
std::vector<FlatPart> split_by_crack(std::vector<FlatPart> parts, const CellMap &cell, const CrackSet &cracks,
                                     unsigned crack, double tolerance);

} // namespace fissura
