#pragma once

#include "enrichment/cracks/crack_set.h"

namespace fissura {

/// Whether the body has hexahedra that are far longer than they are wide.
bool has_long_hexahedra(const Body &body);

/// Refinement halves a hexahedron in all directions at once, so long ones at a front would multiply a model's size by
/// the square of their length. This shortens them in `mesh`, which is that of the cracks' body, and says whether it
/// has.
bool shorten_cells_at_fronts(CoarseMesh &mesh, const CrackSet &cracks, unsigned degree);

} // namespace fissura
