#include "base/sets.h"
#include "enrichment/cracks/polyline_surface.h"
#include "enrichment/cracks/triangle_sheet.h"
#include "enrichment/cracks/triangulated_surface.h"
#include "mesh/polytope.h"
#include "simulator/interfaces/crack.h"

namespace fissura {
namespace {

/// A vertex in 2D, with its number twice; an edge in 3D.
using Ridge = std::array<unsigned, 2>;

class Meshed : public CrackPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Upper lip", Entry::Type::boundaries, "The lip on the positive side."),
            Entry("Lower lip", Entry::Type::boundaries,
                  "Left out for a half model, whose plane of symmetry you hold with a Support.")
                .optional("none")};
  }

  explicit Meshed(const Parameters &parameters) : parameters(parameters) {}

  void shape(const Body &body, Crack &crack) const override {
    crack.upper_lip = parameters.names("Upper lip");
    crack.lower_lip = parameters.names("Lower lip");
    const std::vector<bool> upper = body.labels_of(crack.upper_lip), lower = body.labels_of(crack.lower_lip);
    for (unsigned label = 0; label < upper.size(); ++label)
      if ((upper[label] && lower[label]) || ((upper[label] || lower[label]) && !body.face_labels[label].exterior))
        throw parameters.error("the mesh is not slit along the lips. Give each lip its own nodes and name, or describe "
                               "the crack by level sets.");

    // The upper lip's faces, each turned so that its normal points into the material.
    std::vector<std::vector<unsigned>> faces;
    std::map<Ridge, Vec> rim, beyond;
    for (const Body::Face &face : body.surface) {
      std::vector<unsigned> corners = body.face_vertices(face);
      const Vec inward = -body.polygon(face).normal, first = body.vertices[corners[1]] - body.vertices[corners[0]];
      if (inward * (body.dim == 2 ? cross(axis(2), first)
                                  : cross(first, body.vertices[corners.back()] - body.vertices[corners[0]])) <
          0)
        std::reverse(corners.begin(), corners.end());
      const unsigned label = body.label(face);
      if (upper[label])
        faces.push_back(corners);
      for (unsigned i = 0; i < corners.size(); ++i) {
        const Ridge ridge{corners[i], corners[body.dim == 2 ? i : (i + 1) % corners.size()]};
        if (upper[label])
          rim[ridge] = inward;
        else if (crack.half_model() || lower[label])
          beyond[{ridge[1], ridge[0]}] = inward;
      }
    }
    if (faces.empty())
      throw parameters.error("Upper lip", "it has no face on the surface of the mesh. Name a group of faces.");

    // A front is where the lips meet or, in a half model, where the lip runs on flat into the plane of symmetry.
    std::map<Ridge, Vec> front;
    for (const auto &[ridge, normal] : rim)
      if (const auto other = beyond.find(ridge);
          other != beyond.end() && (!crack.half_model() || other->second * normal > 0.98))
        front[ridge] = normal;
    if (front.empty())
      throw parameters.error("no front was found. The lips must share their nodes along it; in a half model the lip "
                             "must run on into the plane of symmetry.");
    crack.surface = body.dim == 2 ? polyline(body, faces, front) : triangles(body, faces, front);
  }

private:
  std::shared_ptr<const CrackSurface> polyline(const Body &body, const std::vector<std::vector<unsigned>> &edges,
                                               const std::map<Ridge, Vec> &front) const {
    std::map<unsigned, unsigned> next;
    for (const auto &edge : edges)
      next[edge[0]] = edge[1];
    const std::vector<std::vector<unsigned>> lines = chains(next);
    if (lines.size() != 1 || lines[0].front() == lines[0].back())
      throw parameters.error("Upper lip", "it is not one open line. Give each crack its own block.");
    std::vector<Vec> points;
    for (const unsigned vertex : lines[0])
      points.push_back(body.vertices[vertex]);
    const auto is_front = [&](unsigned vertex) { return front.count({vertex, vertex}) != 0; };
    return std::make_shared<PolylineSurface>(points, std::array{is_front(lines[0].front()), is_front(lines[0].back())});
  }

  static std::shared_ptr<const CrackSurface>
  triangles(const Body &body, const std::vector<std::vector<unsigned>> &faces, const std::map<Ridge, Vec> &front) {
    std::map<unsigned, unsigned> next;
    std::map<unsigned, Vec> normals;
    for (const auto &[ridge, normal] : front) { // e3 runs against the faces' own sense
      next[ridge[1]] = ridge[0];
      for (const unsigned vertex : ridge)
        normals[vertex] += normal;
    }
    std::vector<Front> fronts;
    for (std::vector<unsigned> line : chains(next)) {
      const bool closed = line.front() == line.back();
      std::vector<Vec> points, line_normals;
      for (unsigned i = 0; i + (closed ? 1 : 0) < line.size(); ++i) {
        points.push_back(body.vertices[line[i]]);
        line_normals.push_back(unit(normals[line[i]]));
      }
      fronts.push_back(Front::through(points, line_normals, closed));
    }
    std::vector<std::array<unsigned, 3>> all;
    for (const auto &face : faces)
      for (unsigned i = 2; i < face.size(); ++i)
        all.push_back({face[0], face[i - 1], face[i]});
    return std::make_shared<TriangulatedSurface>(body.vertices, all, fronts, &body);
  }

  const Parameters &parameters;
};

const Registration<Meshed> registration("meshed",
                                        "A slit in the mesh. At degree 2 the cells at its front get quarter points.");

} // namespace
} // namespace fissura
