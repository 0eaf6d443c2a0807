#pragma once

#include "base/lanes.h"
#include "base/material_law.h"

namespace fissura {

/// Row by row for the three modes of Williams's tip field: u = √r f(θ), and f'. `s` and `c` are of θ / 2.
template <typename Number>
std::array<MatOf<Number>, 2> angular_functions(const Number &s, const Number &c, const Elasticity &material) {
  const double kappa = material.kolosov(), scale = 1 / (2 * material.mu() * std::sqrt(2 * pi));
  const Number sine = 2 * s * c, cosine = c * c - s * s;
  MatOf<Number> f, df;
  f[0] = vec(c * (kappa - cosine), s * (kappa - cosine));
  df[0] = vec(-0.5 * s * (kappa - cosine) + c * sine, 0.5 * c * (kappa - cosine) + s * sine);
  f[1] = vec(s * (kappa + 2 + cosine), -c * (kappa - 2 + cosine));
  df[1] = vec(0.5 * c * (kappa + 2 + cosine) - s * sine, 0.5 * s * (kappa - 2 + cosine) + c * sine);
  f[2][2] = 4 * s;
  df[2][2] = 2 * c;
  return {scale * f, scale * df};
}

/// What `auxiliary_gradients` gives, for one point or four.
template <typename Number>
std::array<MatOf<Number>, 4> auxiliary_fields(const Number &r, const Number &s, const Number &c,
                                              const Elasticity &material) {
  using std::sqrt;
  const Number sine = 2 * s * c, cosine = c * c - s * s, weight = 1 / sqrt(r);
  const auto from_polar = [&](const VecOf<Number> &radial, const VecOf<Number> &angular) {
    MatOf<Number> gradient;
    for (unsigned i = 0; i < 3; ++i)
      gradient[i] = vec(radial[i] * cosine - angular[i] * sine, radial[i] * sine + angular[i] * cosine);
    return gradient;
  };
  const auto [f, df] = angular_functions(s, c, material);
  // The fourth field is Michell's solution for a force at the apex of a wedge of angle 2π.
  const double kappa = material.kolosov();
  const Number scale = square(weight) * (1 / (8 * pi * material.mu()));
  return {from_polar(0.5 * weight * f[0], weight * df[0]), from_polar(0.5 * weight * f[1], weight * df[1]),
          from_polar(0.5 * weight * f[2], weight * df[2]),
          from_polar(vec(-(kappa + 1) * scale, 0.),
                     scale * vec(-4 * sine * cosine, 1 - kappa + 2 * (cosine * cosine - sine * sine)))};
}

} // namespace fissura
