#pragma once

#include "input/parameters/parameters.h"

namespace fissura {

/// A quadrature point of the body's surface. Its weight is per radian in axisymmetry.
struct SurfacePoint {
  Vec x, normal;
  double weight;
};

/// On the faces that a block's `Boundary` names; none if the mesh is not known. Throws an InputError if they have no
/// area.
std::vector<SurfacePoint> boundary_points(const Parameters &parameters);

/// One number in 2D, which is about z; else a vector.
Vec axial_vector(const Parameters &parameters, const std::string &entry);

} // namespace fissura
