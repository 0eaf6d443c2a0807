#pragma once

#include "base/tensors.h"

#include <array>
#include <optional>

namespace fissura {

/// da/dN against ΔK at one load ratio: a line through knots in log-log, whose end segments go on unless they fall.
struct RateCurve {
  /// From pairs of ΔK and rate, both positive. They are the knots, unless a smooth curve is to be fitted to them: by
  /// default, if they scatter as measurements do. Nothing if the rate only falls, or there is only one ΔK.
  static std::optional<RateCurve> through(std::vector<std::array<double, 2>> points, std::optional<bool> fit = {});

  double rate(double range) const;
  /// The knots of the data, as pairs of ΔK and rate.
  std::vector<std::array<double, 2>> points() const;

  struct Knot {
    double log_range, log_rate;
    /// Curves of different R are matched at equal levels. It is the log of the rate, but it creeps up where that does
    /// not rise, so that it names one point of a plateau or a dip too.
    double level;
  };
  Knot at_range(double log_range) const;
  Knot at_level(double level) const;

  double ratio = 0;
  /// No growth at or below this ΔK.
  double threshold = 0;
  /// The first and the last knot lie beyond the data, and say how the curve goes on.
  std::vector<Knot> knots;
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

  /// Each curve at the levels of all their knots.
  std::vector<std::vector<RateCurve::Knot>> matched;
};

} // namespace fissura
