#pragma once

#include "mesh/mesh.h"

namespace fissura {

/// Where a refined cell lies in the body: its coarse cell, and its vertices in that cell's reference coordinates.
struct Origin {
  unsigned root;
  std::array<Vec, 8> xi;
  unsigned level;
};

/// The positions of the nodes of `element` on a refined cell. Curved cells are dear to cut and to integrate, so the new
/// edges inside a curved simplex are straight, unless they bulge by so much that a cell might fold.
std::vector<Vec> positions(const Body &body, const CellMap &root, const Origin &origin, const Lagrange &element);

/// The cell with its root and the labels that it takes from that, but no nodes.
Mesh::Cell labelled_cell(const Body &body, const Origin &origin);

} // namespace fissura
