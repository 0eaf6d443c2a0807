#pragma once

#include "simulator/closure/wake.h"
#include "simulator/growth/cyclic_load.h"
#include "simulator/growth/growth_state.h"
#include "simulator/growth/peak.h"

namespace fissura {

/// Where growth stops.
struct GrowthLimits {
  /// The number of advances if no end is given, and the most that any analysis makes.
  static constexpr unsigned default_advances = 20, most_advances = 100000;

  std::optional<unsigned> advances;
  double toughness = infinity, extension = infinity, cycles = infinity;
  bool stops_at_break_through = false;

  unsigned last_advance() const;
  /// Which limit cuts the growth short at this state, if any.
  Stop reached(const GrowthState &state) const;
};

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
