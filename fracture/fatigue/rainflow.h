#pragma once

#include <vector>

namespace fissura {

/// A load cycle, as factors on the loads.
struct LoadCycle {
  double low, high;
};

/// The cycles of a history that repeats, by rainflow counting from its highest peak (ASTM E1049, section 5.4.5),
/// which leaves no half cycles.
std::vector<LoadCycle> rainflow(std::vector<double> history);

/// Some like cycles in their place in a history.
struct OrderedCycle {
  double low, high;
  /// The valley that comes just before the peak. Rainflow counting may pair the peak with another.
  double valley_before;
  /// The number of cycles from the start of the history to the last of these.
  double end;
};

/// The same cycles as `rainflow` gives, in the order of their peaks.
std::vector<OrderedCycle> ordered_rainflow(std::vector<double> history);

} // namespace fissura
