#include "enrichment/tip_functions.h"

namespace fissura {

void TipFunctions::evaluate(const Polar &at, Values &values, Gradients &gradients) const {
  const double power = exponent == 0.5 ? std::sqrt(at.r) : std::pow(at.r, exponent);
  const double slope = at.r > 0 ? power / at.r : 0;
  const auto [s, c] = at.half_angle();
  const FrontFrame &frame = at.frame;
  const Vec radial = slope * exponent * at.radial();
  // A twisting frame turns θ along the front as well.
  const double stretch = std::max(1 - at.r * at.radial() * frame.curvature, 0.2);
  const Vec angular = slope * at.angular() - power * frame.twist / stretch * frame.e3;

  for (std::size_t i = 0; i < harmonics.size(); ++i) {
    const unsigned k = harmonics[i];
    const double g = k == 0 ? 1 : k == 1 ? at.sine : std::sin(k * at.theta);
    const double dg = k == 0 ? 0 : k == 1 ? at.cosine : k * std::cos(k * at.theta);
    values[2 * i] = power * s * g;
    values[2 * i + 1] = power * c * g;
    gradients[2 * i] = s * g * radial + (s * dg + c * g / 2) * angular;
    gradients[2 * i + 1] = c * g * radial + (c * dg - s * g / 2) * angular;
  }
}

} // namespace fissura
