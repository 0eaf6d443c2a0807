#pragma once

#include "enrichment/crack_surface.h"

namespace fissura {

/// A 3D crack made of triangles, prolonged past each front along its direction of growth.
class TriangulatedSurface : public CrackSurface {
public:
  /// The triangles' normals, by the right-hand rule, point to the positive side.
  TriangulatedSurface(std::vector<Vec> vertices, std::vector<std::array<unsigned, 3>> triangles,
                      std::vector<Front> fronts);

  Plane level(const Vec &x) const override { return foot(x).plane; }
  double ahead(const Vec &x) const override { return foot(x).ahead; }
  std::vector<Front> outline(const Body & /*body*/) const override { return fronts; }

  const std::vector<Vec> vertices;
  const std::vector<std::array<unsigned, 3>> triangles;

private:
  struct Foot {
    Plane plane;
    double ahead;
  };
  Foot foot(const Vec &x) const;

  std::vector<Front> fronts;
  std::vector<Polygon> polygons;
  std::vector<Vec> normals;
  BoxTree tree;
};

} // namespace fissura
