#pragma once

#include "simulator/closure/wake.h"
#include "simulator/growth/cyclic_load.h"
#include "simulator/growth/growth_limits.h"
#include "simulator/growth/peak.h"

namespace fissura {

/// All that an analysis decides about how its cracks grow.
struct GrowthRules {
  /// The Analysis block, for messages.
  const Parameters &parameters;
  PeakOptions peak;
  std::function<Drive(const PointCycle &)> drive;
  GrowthLimits limits;
  std::optional<double> increment, life_tolerance;
  /// Set if closure is computed.
  std::optional<WakeOptions> wake;
  /// Whether the rate is an advance per cycle.
  bool counts_cycles;
  double cycles_per_advance, cycles_per_block;
  /// Null unless cycles are counted.
  const CyclicLoad *load = nullptr;

  bool is_sized_by_error() const { return life_tolerance && !wake && !increment; }

  /// Between solves K is extrapolated, and a law that has no value there is taken to have run away.
  double rate(const PointCycle &cycle) const {
    const double value = drive(cycle).rate;
    return value >= 0 ? value : infinity;
  }
};

} // namespace fissura
