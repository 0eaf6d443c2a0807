#include "mesh/surface_fit.h"

#include "base/sets.h"
#include "mesh/polytope.h"

namespace fissura {
namespace {

/// Faces that turn by more than this meet in an edge of the part. It allows a hole of six segments.
const double smooth_cosine = std::cos(62 * pi / 180);
/// The most that a face's bulge and misfit can be, as a share of its size: that of a sixth of a circle.
constexpr double largest_sagitta = 0.15;

double bulge_of(const Body &body, const std::vector<unsigned> &corners) {
  double bulge = 0;
  for (unsigned i = 0; !body.mid_nodes.empty() && i < corners.size(); ++i) {
    const unsigned a = corners[i], b = corners[(i + 1) % corners.size()];
    if (const auto mid = body.mid_nodes.find({std::min(a, b), std::max(a, b)}); mid != body.mid_nodes.end())
      bulge = std::max(bulge, reject(mid->second - body.vertices[a], unit(body.vertices[b] - body.vertices[a])).norm());
  }
  return corners.size() == 2 ? bulge : 1.5 * bulge; // a face's middle bulges more than its edges
}

/// The sagitta of the arc that a flat face would stand for. A face is truly flat if the surface is so around one of its
/// vertices.
double sagitta_of(const Body &body, unsigned face, const std::vector<unsigned> &corners, double size) {
  const Vec &normal = body.surface_normals[face];
  double sharpest = 0, mildest = infinity;
  for (const unsigned vertex : corners) {
    double turn = -1;
    for (const unsigned other : body.surface_around(body.vertices[vertex], 0))
      if (other != face && body.surface_normals[other] * normal > smooth_cosine &&
          contains(body.face_vertices(body.surface[other]), vertex))
        turn = std::max(turn, (body.surface_normals[other] - normal).norm());
    if (turn < 0 && body.dim == 3)
      continue;
    sharpest = std::max(sharpest, turn);
    mildest = std::min(mildest, std::max(turn, 0.));
  }
  // Where a fillet ends, the mesh turns by half as much as inside it. A tenth more allows for uneven cells.
  return 1.1 * size * std::min(sharpest, 2 * mildest) / 8;
}

} // namespace

std::optional<SurfaceFit> surface_near(const Body &body, const Vec &x, double reach,
                                       const std::optional<Vec> &leaving) {
  std::optional<SurfaceFit> nearest;
  double size = 0;
  for (const unsigned f : body.surface_around(x, reach + 2 * largest_sagitta * body.cell_size(x))) {
    if (leaving && body.surface_normals[f] * *leaving < 0.05)
      continue;
    const Polygon polygon = body.polygon(body.surface[f]).vertices;
    const Vec point = closest_point(polygon, x);
    if (const double distance = (point - x).norm(); !nearest || distance < nearest->distance) {
      nearest = {f, {point, body.surface_normals[f]}, distance, 0, 0};
      size = (diameter(polygon)[1] - diameter(polygon)[0]).norm();
    }
  }
  if (!nearest || nearest->distance > reach + largest_sagitta * size)
    return {};
  const unsigned face = nearest->face;
  const std::vector<unsigned> corners = body.face_vertices(body.surface[face]);
  nearest->bulge = bulge_of(body, corners);
  // A parabola misses the arc through its points by a share of the sagitta that goes as the angle squared.
  nearest->misfit = nearest->bulge > 0 ? nearest->bulge * square(8 * nearest->bulge / size) / (body.dim == 2 ? 30 : 10)
                    : body.mid_nodes.empty() ? sagitta_of(body, face, corners, size)
                                             : 0;
  return nearest->distance > reach + nearest->bulge + nearest->misfit ? std::nullopt : nearest;
}

std::optional<double> distance_to_exit(const Body &body, const Vec &x, const Vec &direction, double reach) {
  const unsigned n_doublings = 12, n_halvings = 12;
  double inside = 0;
  for (double outside = std::ldexp(reach, -static_cast<int>(n_doublings)); outside < 1.5 * reach; outside *= 2) {
    if (body.locate(x + outside * direction)) {
      inside = outside;
      continue;
    }
    for (unsigned halving = 0; halving < n_halvings; ++halving) {
      const double middle = (inside + outside) / 2;
      (body.locate(x + middle * direction) ? inside : outside) = middle;
    }
    return outside;
  }
  return {};
}

} // namespace fissura
