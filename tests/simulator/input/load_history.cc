#include "simulator/input/load_history.h"
#include "base/errors.h"
#include "tests/helpers.h"

using Catch::Contains;

TEST_CASE("A history's dialect and columns are decided from the whole table") {
  // The cycles in all, the lowest factor and the highest.
  const auto [text, n, low, high] = GENERATE(table<std::string, double, double, double>({
      {"0\n0,5\n1\n0,25\n", 1, 0, 1},
      {"factor\n0,0\n1,5\n0,2\n", 1, 0, 1.5},
      {"0,0\n1,100\n2,20\n3,80\n", 2, 0, 100},
      {"0,0 0,5\n0,1 1,5\n0,2 -1\n", 1, -1, 1.5},
      {"t\tP\n0\t0,5\n1\t1,250\n", 1, 0.5, 1.25},
      {"t;P\n0;1.000,5\n1;12.000,0\n", 1, 1000.5, 12000},
      {"t,P\n0,\"1,000.5\"\n1,2\n", 1, 2, 1000.5},
      {"sep=;\nt;P\n0;0\n1;2\n", 1, 0, 2},
      {"Specimen,7\nRate,5\n\nTime,Displacement,Force\ns,mm,kN\n0,0,1\n1,9,4\n\nTime,Displacement,Force\ns,mm,kN\n2,0,"
       "2\n3,9,3\n",
       2, 1, 4},
      {"Date,Load\n2024-01-01 10:00:00,1\n2024-01-01 10:00:01,3\nEnd of data\n", 1, 1, 3},
      {"Cycle,Force\n1,0\n1,5\n2,0\n2,4\n3,0\n3,4\n", 3, 0, 5},
      {"max,min,n\n5,1,10\n4,2,0.5\n", 10.5, 1, 5},
      {"Cycles,Peak load (kN),Valley load (N)\n1,5,1000\n2,5,1000\n3,6,2000\n", 3, 1, 6},
      {"Smax,R,cycles\n100,0.1,1e3\n50,-1,10\n", 1010, -50, 100},
      {"amplitude mean\n2 1\n1 1\n", 2, -1, 3},
      {"1.0 0.1 100\n0.8 0.2 5\n0.9 0.0 1\n", 106, 0, 1},
      {"1 2\n1.0 0.1 100\n0.8 0.2 5\n", 105, 0.1, 1},
  }));
  CAPTURE(text);
  const LoadHistory history = parse_load_history(text, "h", {});
  CHECK(std::accumulate(history.counts.begin(), history.counts.end(), 0.) == n);
  double lowest = infinity, highest = -infinity;
  for (const LoadCycle &cycle : history.cycles) {
    lowest = std::min(lowest, cycle.low);
    highest = std::max(highest, cycle.high);
  }
  CHECK(lowest == Approx(low));
  CHECK(highest == Approx(high));
}

TEST_CASE("A history that can be read in two ways is refused") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"100,0\n80,20\n60,10\n", "Add a header row"},
      {"t\tP\n0\t1,250\n1\t980\n", "thousands"},
      {"t;P\n0;1.250\n1;980\n", "thousands"},
      {"t;P\n0;1.5\n1;2,5\n", "both decimal points and decimal commas"},
      {"P\n0\n#DIV/0!\n1\n", "h:3"},
      {"P\n0\n1\n#####\n0\n", "h:4"},
      {"P\n0\nabc\n1\n", "h:3"},
      {"t,P\n0,0\n1,\n2,1\n", "h:3"},
      {"t,P\n0,0\n1,5\n2,1\nTotal,6\n", "h:5"},
      {"factor,cycles\n1,10\n0.5,1000\n", "one factor does not fix a cycle"},
      {"range,count\n1,10\n", "alone"},
      {"max,min\n1,2\n", "h:2"},
      {"max [kN],min [MPa]\n2,1\n", "cannot be converted"},
      {"1 2\n1.0 0.1 100\n", "cut short"},
  }));
  CAPTURE(text);
  CHECK_THROWS_WITH(parse_load_history(text, "h", {}), Contains(message));
}
