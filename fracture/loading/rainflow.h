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

/// A cycle by its places in a history.
struct OrderedCycle {
  std::size_t low, high;
  /// The valley that comes just before the peak. Rainflow counting may pair the peak with another.
  std::size_t valley_before;
};

/// The same cycles as `rainflow` gives, in the order of their peaks.
std::vector<OrderedCycle> ordered_rainflow(const std::vector<double> &history);

} // namespace fissura
