#pragma once

#include "base/tensors.h"

namespace fissura {

/// The plastic zone and the wake of one crack tip as rigid-plastic bars on the line of a centre crack in an infinite
/// plate, after Newman (ASTM STP 748, 1981). The plate's stress is that which gives the real K at the real size.
///
/// Stresses are in units of the flow stress, and a bar's stretch is a length times Young's modulus over that stress.
class StripYield {
public:
  /// From numbers that `save` has written, or from none. The half-length is `size`. Bars yield in tension at
  /// `constraint`, and in compression at 1.
  StripYield(const double *first, const double *last, double size, double constraint);
  void save(std::vector<double> &numbers) const;

  /// Lays bars over the crack and the zone of the peak `k_max`, fine enough at the tip for the range `k_range`.
  void lay_bars(double k_max, double k_range);
  /// Brings the bars to equilibrium at this K over the flow stress. They may yield.
  void load(double k);
  /// The K at which the lips part, after the last `load`, which was `k`.
  double opening_k(double k) const;

  /// Breaks the bars that this growth has passed, and returns the rest of it.
  double advance(double growth);
  /// The growth that breaks the next bar.
  double next_bar() const;

  /// The Dugdale zone has no bound as the stress nears the bars' strength, so a crack that would need more than this
  /// share of it is taken as longer.
  static constexpr double highest_stress = 0.8;

private:
  struct Bar {
    /// From the tip; negative in the wake.
    double from, to;
    double stretch, stress;

    double middle() const { return (from + to) / 2; }
    double width() const { return to - from; }
  };
  void fit_to_length();
  void regrade(double finest);
  void find_influences();
  double remote_stress(double k) const { return k / std::sqrt(pi * half_length); }

  std::vector<Bar> bars;
  double half_length;
  const double constraint;
  /// The opening at each bar under a unit remote stress, and row by row under a unit pressure on each bar. They are
  /// empty when the bars have changed.
  std::vector<double> remote, influence;
};

} // namespace fissura
