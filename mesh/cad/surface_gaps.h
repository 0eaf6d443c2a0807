#pragma once

#include "mesh/body.h"

#include <functional>

namespace fissura {

/// How far a face of a mesh is from the CAD face that it stands for.
struct FaceGap {
  std::string boundary;
  Vec centre;
  double size, gap;
};

/// For the faces of a mesh of Gmsh's present model that lie on curved CAD faces, and are wanted.
std::vector<FaceGap> measure_gaps(const Body &body,
                                  const std::function<bool(const Vec &centre, double size)> &is_wanted);

} // namespace fissura
