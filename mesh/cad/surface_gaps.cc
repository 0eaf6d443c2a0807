#include "mesh/cad/surface_gaps.h"
#include "mesh/polytope.h"

#include <gmsh.h>

namespace fissura {

namespace {

/// A face is sampled at this share of the way from its centre to each corner. A parabola is furthest from an arc there.
constexpr double toward_corner = 0.6;

/// By name, Gmsh's entities of those boundaries that are not flat.
std::map<std::string, std::vector<int>> curved_boundaries(int dim) {
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, dim);
  std::map<std::string, std::vector<int>> found;
  for (const auto &[own_dim, tag] : entities) {
    std::string type;
    std::vector<int> groups; // of a healed part
    gmsh::model::getType(dim, tag, type);
    gmsh::model::getPhysicalGroupsForEntity(dim, tag, groups);
    if (type != "Plane" && type != "Line")
      found[std::to_string(groups.empty() ? tag : groups[0])].push_back(tag);
  }
  return found;
}

double distance_to(int dim, const std::vector<int> &tags, const Vec &x) {
  double least = infinity;
  for (const int tag : tags) {
    std::vector<double> nearest, parameters;
    gmsh::model::getClosestPoint(dim, tag, {x[0], x[1], x[2]}, nearest, parameters);
    least = std::min(least, nearest.size() == 3 ? (vec(nearest[0], nearest[1], nearest[2]) - x).norm() : infinity);
  }
  return least;
}

} // namespace

std::vector<FaceGap> measure_gaps(const Body &body,
                                  const std::function<bool(const Vec &centre, double size)> &is_wanted) {
  const int dim = static_cast<int>(body.dim) - 1;
  const std::map<std::string, std::vector<int>> curved = curved_boundaries(dim);
  std::vector<FaceGap> gaps;
  for (const Body::Face &face : body.surface)
    for (const std::string &name : body.face_labels[body.label(face)].names) {
      const auto tags = curved.find(name);
      if (tags == curved.end())
        continue;
      const CellMap map = body.map(face.cell);
      Polygon corners;
      for (const unsigned v : body.element.faces[face.face])
        corners.push_back(body.element.nodes[v]);
      const auto ends = diameter(body.polygon(face).vertices);
      FaceGap found{name, map(mean(corners)), (ends[1] - ends[0]).norm(), 0};
      if (!is_wanted(found.centre, found.size))
        continue;
      // A projection that is further off than the face is large has failed.
      for (const Vec &corner : corners)
        if (const double gap =
                distance_to(dim, tags->second, map(mean(corners) + toward_corner * (corner - mean(corners))));
            gap < found.size)
          found.gap = std::max(found.gap, gap);
      gaps.push_back(found);
    }
  return gaps;
}

} // namespace fissura
