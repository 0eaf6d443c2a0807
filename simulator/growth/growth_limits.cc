#include "simulator/growth/growth_rules.h"

#include <fmt/format.h>

namespace fissura {

unsigned GrowthLimits::last_advance() const {
  const bool has_end = std::min({toughness, cycles, extension}) < infinity || stops_at_break_through;
  return advances.value_or(has_end ? most_advances : default_advances);
}

Stop GrowthLimits::reached(const GrowthState &state) const {
  if (state.cycles >= (1 - 1e-9) * cycles)
    return {Stop::cycles, fmt::format("the maximum of {:.6g} is reached", cycles)};
  for (const GrowingFront &front : state.fronts)
    if (front.extension >= (1 - 1e-3) * extension)
      return {Stop::extension, fmt::format("the maximum of {:.6g} is reached", extension)};
  return state.advance > last_advance() ? Stop{Stop::advances, fmt::format("all {} were made", last_advance())}
                                        : Stop();
}

} // namespace fissura
