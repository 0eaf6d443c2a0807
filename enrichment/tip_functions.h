#pragma once

#include "enrichment/cracks/front_vicinity.h"

#include <array>

namespace fissura {

/// The enrichment r^exponent {sin θ/2, cos θ/2} sin kθ for each harmonic k, where k = 0 stands for the factor 1.
struct TipFunctions {
  static constexpr unsigned max_size = 8;
  using Values = std::array<double, max_size>;
  using Gradients = std::array<Vec, max_size>;

  double exponent = 0.5;
  std::vector<unsigned> harmonics;

  /// The four functions that span the elastic tip field (Belytschko and Black, 1999).
  static TipFunctions elastic() { return {0.5, {0, 1}}; }

  unsigned size() const { return 2 * harmonics.size(); }

  /// On the front itself, where the gradients are unbounded, they are given as zero.
  void evaluate(const Polar &at, Values &values, Gradients &gradients) const;
  void evaluate(const LanePolar &at, LaneFunction *functions) const;
};

} // namespace fissura
