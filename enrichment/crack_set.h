#pragma once

#include "enrichment/crack_surface.h"
#include "enrichment/mesh.h"
#include "enrichment/tip_functions.h"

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
};

/// The cracks of a body, and their fronts inside it. Every rank has all of it.
class CrackSet {
public:
  CrackSet(const Body &body, std::vector<Crack> cracks);

  const Body &body;
  std::vector<Crack> cracks;
  std::vector<Front> fronts;

  int side(unsigned crack, const Vec &x) const { return cracks[crack].surface->level(x).distance(x) >= 0 ? 1 : -1; }
  Sides sides(const Vec &x) const;

  /// Whether a crack that joins others is present on these sides of them, or at this point.
  bool exists(unsigned crack, const Sides &sides) const;
  bool exists(unsigned crack, const Vec &x) const;

  /// "Crack edge, front 2".
  std::string describe(const Front &front) const;

  /// Grades the mesh toward each front: by `levels` halvings or, if that is left out, until the room around the
  /// front is several cells wide.
  Refinement refinement(unsigned degree, unsigned global, std::optional<unsigned> levels) const;

private:
  bool is_in_material(unsigned crack, const FrontFrame &frame) const;
  std::vector<Front> parts_in_material(unsigned crack, const Front &outline) const;
  double distance_to_surface(const Front &front, const FrontFrame &frame, double reach) const;
  void measure_clearance(Front &front) const;
};

} // namespace fissura
