#pragma once

#include "equilibrium/lip_samples.h"

namespace fissura {

/// The jumps of one displacement field as means over a few patches of the lips behind each front, on the scale of K.
struct PatchJumps {
  std::vector<double> openings;
  /// That of the patch that slips most.
  double slip = 0;
};

/// One for each of `fields`, which are local vectors. The patches depend only on the space. Collective.
std::vector<PatchJumps> patch_jumps(const Problem &problem, const Space &space,
                                    const std::vector<const Vector *> &fields);

} // namespace fissura
