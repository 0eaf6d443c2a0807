#pragma once

#include "base/tensors.h"

#include <array>
#include <optional>

namespace fissura {

/// da/dN against ΔK at one load ratio: a line through knots in log-log, whose end segments go on.
struct RateCurve {
  /// Pairs of ΔK and rate, both positive. If the rate rises with ΔK they are the knots. Else they are scattered
  /// measurements, and the knots are a smooth fit to them. Nothing if they show no rise.
  static std::optional<RateCurve> through(std::vector<std::array<double, 2>> points);

  double rate(double range) const;
  double log_range(double log_rate) const;

  double ratio = 0;
  /// No growth at or below this ΔK.
  double threshold = 0;
  std::vector<double> log_ranges, log_rates;
  bool is_fitted = false;
};

/// The curves of one temperature.
class RateCurves {
public:
  /// With rising load ratios.
  explicit RateCurves(std::vector<RateCurve> curves);

  /// Between two ratios, log ΔK at each rate is linear in log (1 - R), which is Walker's law piece by piece (Harter's
  /// T-method). Below the lowest ratio its curve holds. Above the highest, the trend of the last two goes on if it
  /// raises the rate.
  double rate(double range, double ratio) const;

  /// The least and the largest ΔK of the data at this ratio.
  std::array<double, 2> known_ranges(double ratio) const;

  const std::vector<RateCurve> curves;

private:
  /// The curve at or below a ratio, and the weight of the next.
  std::pair<std::size_t, double> place(double ratio) const;

  /// All curves at the rates of all their knots.
  std::vector<double> log_rates;
  std::vector<std::vector<double>> log_ranges;
};

} // namespace fissura
