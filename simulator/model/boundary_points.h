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

/// Reads an entry that is a vector in 3D, and in 2D one number: the component about z.
Vec axial_vector(const Parameters &parameters, const std::string &entry);

} // namespace fissura
