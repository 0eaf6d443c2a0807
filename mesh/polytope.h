#pragma once

#include "mesh/lagrange.h"

namespace fissura {

double measure(const Polygon &polygon);

/// The part of `polygon` where the linear function with the given vertex values is not positive.
Polygon clip(const Polygon &polygon, const std::vector<double> &values);
Polygon clip(const Polygon &polygon, const Plane &plane);

/// The point of a polygon, or of a segment, that is closest to `x`.
Vec closest_point(const Polygon &polygon, const Vec &x);

/// The two vertices that are farthest apart.
std::array<Vec, 2> diameter(const std::vector<Vec> &points);

struct PolytopeFace {
  Polygon vertices;
  Vec normal;                   ///< outward
  unsigned cell_face = invalid; ///< the face of the mesh cell that this is part of
};

/// A convex polygon (2D) or polyhedron (3D), given by its faces.
struct Polytope {
  using Face = PolytopeFace;
  std::vector<Face> faces;

  unsigned dim() const { return faces[0].vertices.size() == 2 ? 2 : 3; }
  std::vector<Vec> vertices() const;
  double volume() const;
  /// Triangles or tetrahedra that fill it; triangles leave the fourth vertex at zero.
  std::vector<std::array<Vec, 4>> simplices() const;

  /// The parts on the negative and the positive side of `plane`; one has no faces if nothing lies on its side.
  /// Vertices within `tolerance` count as lying on the plane, so that no sliver is thinner than that.
  std::array<Polytope, 2> split(const Plane &plane, double tolerance) const;

  /// The polygon in which `plane` meets it; empty if they miss each other.
  Polygon section(const Plane &plane, double tolerance) const;
};

/// The part of a cell with the given reference vertices. A warped face is replaced by its mean plane.
Polytope cell_polytope(const CellMap &map, const std::vector<Vec> &reference_vertices);

/// Polytopes that fill a cell: one, or several where its edges are curved.
std::vector<Polytope> cell_polytopes(const CellMap &map);

} // namespace fissura
