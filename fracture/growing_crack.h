#pragma once

#include "enrichment/space.h"

namespace fissura {

/// How far, and at which kink, each of a front's equally spaced points is to move.
struct FrontAdvance {
  std::vector<double> abscissae, lengths, angles;
};

/// The explicit geometry of a crack that grows: a polyline in 2D, triangles and the fronts' knots in 3D.
/// It is plain data, the same on every rank, and goes into checkpoints as it is.
struct GrowingCrack {
  std::vector<Vec> points;
  /// In 2D, the numbers of the fronts at the two ends; 0 for an end that is none.
  std::array<unsigned, 2> front_numbers{};

  struct Outline {
    std::vector<Vec> points, normals;
    bool closed = false;
  };
  std::vector<std::array<unsigned, 3>> triangles;
  std::vector<Outline> outlines;
  /// In 3D, the cracks that it has run into, each with the side that it stays on.
  std::vector<std::array<int, 2>> junctions;

  /// Gives `crack` this geometry, unless it has not grown yet.
  void shape(Crack &crack, unsigned dim) const;
};

/// Moves the fronts of one crack, and takes its explicit geometry from `space` if it has none yet. `advances` has one
/// entry for each of the set's fronts. `smoothing` is the length below which a 3D front's advance is evened out.
/// Collective.
void grow(const Space &space, unsigned crack, const std::vector<FrontAdvance> &advances, double smoothing,
          GrowingCrack &geometry);

/// The two cases of `grow`.
void grow_polyline(const CrackSet &set, unsigned crack, const std::vector<FrontAdvance> &advances,
                   GrowingCrack &geometry);
void grow_surface(const Space &space, unsigned crack, const std::vector<FrontAdvance> &advances, double smoothing,
                  GrowingCrack &geometry);

/// The share of the way from `from` to `to` at which another crack is first crossed, and which; infinity if none is.
std::pair<double, unsigned> first_crossing(const CrackSet &set, unsigned own, const Vec &from, const Vec &to);

} // namespace fissura
