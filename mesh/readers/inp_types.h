#pragma once

#include "mesh/readers/raw_mesh.h"

#include <optional>

namespace fissura {

struct InpType {
  RawMesh::Shape shape;
  unsigned n_nodes;
  /// A shell, a beam or a rigid element. It may serve as a 2D cell, or name a face or an edge.
  bool is_structural = false;
};

/// From the name of an element type of Abaqus or CalculiX, in lower case; nothing for a spring, a fluid and the like.
std::optional<InpType> inp_type(const std::string &name);

} // namespace fissura
