#pragma once

#include "fracture/fatigue/life_integrator.h"

namespace fissura {

/// Late in a life, an advance may be as far off as one that takes this share of the cycles so far.
constexpr double least_life_share = 0.05;

/// Sizes advances so that the life and the fronts' shapes meet a tolerance.
class StepControl {
public:
  /// For the advance from `state`, in which some point grows. `proposed` is the last advance's `fitting_length`, or 0.
  StepControl(const LifeState &state, double proposed, const RateLaw &law, double tolerance, unsigned dim);

  /// The proposed length, as far as the cracks' sizes and ligaments allow.
  double length() const;
  /// Errors never shorten an advance below this: shortening does not remove errors of K, and must not stall growth.
  double shortest() const;

  /// Whether an advance is too far off to be kept.
  bool rejects(double length, const GrowthStep::Correction &correction) const;
  /// The length that would just meet the tolerance.
  double fitting_length(double length, const GrowthStep::Correction &correction) const;
  /// Whether so many cycles may be left out, or counted too many.
  bool can_neglect(double cycles) const;

private:
  double life_excess(const GrowthStep::Correction &correction) const;

  const LifeState &state;
  const double proposed, tolerance;
  const unsigned dim;
  /// The advance at which a front would grow by its own size, and the longest that ligaments, kinks and twists allow.
  double size = infinity, room = infinity;
  /// The same as `size`, for the length of a 3D front.
  double width = infinity;
  /// Lengths go as the root of the tolerance, since errors go as their square.
  const double scale;
};

} // namespace fissura
