#include "fracture/loading/rainflow.h"

#include "base/assertions.h"

#include <algorithm>
#include <cmath>

namespace fissura {
namespace {

/// Calls `found` with each cycle.
template <typename Visitor>
void count_cycles(const std::vector<double> &history, const Visitor &found) {
  if (history.empty())
    return;
  struct Turn {
    double value;
    std::size_t place;
  };
  const std::size_t top = std::max_element(history.begin(), history.end()) - history.begin();
  std::vector<Turn> turns;
  for (std::size_t i = top; i <= top + history.size(); ++i) {
    const std::size_t n = turns.size(), place = i < history.size() ? i : i - history.size();
    const double value = history[place];
    if (n >= 2 && (value - turns[n - 1].value) * (turns[n - 1].value - turns[n - 2].value) >= 0)
      turns.back() = {value, place};
    else if (n == 0 || value != turns.back().value)
      turns.push_back({value, place});
  }

  // Peaks have even numbers.
  std::vector<std::size_t> open;
  const auto range = [&](std::size_t a, std::size_t b) { return std::abs(turns[a].value - turns[b].value); };
  for (std::size_t t = 0; t < turns.size(); ++t) {
    for (std::size_t n = open.size(); n >= 2 && range(t, open[n - 1]) >= range(open[n - 1], open[n - 2]); n -= 2) {
      const std::size_t peak = open[open[n - 1] % 2 == 0 ? n - 1 : n - 2], valley = open[n - 1] + open[n - 2] - peak;
      found(OrderedCycle{turns[valley].place, turns[peak].place, turns[peak > 0 ? peak - 1 : turns.size() - 2].place});
      open.resize(n - 2);
    }
    open.push_back(t);
  }
  // From the highest peak round to itself, every cycle closes.
  FISSURA_ASSERT_COSTLY(open.size() == 1);
}

} // namespace

std::vector<LoadCycle> rainflow(std::vector<double> history) {
  std::vector<LoadCycle> cycles;
  count_cycles(history, [&](const OrderedCycle &cycle) {
    cycles.push_back({history[cycle.low], history[cycle.high]});
  });
  return cycles;
}

std::vector<OrderedCycle> ordered_rainflow(const std::vector<double> &history) {
  std::vector<OrderedCycle> cycles;
  count_cycles(history, [&](const OrderedCycle &cycle) { cycles.push_back(cycle); });
  std::sort(cycles.begin(), cycles.end(), [](const OrderedCycle &a, const OrderedCycle &b) { return a.high < b.high; });
  return cycles;
}

} // namespace fissura
