#pragma once

#include "fracture/propagation/growing_crack.h"

namespace fissura {

/// Where one crack may lie: in the body, and on its side of the cracks that it ends on.
class GrowthRegion {
public:
  GrowthRegion(const CrackSet &set, unsigned crack) : junctions(set.cracks[crack].junctions), set(&set) {}

  bool contains(const Vec &x) const;
  /// How far from `x` along a unit vector `contains` first becomes `inside`, looking every `step`.
  std::optional<double> distance_until(bool inside, const Vec &x, const Vec &direction, double reach,
                                       double step) const;
  /// The outward normal of the nearest wall, within the plane that has this normal; zero if the two are parallel.
  Vec outward(const Vec &x, const Vec &normal) const;

  std::vector<Crack::Junction> junctions;

private:
  const CrackSet *set;
};

/// A point of a front and its straight way in one advance.
struct Marker {
  /// Along the old front.
  double s = 0;
  Vec from, to;
  /// The direction of its way, the old front's tangent, and the crack's new normal.
  Vec ray, tangent, normal;
  /// A ghost starts beyond an end of the front, to keep that end on the wall however the wall runs.
  bool is_ghost = false;

  /// Only a marker that lives is part of a new front.
  enum Fate { lives, outside, at_wall, overrun } fate = lives;
  /// The new front's direction of growth.
  Vec forward;
  bool is_knot = false;

  double length() const { return (to - from).norm(); }
};

/// A vertex of one edge of a strip of triangles, with its place along the old front and the crack's normal there.
struct Stitch {
  double s;
  Vec point, normal;
};
using Seam = std::vector<Stitch>;

/// The area that one front of a 3D crack sweeps.
struct Sweep {
  /// Appends to `events` what the user should know, and to `geometry` the cracks that it runs into.
  Sweep(const CrackSet &set, const Front &front, const FrontAdvance &advance, GrowingCrack &geometry,
        GrowthEvents &events);

  /// Exchanges the two sides of the crack.
  void flip();
  /// The marker `offset` places on; `invalid` beyond the ends.
  unsigned neighbour(unsigned i, int offset) const;

  unsigned crack;
  GrowthRegion region;
  /// The old front's length if it is closed, else 0.
  double period;
  /// The distances between markers, and between the knots of a new front where it is not sharply bent.
  double step = 0, spacing = 0;
  /// A ligament that a disc of this radius does not fit into breaks at once.
  double rounding = 0;
  std::vector<Marker> markers;
  /// The edge of the crack's triangles. If it has not grown before, a collar from `collar` to here is needed first.
  Seam old_edge, collar;

private:
  void keep_off_other_cracks(const CrackSet &set, const Front &front, GrowingCrack &geometry, GrowthEvents &events);
  void add_ghosts(int sense);
  void find_old_edge(const CrackSet &set, const Front &front, double cell_size);
};

/// Walks along a curve of constant curvature.
struct LineEnd {
  /// Continues a line beyond its last point, as it bends over the last `span` within the plane of this normal.
  LineEnd(const std::vector<Vec> &line, double span, const Vec &normal);

  void advance(double distance);
  /// Bends toward a direction, on no less than `radius`.
  void steer(const Vec &direction, double radius, double distance);

  Vec point, tangent, curvature;
};

/// The first strip joins the lips by a collar that lies on them, since their own edge is not the strip's and would
/// stand out at a kink. The lips are cut back by this share of a cell, and the collar is that much wider.
inline constexpr double lips_cut_back = 0.15, collar_width = 0.35;
/// A front's knots are at most this angle apart.
inline constexpr double turn_between_knots = pi / 12;

} // namespace fissura
