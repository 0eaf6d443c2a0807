#pragma once

#include "enrichment/cracks/crack.h"
#include "enrichment/tip_functions.h"
#include "mesh/mesh.h"

namespace fissura {

/// A stretch of a crack's outline, or in 2D an end, that lies on the surface or on another crack.
struct CrackEdge {
  enum Kind { mouth, junction };
  unsigned crack;
  Kind kind;
  Front line;
  /// How far the crack was lengthened there; or the point to which the end of a polyline was moved instead.
  double reach;
  std::optional<Vec> corner;
};

/// The cracks of a body, with their fronts, mouths and junctions. Every rank has all of it.
class CrackSet {
public:
  CrackSet(const Body &body, std::vector<Crack> cracks);

  const Body &body;
  std::vector<Crack> cracks;
  std::vector<Front> fronts;
  std::vector<CrackEdge> edges;
  std::vector<std::string> warnings;

  int side(unsigned crack, const Vec &x) const { return cracks[crack].surface->level(x).distance(x) >= 0 ? 1 : -1; }
  Sides sides(const Vec &x) const;

  /// Whether a crack that joins others is present on these sides of them, or at this point.
  bool exists(unsigned crack, const Sides &sides) const;
  bool exists(unsigned crack, const Vec &x) const;

  /// "Crack edge, front 2".
  std::string describe(const Front &front) const;

  /// Grades the mesh toward each front: by `levels` halvings or, if that is left out, until the room around the
  /// front is several cells wide. It then also resolves lips that bend or touch.
  Refinement refinement(unsigned degree, unsigned global, std::optional<unsigned> levels) const;

private:
  double distance_to_surface(const Front &front, const FrontFrame &frame, double reach) const;
  void measure_clearance(Front &front);
  void warn_of_hair(const Front &front, const std::vector<double> &ligaments);
};

} // namespace fissura
