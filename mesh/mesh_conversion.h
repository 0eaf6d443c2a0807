#pragma once

#include "mesh/coarse_mesh.h"
#include "mesh/readers/raw_mesh.h"

namespace fissura {

/// Makes a file's mesh into one of a single shape in `dim` dimensions: a mixed mesh is split into simplices, and a
/// 2D mesh is laid in the x-y plane. Throws an InputError.
CoarseMesh convert(const RawMesh &raw, unsigned dim);

} // namespace fissura
