#pragma once

#include "fracture/fatigue/life_integrator.h"

namespace fissura {

/// Sizes advances so that the life and the fronts' shapes meet a tolerance.
class StepControl {
public:
  /// For the advance that starts from `state`, in which some point grows. `proposed` is the `fitting_length` of the
  /// last one, or 0.
  StepControl(const LifeState &state, double proposed, const RateLaw &law, double tolerance, unsigned dim);

  /// What was proposed, as far as the cracks' sizes and ligaments allow.
  double length() const;
  /// Errors of K, which no shorter advance removes, must not stall growth: errors never shorten one below this.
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
  /// Lengths go as the root of the tolerance, since errors go as their square.
  const double scale;
};

} // namespace fissura
