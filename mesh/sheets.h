#pragma once

#include "mesh/coarse_mesh.h"

namespace fissura {

/// Halves these edges of a mesh of hexahedra, and with each the whole sheet of edges that are parallel to it, so that
/// the mesh stays conforming. Curved cells and groups keep their shape.
void halve_sheets(CoarseMesh &mesh, const std::vector<std::array<unsigned, 2>> &edges);

} // namespace fissura
