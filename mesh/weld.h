#pragma once

#include "mesh/coarse_mesh.h"

namespace fissura {

/// Closes a slit by merging the vertices of its lower lip with those of its upper lip.
/// Returns false, and leaves the mesh alone, if the two lips do not match face for face.
bool weld(CoarseMesh &mesh, const std::vector<std::string> &upper_lip, const std::vector<std::string> &lower_lip);

/// Renumbers the vertices, where several may get one number, and drops those that no cell uses.
void merge_vertices(CoarseMesh &mesh, const std::vector<unsigned> &replacement);

} // namespace fissura
