#pragma once

#include "mesh/coarse_mesh.h"

namespace fissura {

/// Closes a slit by merging the vertices of its lower lip with those of its upper lip.
/// Returns false, and leaves the mesh alone, if the two lips do not match face for face.
bool weld(CoarseMesh &mesh, const std::vector<std::string> &upper_lip, const std::vector<std::string> &lower_lip);

/// Renumbers the vertices, where several may get one number, and drops those that no cell uses.
void merge_vertices(CoarseMesh &mesh, const std::vector<unsigned> &replacement);

/// Splits each hexahedron into six tetrahedra, with no new vertex. Curved cells and groups keep their shape.
void split_hexahedra(CoarseMesh &mesh);

/// Gives an edge this mid-node, unless it is straight but for round-off.
inline void bend_edge(CoarseMesh &mesh, unsigned a, unsigned b, const Vec &middle) {
  constexpr double round_off = 1e-9;
  const Vec &from = mesh.vertices[a], &to = mesh.vertices[b];
  if ((middle - (from + to) / 2).norm() > round_off * (to - from).norm())
    mesh.mid_nodes.emplace(std::array{std::min(a, b), std::max(a, b)}, middle);
}

/// Edges, by their ends in increasing order, each with the share of the way along it at which it is to be split.
using EdgeShares = std::map<std::array<unsigned, 2>, double>;

/// Splits these edges of a mesh of simplices. Curved cells and groups keep their shape.
void split_edges(CoarseMesh &mesh, const EdgeShares &shares);
/// The same for hypercubes. With each edge goes the whole sheet of those that are parallel to it, so that the mesh
/// stays conforming. Of several edges in one sheet, the first counts.
void split_sheets(CoarseMesh &mesh, const EdgeShares &shares);

} // namespace fissura
