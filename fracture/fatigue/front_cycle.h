#pragma once

#include "fracture/fatigue/spectrum.h"

#include <memory>
#include <optional>
#include <tuple>

namespace fissura {

/// What the two extremes of the load do to one point of a front.
struct PointCycle {
  /// The larger equivalent K of the two; 0 where the crack is shut at both.
  double k_max = 0;
  /// Whether that is at the lowest factor on the loads.
  bool is_reversed = false;
  /// The other extreme's K in the modes of this one, with its sign, and its own equivalent K, as shares of `k_max`.
  double ratio = 0, other_share = 0;
  /// The share of `k_max` at which the crack opens; negative infinity unless that is computed.
  double opening = -infinity;
  /// In a mission: all the cycles at this point, with counts for one of the mission's cycles.
  std::shared_ptr<const Spectrum> spectrum;
  /// As in `Cycle`.
  double size = infinity, temperature = 0;

  std::optional<double> computed_opening() const { return opening > -infinity ? std::optional(opening) : std::nullopt; }
  /// All but `k_max`.
  auto shape() const { return std::tuple(is_reversed, ratio, other_share, opening, spectrum, size, temperature); }
};

/// K = (K1, K2, K3) along one front at one extreme of the load. Values under `noise` are round-off.
struct FrontLoad {
  std::vector<Vec> k;
  double noise = 0;
};

/// The cycle at each point, from K at the highest and at the lowest factor on the loads. Where both open the crack
/// about as much, as in reversed torsion, the whole front follows one of them.
std::vector<PointCycle> front_cycle(const FrontLoad &highest, const FrontLoad &lowest, double poisson);

/// The equivalent K, or 0 where the crack is shut.
double opening_k(const Vec &k, double poisson);

/// The kink toward the largest hoop stress. Tearing counts as opening, by the principal stress of the two, so that the
/// angle does not leap from -70 to 70 degrees where K2 changes its sign on a sheared front.
double growth_angle(const Vec &k);

} // namespace fissura
