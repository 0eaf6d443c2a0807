#pragma once

#include "input/parameters/parameters.h"
#include "mesh/body.h"

namespace fissura {

/// The condition of a Boundary block, in x, y, z, nx, ny and nz. Throws an InputError.
Expression boundary_condition(const Parameters &block);

/// The faces of the body's `surface` that a Boundary block picks. Throws an InputError if there are none.
std::vector<unsigned> picked_faces(const Parameters &block, const Body &body);

} // namespace fissura
