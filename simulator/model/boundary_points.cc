#include "simulator/model/boundary_points.h"

#include "enrichment/integration.h"

namespace fissura {

std::vector<SurfacePoint> boundary_points(const Parameters &parameters) {
  std::vector<SurfacePoint> points;
  const Body *body = parameters.scope.body;
  if (body == nullptr)
    return points;
  const std::vector<bool> labels = body->labels_of(parameters.names("Boundary"));
  for (const Body::Face &face : body->surface)
    if (labels[body->label(face)]) {
      const CellMap map = body->map(face.cell);
      for (const CellPoint &point : face_points(map, face.face, 6, parameters.scope.axisymmetric))
        points.push_back({map(point.xi), point.normal, point.weight});
    }
  if (std::none_of(points.begin(), points.end(), [](const SurfacePoint &point) { return point.weight > 0; }))
    throw parameters.error("Boundary", "it has no area on the body's surface. Name a group of faces.");
  return points;
}

Vec axial_vector(const Parameters &parameters, const std::string &entry) {
  return parameters.scope.dim == 2 ? parameters.number(entry) * axis(2) : parameters.vector(entry);
}

} // namespace fissura
