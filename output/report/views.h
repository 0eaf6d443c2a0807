#pragma once

#include "output/column_units.h"
#include "output/report/picture.h"
#include "output/report/sketch.h"
#include "output/table.h"

namespace fissura {

/// A front at one step or advance. In 2D it has one point.
struct DrawnFront {
  double step, cycles;
  std::string name;
  std::vector<Vec> points;
  /// At each point: the arc length, and K_max or the length of (K1, K2, K3). Empty if K is not known.
  std::vector<double> abscissae, k;
  bool is_closed = false;
};

/// Those of all advances; else those of the sketch's step, from a table of K; else the sketch's own.
std::vector<DrawnFront> fronts_in(const Tables &tables, const Sketch &sketch);

/// The plane that fits the fronts, and the direction in it along which they reach furthest.
struct CrackPlane {
  Plane plane{Vec(), axis(2)};
  Vec along = axis(0);
};
CrackPlane plane_of(const Sketch &sketch, const std::vector<DrawnFront> &fronts);

/// The figures of the part and its cracks, for one page. Each is empty if there is nothing to show.
class Views {
public:
  /// `body` may be null.
  Views(const Body *body, const Notation &notation, const Sketch &sketch, std::vector<DrawnFront> fronts);

  /// With its loads and supports.
  std::string model(const Problem &problem);
  /// Close up, with the fronts coloured by K.
  std::string cracks();
  /// The cells around the cracks.
  std::string mesh();
  /// The faces that have numbers, with these.
  std::string faces();
  /// The whole part, and close up.
  std::string stress();
  std::string script() const { return gallery.script(); }

private:
  Picture seen(double steepness) const;
  std::vector<Vec> around_cracks(double margin) const;

  const Body *const body;
  const Notation notation;
  const Sketch &sketch;
  const std::vector<DrawnFront> fronts;
  const CrackPlane crack_plane;
  Gallery gallery;
  /// The part's surface and edges, and the lips.
  std::vector<unsigned> backdrop;
  std::vector<Vec> lip_points;
};

/// The part's surface as glass, or in 2D its area. On a large mesh, only the faces or cells nearest to `focus`.
Shape body_surface(const Body &body, const Vec &focus);
/// Its sharp edges, or in 2D its outline.
Shape body_edges(const Body &body);
/// Adds the surface, the rims of its faces that have numbers, and those numbers. False if there are none.
bool add_numbered_faces(const Body &body, Gallery &gallery, Picture &picture);
/// Where a plane cuts its surface, as segments.
std::vector<std::array<Vec, 2>> body_section(const Body &body, const Plane &plane);

/// Adds each load and support in a colour of its own: its faces, and arrows or marks on them.
void add_loads_and_supports(const Problem &problem, Gallery &gallery, Picture &picture);

} // namespace fissura
