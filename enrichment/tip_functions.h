#pragma once

#include "enrichment/cracks/front_vicinity.h"

#include <memory>

namespace fissura {

/// r^exponent {sin θ/2, cos θ/2} sin kθ for each harmonic k, where k = 0 stands for the factor 1.
class HarmonicTipFunctions : public TipFunctions {
public:
  HarmonicTipFunctions(double exponent, const std::vector<unsigned> &harmonics, bool is_plastic = false)
      : TipFunctions(2 * harmonics.size(), exponent, is_plastic), harmonics(harmonics) {}

  void evaluate(const Polar &at, Values &values, Gradients &gradients) const override;
  void evaluate_lanes(const LanePolar &at, LaneFunction *functions) const override;

  const std::vector<unsigned> harmonics;
};

/// The four functions that span the elastic tip field (Belytschko and Black, 1999).
inline std::shared_ptr<const TipFunctions> elastic_tip_functions() {
  return std::make_shared<HarmonicTipFunctions>(0.5, std::vector{0U, 1U});
}

} // namespace fissura
