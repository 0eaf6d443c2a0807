#include "fracture/fatigue/rainflow.h"

#include <algorithm>
#include <cmath>

namespace fissura {

std::vector<LoadCycle> rainflow(std::vector<double> history) {
  std::vector<LoadCycle> cycles;
  if (history.empty())
    return cycles;
  std::rotate(history.begin(), std::max_element(history.begin(), history.end()), history.end());
  history.push_back(history[0]);

  std::vector<double> turns;
  for (const double value : history) {
    const std::size_t n = turns.size();
    if (n >= 2 && (value - turns[n - 1]) * (turns[n - 1] - turns[n - 2]) >= 0)
      turns.back() = value;
    else if (n == 0 || value != turns.back())
      turns.push_back(value);
  }

  std::vector<double> open;
  for (const double turn : turns) {
    for (std::size_t n = open.size(); n >= 2 && std::abs(turn - open[n - 1]) >= std::abs(open[n - 1] - open[n - 2]);
         n -= 2) {
      cycles.push_back({std::min(open[n - 1], open[n - 2]), std::max(open[n - 1], open[n - 2])});
      open.resize(n - 2);
    }
    open.push_back(turn);
  }
  return cycles;
}

} // namespace fissura
