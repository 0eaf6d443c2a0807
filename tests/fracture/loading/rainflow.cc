#include "fracture/loading/rainflow.h"
#include "tests/helpers.h"

TEST_CASE("Rainflow counting gives the cycles of the example in ASTM E1049") {
  std::multiset<double> ranges;
  for (const LoadCycle &cycle : rainflow({-2, 1, -3, 5, -1, 3, -4, 4, -2}))
    ranges.insert(cycle.high - cycle.low);
  CHECK(ranges == std::multiset<double>{3, 4, 7, 9});
}

TEST_CASE("The cycles of a repeating history add up to half of its travel") {
  CHECK(rc::check([](const std::vector<short> &values) {
    double travel = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
      travel += std::abs(values[i] - values[(i + 1) % values.size()]);
    for (const LoadCycle &cycle : rainflow({values.begin(), values.end()}))
      travel -= 2 * (cycle.high - cycle.low);
    RC_ASSERT(travel == 0.);
  }));
}

TEST_CASE("In order, the cycles are the same, and each knows the valley before its peak") {
  std::vector<std::array<double, 3>> found;
  const std::vector<double> history{-2, 1, -3, 5, -1, 3, -4, 4, -2};
  for (const OrderedCycle &cycle : ordered_rainflow(history))
    found.push_back({history[cycle.low], history[cycle.high], history[cycle.valley_before]});
  CHECK(found == std::vector<std::array<double, 3>>{{-2, 1, -2}, {-4, 5, -3}, {-1, 3, -1}, {-3, 4, -4}});
}
