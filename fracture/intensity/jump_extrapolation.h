#pragma once

#include "base/material_law.h"

namespace fissura {

/// The displacement jump at distance r behind a front, by mode: along e2, e1 and e3.
struct JumpSample {
  double r;
  Vec jump;
};

/// The range of the estimates that one method gives.
struct JumpEstimate {
  Vec k_min, k_max;
  double g_min, g_max;
};

/// K from at least two samples, in order of distance, by the three methods of Code_Aster's POST_K1_K2_K3 (U4.82.05).
/// With y = (c jump)² / r, which tends to K² at the front: 1 extrapolates each pair of neighbouring y to r = 0,
/// 2 takes each y as it is, and 3 fits K √r to the jump by least squares.
std::array<JumpEstimate, 3> extrapolate_jump(const std::vector<JumpSample> &samples, const Elasticity &material);

} // namespace fissura
