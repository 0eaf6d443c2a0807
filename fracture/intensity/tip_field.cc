#include "fracture/intensity/tip_field.h"

#include "fracture/intensity/auxiliary_fields.h"

namespace fissura {

std::array<Mat, 4> auxiliary_gradients(double r, double theta, const Elasticity &material) {
  return auxiliary_gradients(r, {std::sin(theta / 2), std::cos(theta / 2)}, material);
}

std::array<Mat, 4> auxiliary_gradients(double r, const std::array<double, 2> &half_angle, const Elasticity &material) {
  return auxiliary_fields(r, half_angle[0], half_angle[1], material);
}

double kink_angle(double k1, double k2) {
  k1 = std::max(k1, 0.);
  return k2 == 0 ? 0 : 2 * std::atan(-2 * k2 / (k1 + std::sqrt(k1 * k1 + 8 * k2 * k2)));
}

double equivalent_k(const Vec &k, double poisson) {
  const double half = kink_angle(k[0], k[1]) / 2, c = std::cos(half);
  const double in_plane = c * c * (std::max(k[0], 0.) * c - 3 * k[1] * std::sin(half));
  return std::sqrt(square(in_plane) + square(k[2]) / (1 - poisson));
}

} // namespace fissura
