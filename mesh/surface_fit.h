#pragma once

#include "mesh/body.h"

namespace fissura {

/// The face of the mesh's surface that is nearest to a point, and how well it fits the part that was meshed.
struct SurfaceFit {
  /// Its position in the body's `surface`.
  unsigned face;
  /// The nearest point of the flat face, with its outward normal, and the distance to it.
  Plane plane;
  double distance;
  /// How far the face, if it has curved edges, leaves the flat one.
  double bulge;
  /// How far the part's true surface may lie from the face, judged by how the mesh bends there.
  double misfit;
};

/// Nothing if the surface, curved as it is or as it may truly be, stays over `reach` from `x`. With a unit vector, only
/// the faces count through which it leaves the body.
std::optional<SurfaceFit> surface_near(const Body &body, const Vec &x, double reach,
                                       const std::optional<Vec> &leaving = {});

/// How far one can go from `x`, inside the body, along a unit vector until the body ends; nothing if over `reach`.
std::optional<double> distance_to_exit(const Body &body, const Vec &x, const Vec &direction, double reach);

} // namespace fissura
