#include "enrichment/triangulated_surface.h"

namespace fissura {

TriangulatedSurface::TriangulatedSurface(std::vector<Vec> given_vertices, std::vector<std::array<unsigned, 3>> given,
                                         std::vector<Front> fronts)
    : vertices(std::move(given_vertices)), triangles(std::move(given)), fronts(std::move(fronts)) {
  std::vector<Box> boxes;
  for (const auto &[a, b, c] : triangles) {
    const Vec u = vertices[b] - vertices[a], v = vertices[c] - vertices[a];
    if (cross(u, v).norm() <= 1e-8 * std::max(u.norm_square(), v.norm_square()))
      continue;
    polygons.push_back({vertices[a], vertices[b], vertices[c]});
    normals.push_back(unit(cross(u, v)));
    boxes.emplace_back();
    for (const Vec &vertex : polygons.back())
      boxes.back().extend(vertex);
  }
  tree = BoxTree(boxes);
}

TriangulatedSurface::Foot TriangulatedSurface::foot(const Vec &x) const {
  const unsigned first = tree.nearest(x);
  Plane plane{closest_point(polygons[first], x), normals[first]};
  double distance = (plane.point - x).norm();
  for (const unsigned t : tree.around(x, distance * (1 + 1e-9))) {
    if (std::abs((x - polygons[t][0]) * normals[t]) > distance * (1 + 1e-9))
      continue;
    const Plane candidate{closest_point(polygons[t], x), normals[t]};
    const double apart = (candidate.point - x).norm();
    // Of the triangles around the closest edge or vertex, the one that faces x most squarely has the right sign.
    if (apart < distance * (1 - 1e-9) ||
        (apart < distance * (1 + 1e-9) && std::abs(candidate.distance(x)) > std::abs(plane.distance(x)))) {
      plane = candidate;
      distance = apart;
    }
  }

  Foot result{plane, -infinity};
  for (const Front &front : fronts) {
    const FrontFrame frame = front.closest(x);
    const double r = front.distance(x, frame), past = (x - frame.point) * frame.e1;
    if (r <= distance || (past > 0 && r <= 1.3 * distance))
      return {{frame.point + past * frame.e1, frame.e2}, past};
    result.ahead = std::max(result.ahead, past > 0 && r < 0.05 * front.length() ? past : -(x - frame.point).norm());
  }
  return result;
}

} // namespace fissura
