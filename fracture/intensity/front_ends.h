#pragma once

#include "fracture/intensity/g_theta.h"

namespace fissura {

struct EndLayer {
  double depth = 0;
  /// How much of K there is not extrapolated.
  double own_share = 0;
};

/// Where a front meets a free surface the singularity is not the square root's, so K tends to 0 or to infinity in a
/// thin layer, and the mesh decides what is computed there. This is the length, from the start and from the end of a
/// front, over which values are taken from further inside instead. It depends on the geometry, and is 0 at an end on a
/// held surface, such as a plane of symmetry. Collective.
std::array<EndLayer, 2> end_layers(const Field &field, unsigned front);

/// The weights on values at the returned abscissae whose sum is the value at `s`: the value itself outside the end
/// layers, and within one a straight line that is fitted to the stretch beside it. At a slanted end of a crack that has
/// grown, it is the layer's own mean instead.
std::vector<std::pair<double, double>> from_inside(const Front &front, const std::array<EndLayer, 2> &layers, double s);

} // namespace fissura
