#pragma once

#include "fracture/fatigue/spectrum.h"

#include <tuple>

namespace fissura {

/// What the loads do to one point of a front.
struct PointCycle {
  /// The largest equivalent K; 0 where the crack is always shut.
  double k_max = 0;
  /// K_min of the largest cycle, as a share of `k_max`.
  double ratio = 0;
  /// The share of `k_max` at which the crack opens; negative infinity unless that is computed.
  double opening = -infinity;
  /// All the cycles at this point, with counts for one cycle of the life. Null if there are none.
  std::shared_ptr<const Spectrum> spectrum;
  /// As in `Cycle`.
  double size = infinity, temperature = 0;

  std::optional<double> computed_opening() const { return opening > -infinity ? std::optional(opening) : std::nullopt; }
  /// The members that decide the rate, apart from `k_max`.
  auto shape() const { return std::tuple(opening, spectrum, size, temperature); }
};

/// The equivalent K, or 0 where the crack is shut.
double opening_k(const Vec &k, double poisson);

/// The kink toward the largest hoop stress. Tearing counts as opening, by the principal stress of the two, so that the
/// angle does not leap from -70 to 70 degrees where K2 changes its sign on a sheared front.
double growth_angle(const Vec &k);

} // namespace fissura
