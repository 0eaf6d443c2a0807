#pragma once

#include "base/tensors.h"

#include <vector>

namespace fissura {

/// The angular functions of the plane-strain tip field in a power-law material (Hutchinson, 1968; Rice and Rosengren,
/// 1968), from the differential equation of the stress function r^s φ(θ). They are scaled so that max σe = 1.
class HrrField {
public:
  /// `mode` is 1 or 2, and `n` the hardening exponent.
  HrrField(unsigned mode, double n);

  struct Sample {
    double theta, sigma_rr, sigma_tt, sigma_rt, sigma_e, u_r, u_t;
  };
  /// At equal steps from θ = 0 to π.
  std::vector<Sample> samples;
  /// The value found by shooting: φ″(0) for φ(0) = 1 in mode I, φ‴(0) for φ′(0) = -1 in mode II.
  double start = 0;
  /// The constant that ties the field's amplitude to J.
  double i_n = 0;

  /// The amplitudes of the harmonic kθ/2, for odd k, in the displacements along e1 and e2.
  Vec fourier(unsigned k) const;
  /// The share of the displacement, in the L2 norm over θ, that TipFunctions with these harmonics cannot represent.
  double misfit(const std::vector<unsigned> &harmonics) const;

private:
  /// Along e1 and e2, at the midpoints of equal steps from -π to π.
  std::vector<std::pair<double, Vec>> displacements() const;

  unsigned mode;
};

} // namespace fissura
