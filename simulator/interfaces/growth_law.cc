#include "simulator/interfaces/growth_law.h"
#include "base/roots.h"

namespace fissura {
namespace {

/// A threshold is looked for within this factor of the cycle's own peak, and found to a relative 1e-10.
constexpr double search_factor = 1e9;
constexpr int n_halvings = 40;

} // namespace

double GrowthLawPlugin::threshold_peak(const Cycle &cycle) const {
  const std::array surroundings{depends_on_size() ? cycle.size : 0, depends_on_temperature() ? cycle.temperature : 0};
  if (found_threshold && surroundings == searched_surroundings)
    return *found_threshold;
  const auto grows = [&](double k) { return rate({k, 0, k, cycle.size, cycle.temperature}) > 0; };
  double low = cycle.k_max / search_factor, high = cycle.k_max;
  while (!grows(high) && high < search_factor * cycle.k_max)
    high *= 2;
  low = grows(low) ? 0 : std::exp(halve(std::log(low), std::log(high), n_halvings, [&](double k) {
                                    return grows(std::exp(k));
                                  }).first);
  searched_surroundings = surroundings;
  return found_threshold.emplace(low);
}

} // namespace fissura
