#pragma once

#include "enrichment/cracks/crack_surface.h"
#include "enrichment/tip_functions.h"
#include "mesh/mesh.h"

namespace fissura {

/// For each crack, the side of its prolonged surface: +1 or -1.
using Sides = std::vector<int>;

struct Crack {
  std::string name;
  /// Where the user declared it, to begin messages with.
  std::string origin;
  std::shared_ptr<const CrackSurface> surface;

  /// The crack exists only on this side of another.
  struct Junction {
    unsigned crack;
    int side;
  };
  std::vector<Junction> junctions;

  TipFunctions tip_functions;
  /// Chosen from the cell size if left out.
  std::optional<double> enrichment_radius;

  /// The boundaries that are the lips of a meshed crack, which cuts no cell. A half model has no lower lip.
  std::vector<std::string> upper_lip, lower_lip;
  bool meshed() const { return !upper_lip.empty(); }
  bool half_model() const { return meshed() && lower_lip.empty(); }

  /// The prolongation opens too, held by a cohesive law.
  bool cohesive = false;

  /// Automatic refinement takes the room around a front to be at least this.
  double least_room = 0;
  /// The automatic ring spans this many times its usual number of cells, if there is room.
  double ring_widening = 1;
  /// Facets at a 3D front keep this many times closer to a curved crack than usual, relative to their cell.
  double facet_refinement = 1;
  /// Its fronts get this many halvings beyond those that the model asks for.
  unsigned extra_refinements = 0;

  /// A law acts between its lips.
  bool has_interface = false;
  /// Its surface comes from growth, and not from the user.
  bool has_grown = false;
  /// It has merged into another, and cuts nothing.
  bool is_absorbed = false;
  /// It is the path that a 2D crack will take, with a front at each place where the tip has been or will be. If one
  /// crack of a set has that, all do.
  bool has_planned_tips = false;
};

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
