#pragma once

#include "mesh/readers/raw_mesh.h"

namespace fissura {

/// Honours the links that weld nodes at one place, by merging these. Any other link that joins pieces, closes a slit
/// or glues would change the body, and is refused by an InputError. The rest are left out, with a remark.
void apply_links(RawMesh &mesh, unsigned dim);

} // namespace fissura
