#pragma once

#include "simulator/growth/growth_state.h"

namespace fissura {

/// Where growth stops.
struct GrowthLimits {
  /// The advances of an analysis that is told no end, and the most that any makes.
  static constexpr unsigned default_advances = 20, most_advances = 100000;

  std::optional<unsigned> advances;
  double toughness = infinity, extension = infinity, cycles = infinity;
  bool stops_at_break_through = false;

  unsigned last_advance() const;
  /// Which limit cuts the growth short at this state, if any.
  Stop reached(const GrowthState &state) const;
};

} // namespace fissura
