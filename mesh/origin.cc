#include "mesh/origin.h"

namespace fissura {
namespace {

/// Whether an edge of a refined simplex is needed to keep the shape of the body or of its regions.
bool is_on_outline(const Body &body, const Origin &origin, const std::array<unsigned, 2> &edge) {
  unsigned n_faces = 0;
  for (unsigned face = 0; face < body.element.faces.size(); ++face)
    if (std::abs(body.element.beyond(origin.xi[edge[0]], face)) +
                std::abs(body.element.beyond(origin.xi[edge[1]], face)) <
            1e-12 &&
        (++n_faces == body.dim - 1 || body.label({origin.root, face}) != 0 || body.cell_labels.size() > 2))
      return true;
  return false;
}

} // namespace

std::vector<Vec> positions(const Body &body, const CellMap &root, const Origin &origin, const Lagrange &element) {
  const double harmless_bulge = 0.025;
  std::vector<Vec> points;
  points.reserve(element.n_nodes());
  for (const auto &parents : element.parents) {
    Vec xi;
    for (const unsigned v : parents)
      xi += origin.xi[v];
    points.push_back(root(xi / static_cast<double>(parents.size())));
  }
  for (unsigned e = 0; element.simplex && element.degree == 2 && !root.affine && e < element.edges.size(); ++e) {
    const Vec &a = points[element.edges[e][0]], &b = points[element.edges[e][1]];
    Vec &middle = points[element.n_vertices + e];
    if ((middle - 0.5 * (a + b)).norm() < harmless_bulge * (b - a).norm() &&
        !is_on_outline(body, origin, element.edges[e]))
      middle = 0.5 * (a + b);
  }
  return points;
}

Mesh::Cell labelled_cell(const Body &body, const Origin &origin) {
  Mesh::Cell cell;
  cell.root = origin.root;
  cell.label = body.cell_label[origin.root];
  const auto &faces = body.element.faces;
  for (unsigned coarse = 0; coarse < faces.size(); ++coarse)
    if (const unsigned label = body.label({origin.root, coarse}); label != 0)
      for (unsigned f = 0; f < faces.size(); ++f)
        if (std::all_of(faces[f].begin(), faces[f].end(),
                        [&](unsigned v) { return std::abs(body.element.beyond(origin.xi[v], coarse)) < 1e-12; }))
          cell.face_label[f] = label;
  return cell;
}

} // namespace fissura
