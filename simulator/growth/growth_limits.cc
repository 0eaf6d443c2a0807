#include "simulator/growth/growth_limits.h"

#include <fmt/format.h>

namespace fissura {

unsigned GrowthLimits::last_advance() const {
  const bool has_end = std::min({toughness, cycles, extension}) < infinity || stops_at_break_through;
  return advances.value_or(has_end ? most_advances : default_advances);
}

std::string GrowthLimits::reached(const GrowthState &state) const {
  if (state.cycles >= (1 - 1e-9) * cycles)
    return fmt::format("cycles: the maximum of {:.6g} is reached", cycles);
  for (const GrowingFront &front : state.fronts)
    if (front.extension >= (1 - 1e-3) * extension)
      return fmt::format("extension: the maximum of {:.6g} is reached", extension);
  return state.advance > last_advance() ? fmt::format("advances: all {} were made", last_advance()) : "";
}

std::string GrowthLimits::physical_end(const std::vector<GrowingFront> &fronts,
                                       const std::function<double(const PointCycle &)> &rate) const {
  double fastest = 0;
  for (const GrowingFront &front : fronts)
    for (const Station &station : front.stations)
      fastest = std::max(fastest, rate(station.cycle));
  if (const double k = largest_k(fronts); k >= toughness || std::isinf(fastest))
    return fmt::format("toughness: K has reached {:.6g}", k);
  return fastest == 0 ? "arrest: no point of any front grows" : "";
}

} // namespace fissura
