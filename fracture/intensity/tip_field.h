#pragma once

#include "base/material_law.h"

namespace fissura {

/// Displacement gradients, in the frame of the front, of the fields that the interaction integral uses: modes I, II
/// and III with K = 1, then a unit line force along e1 at the front, which picks out the T-stress.
std::array<Mat, 4> auxiliary_gradients(double r, double theta, const Elasticity &material);
/// As above, from the sine and the cosine of θ / 2.
std::array<Mat, 4> auxiliary_gradients(double r, const std::array<double, 2> &half_angle, const Elasticity &material);

/// The kink of maximum hoop stress from e1 toward e2, in radians (Erdogan and Sih, 1963). A negative K1 counts as 0.
double kink_angle(double k1, double k2);

/// The K1 at the tip of that kink, which with K3 drives growth in mixed mode.
double equivalent_k(const Vec &k, double poisson);

} // namespace fissura
