#pragma once

#include "base/tensors.h"

namespace fissura {

/// Isotropic linear elasticity. Only plane stress differs from the 3D law.
struct Elasticity {
  double young = 0;
  double poisson = 0;
  bool plane_stress = false;

  double mu() const { return young / (2 * (1 + poisson)); }
  /// The Lamé constant that acts on the strains of the model, so in plane stress on the in-plane ones.
  double lambda() const { return 2 * mu() * poisson / (plane_stress ? 1 - poisson : 1 - 2 * poisson); }
  double bulk() const { return young / (3 * (1 - 2 * poisson)); }
  double kolosov() const { return plane_stress ? (3 - poisson) / (1 + poisson) : 3 - 4 * poisson; }
  /// E*, with G = K² / E* in modes I and II.
  double plane_modulus() const { return plane_stress ? young : young / (1 - square(poisson)); }

  Mat stress(const Mat &strain) const {
    Mat sigma = 2 * mu() * strain;
    const double pressure = lambda() * (trace(strain) - (plane_stress ? strain[2][2] : 0));
    for (unsigned d = 0; d < 3; ++d)
      sigma[d][d] += pressure;
    if (plane_stress)
      sigma[2][2] = 0;
    return sigma;
  }

  /// The inverse of the 3D law.
  Mat strain(const Mat &stress) const {
    return ((1 + poisson) * stress - poisson * trace(stress) * identity()) / young;
  }

  /// Irwin's energy release rate for K = (K1, K2, K3).
  double release_rate(const Vec &k) const {
    return (square(k[0]) + square(k[1])) / plane_modulus() + square(k[2]) / (2 * mu());
  }
};

} // namespace fissura
