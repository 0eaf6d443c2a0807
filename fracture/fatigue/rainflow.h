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

} // namespace fissura
