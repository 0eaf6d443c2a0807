#pragma once

#include "simulator/growth/growth_state.h"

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

} // namespace fissura
