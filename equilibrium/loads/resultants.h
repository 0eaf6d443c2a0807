#pragma once

#include "base/tensors.h"

namespace fissura {

struct Problem;

/// What a load at factor 1 adds up to on the body; in axisymmetry, per radian. Loads on a crack's two lips cancel.
struct Resultant {
  /// The moment is about the origin.
  Vec force, moment;
  /// The integrals of the load's magnitude: of all its components, and of those that no support holds.
  double size = 0, free_size = 0;
  /// The largest traction over Young's modulus.
  double strain = 0;
};

/// One for each load. Collective.
std::vector<Resultant> find_resultants(const Problem &problem);

/// The size and the centre of a part of the body.
struct Extent {
  double measure = 0;
  Vec first_moment;

  Vec centre() const { return first_moment / measure; }
};

class Body;

/// Of the cells, and of the faces, with each label.
std::vector<Extent> cell_extents(const Body &body);
std::vector<Extent> face_extents(const Body &body);

} // namespace fissura
