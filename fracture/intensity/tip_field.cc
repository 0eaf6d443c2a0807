#include "fracture/intensity/tip_field.h"

namespace fissura {
namespace {

/// Row by row for the three modes: u = √r f(θ), and f'.
std::array<Mat, 2> angular_functions(double s, double c, const Elasticity &material) {
  const double kappa = material.kolosov();
  const double sine = 2 * s * c, cosine = c * c - s * s;
  Mat f, df;
  f[0] = vec(c * (kappa - cosine), s * (kappa - cosine));
  df[0] = vec(-s / 2 * (kappa - cosine) + c * sine, c / 2 * (kappa - cosine) + s * sine);
  f[1] = vec(s * (kappa + 2 + cosine), -c * (kappa - 2 + cosine));
  df[1] = vec(c / 2 * (kappa + 2 + cosine) - s * sine, s / 2 * (kappa - 2 + cosine) + c * sine);
  f[2][2] = 4 * s;
  df[2][2] = 2 * c;
  const double scale = 1 / (2 * material.mu() * std::sqrt(2 * pi));
  return {scale * f, scale * df};
}

} // namespace

Vec tip_displacement(const Vec &k, double r, double theta, const Elasticity &material) {
  return std::sqrt(r) * (k * angular_functions(std::sin(theta / 2), std::cos(theta / 2), material)[0]);
}

std::array<Mat, 4> auxiliary_gradients(double r, double theta, const Elasticity &material) {
  return auxiliary_gradients(r, {std::sin(theta / 2), std::cos(theta / 2)}, material);
}

std::array<Mat, 4> auxiliary_gradients(double r, const std::array<double, 2> &half_angle, const Elasticity &material) {
  const auto [s, c] = half_angle;
  const double sine = 2 * s * c, cosine = c * c - s * s, weight = 1 / std::sqrt(r);
  const Vec radial = vec(cosine, sine), angular = vec(-sine, cosine);
  const auto [f, df] = angular_functions(s, c, material);
  std::array<Mat, 4> gradients;
  for (unsigned mode = 0; mode < 3; ++mode)
    gradients[mode] = outer_product(weight / 2 * f[mode], radial) + outer_product(weight * df[mode], angular);

  // Michell's solution for a force at the apex of a wedge of angle 2π.
  const double kappa = material.kolosov(), scale = 1 / (8 * pi * material.mu() * r);
  gradients[3] =
      outer_product(scale * vec(-(kappa + 1), 0), radial) +
      outer_product(scale * vec(-4 * sine * cosine, 1 - kappa + 2 * (cosine * cosine - sine * sine)), angular);
  return gradients;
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
