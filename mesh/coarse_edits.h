#pragma once

#include "mesh/coarse_mesh.h"

namespace fissura {

/// Closes a slit by merging the vertices of its lower lip with those of its upper lip.
/// Returns false, and leaves the mesh alone, if the two lips do not match face for face.
bool weld(CoarseMesh &mesh, const std::vector<std::string> &upper_lip, const std::vector<std::string> &lower_lip);

/// Renumbers the vertices, where several may get one number, and drops those that no cell uses.
void merge_vertices(CoarseMesh &mesh, const std::vector<unsigned> &replacement);

/// Halves these edges of a mesh of hexahedra, and with each the whole sheet of edges that are parallel to it, so that
/// the mesh stays conforming. Curved cells and groups keep their shape.
void halve_sheets(CoarseMesh &mesh, const std::vector<std::array<unsigned, 2>> &edges);

} // namespace fissura
