#include "simulator/output/sketch.h"

#include "simulator/output/drawing.h"

namespace fissura {
namespace {

/// More would make the report slow to open; a finer 2D mesh is shown by its outline and its cells near the cracks.
constexpr std::size_t max_patches = 25000;

using Patches = std::vector<Sketch::Patch>;

void add_patch(Basis &basis, const Polygon &corners, double value, const Solution &solution, Patches &patches) {
  Sketch::Patch &patch = patches.emplace_back(Sketch::Patch{corners, {}, value});
  basis.for_each(reference_points(basis, corners),
                 [&](const CellPoint &) { patch.displacements.push_back(solution.displacement(basis)); });
}

void sketch_cell(const Solution &solution, Basis &basis, unsigned cell, bool filled, Patches &patches, Patches &edges) {
  const Space &space = solution.space();
  const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
  const auto is_outer = [&](unsigned label) { return space.mesh.body.face_labels[label].exterior; };
  if (!filled && std::none_of(mesh_cell.face_label.begin(), mesh_cell.face_label.end(), is_outer))
    return;
  for (const Piece &piece : space.cut(cell).pieces) {
    basis.reinit(cell, piece.sides);
    for (const Polytope &part : slice_at_fronts(basis, on_sub_grid(basis.map, piece, 0, space.tolerance))) {
      Polygon corners = part.vertices();
      const Vec middle = mean(corners);
      std::sort(corners.begin(), corners.end(), [&](const Vec &a, const Vec &b) {
        return std::atan2(a[1] - middle[1], a[0] - middle[0]) < std::atan2(b[1] - middle[1], b[0] - middle[0]);
      });
      if (filled) {
        basis.evaluate(reference_point(basis, middle));
        add_patch(basis, corners, von_mises(solution.state(basis).stress), solution, patches);
      }
      for (const Polytope::Face &face : part.faces)
        if (face.cell_face != invalid && is_outer(mesh_cell.face_label[face.cell_face]))
          add_patch(basis, face.vertices, 0, solution, edges);
    }
  }
}

/// The edges of the body's surface at which its faces meet at more than 30°.
std::vector<Sketch::Patch> sharp_edges(const Body &body) {
  std::map<std::array<unsigned, 2>, Vec> normals;
  std::vector<Sketch::Patch> edges;
  for (const Body::Face &face : body.surface) {
    const std::vector<unsigned> corners = body.face_vertices(face);
    const Vec normal = body.polygon(face).normal;
    for (unsigned i = 0; i < corners.size(); ++i) {
      const unsigned a = corners[i], b = corners[(i + 1) % corners.size()];
      const auto [entry, is_new] = normals.emplace(std::array{std::min(a, b), std::max(a, b)}, normal);
      if (!is_new && entry->second * normal < std::cos(pi / 6))
        edges.push_back({{body.vertices[a], body.vertices[b]}, {Vec(), Vec()}, 0});
      if (!is_new)
        normals.erase(entry);
    }
  }
  return edges;
}

} // namespace

Sketch make_sketch(const Solution &solution) {
  const Space &space = solution.space();
  const Mesh &mesh = space.mesh;
  Patches patches, edges;
  Basis basis(space);
  const double shown_radius =
      mesh.body.bounds.diagonal() / 3 *
      std::sqrt(static_cast<double>(max_patches) / static_cast<double>(4 * mesh.n_global_cells));
  for (unsigned cell = 0; mesh.dim == 2 && cell < mesh.cells.size(); ++cell) {
    const auto is_near = [&](const Front &front) {
      return front.distance(mesh.nodes[mesh.cells[cell].nodes[0]]) < shown_radius;
    };
    sketch_cell(solution, basis, cell,
                mesh.n_global_cells < max_patches ||
                    std::any_of(space.cracks.fronts.begin(), space.cracks.fronts.end(), is_near),
                patches, edges);
  }
  for_each_lip(space, [&](const Lip &lip) {
    if (!solution.is_cracked(lip.facet))
      return;
    std::vector<Vec> points = lip.facet.polygon, upper, lower;
    points.push_back(mean(points));
    lip.for_each(reference_points(lip.plus, points), [&](const CellPoint &) {
      upper.push_back(solution.displacement(lip.plus));
      lower.push_back(solution.displacement(lip.minus));
    });
    const double opening = (upper.back() - lower.back()) * lip.facet.normal;
    (mesh.dim == 2 ? edges : patches).push_back({lip.facet.polygon, {upper.begin(), upper.end() - 1}, opening});
    if (mesh.dim == 2)
      edges.push_back({lip.facet.polygon, {lower.begin(), lower.end() - 1}, opening});
  });
  return {mesh.communicator.gather(std::move(patches)),
          mesh.dim == 2 ? mesh.communicator.gather(std::move(edges)) : sharp_edges(mesh.body)};
}

} // namespace fissura
