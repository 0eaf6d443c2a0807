#include "input/tables/load_history.h"
#include "base/errors.h"
#include "base/text.h"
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
      {"max,min,count\n1.5,0.1,\"4,000\"\n", 4000, 0.1, 1.5},
      {"max;min;count\n1,5;0,1;1.200.000\n", 1.2e6, 0.1, 1.5},
      {"sep=;\nt;P\n0;0\n1;2\n", 1, 0, 2},
      {"Specimen,7\nRate,5\n\nTime,Displacement,Force\ns,mm,kN\n0,0,1\n1,9,4\n\nTime,Displacement,Force\ns,mm,kN\n2,0,"
       "2\n3,9,3\n",
       2, 1, 4},
      {"Date,Load\n2024-01-01 10:00:00,1\n2024-01-01 10:00:01,3\nEnd of data\n", 1, 1, 3},
      {"Cycle,Force\n1,0\n1,5\n2,0\n2,4\n3,0\n3,4\n", 3, 0, 5},
      {"max,min,n\n5,1,10\n4,2,0.5\n", 10.5, 1, 5},
      {"Cycles,Peak load (kN),Valley load (kN)\n1,5,1\n2,5,1\n3,6,2\n4,6,2\n5,6,2\n", 5, 1, 6},
      {"Range/2,Mean,Cycles\n45,55,5\n", 5, 10, 100},
      {"Double amplitude,Mean,Cycles\n90,55,5\n", 5, 10, 100},
      {"Smax,Smin,Half cycles\n100,10,10\n80,20,100\n", 55, 10, 100},
      {"Range,Mean,Type\n90,55,half\n60,50,full\n", 1.5, 10, 100},
      {"Smax,Smin,Cycles [10^3]\n100,10,5\n", 5000, 10, 100},
      {"Smax,Smin,Cycles (millions)\n100,10,2\n", 2e6, 10, 100},
      {"Segment,Max,Min,Cycles\nTaxi,100,10,5\nTotal reverse thrust,80,20,50\n", 55, 10, 100},
      {"t,P\n0,0\n1,5\n2,1\nTotal,6\n", 1, 0, 5},
      {"Count,Range,Mean,Start,End\n0.5,4,2,1,3\n1,2,2,3,8\n", 1.5, 0, 4},
      {"Step Cycles S0(t1) S0(t2) S1(t1) S1(t2)\n1 10 0 8 0 0\n2 5 6 -2 0 0\n", 15, -2, 8},
      {"max (% DLL),min (% DLL),count\n70,10,4\n", 4, 0.1, 0.7},
      {"max;min;count\n70 %;10 %;4\n50,5 %;0;1\nTotal cycles: 5\n", 5, 0, 0.7},
      {"Date,Load\n03/01/2024 1:00 pm,2\n03/01/2024 9:00 am,1\n03/01/2024 2:00 pm,3\n03/01/2024 10:00 am,4\n", 2, 1, 4},
      {"Flight 1\nt,P\n0,0\n1,5\nFlight 2\nt,P\n0,1\n1,4\n", 2, 0, 5},
      {"3\n5 1 10\n4 2 1\n3 0 7\n", 18, 0, 5},
      {"0 2\n\n1.0 0.1 1\n\n0.8 0.2 1\n", 2, 0.1, 1},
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
      {"max,min\n2,1\nTBD,TBD\n3,1\n", "h:3"},
      {"P\n0\nabc\n1\n", "h:3"},
      {"t,P\n0,0\n1,\n2,1\n", "h:3"},
      {"t,P\n0,0\n1,5\n2,1\nTotal,9\n", "h:5"},
      {"max,min,Gain\n2,1,5\n", "Ignored columns = Gain"},
      {"max,min,count\n2,1,\n", "missing in 'count'"},
      {"max,min,count\n2,1,5x\n3,1,7x\n", "not a number"},
      {"max,min,Frequency\n2,1,10\n3,1,10\n", "Columns = count: Frequency"},
      {"max,min,range\n2,1,1\n3,1,1\n", "h:3"},
      {"max,min\n2,1,5\n3,1,7\n", "header has 2 names"},
      {"max,min\n70%,10%\n60,10%\n", "percent sign"},
      {"max [kN],min [N]\n2,1\n", "'Units'"},
      {"t,P\n0,0\n1,5\n0,1\n1,4\n", "Ignored columns = t"},
      {"Part 1\nt,P\n0,0\n1,5\n4,1\n\nPart 2\nt,P\n3,1\n5,4\n", "Ignored columns = t"},
      {"Scale factor: 100\nmax,min\n2,1\n", "h:1"},
      {"Taxi\nmax,min\n2,1\nCruise, 40 times\nmax,min\n3,1\n", "h:4"},
      {"max,min\n2,1\nmin,max\n1,3\n", "h:3"},
      {"5,1\nmax,min\n2,1\n", "h:1"},
      {"factor,cycles\n1,10\n0.5,1000\n", "one factor does not fix a cycle"},
      {"range,count\n1,10\n", "alone"},
      {"max,min\n1,2\n", "h:2"},
      {"max [kN],min [MPa]\n2,1\n", "cannot be converted"},
      {"1 2\n1.0 0.1 100\n", "cut short"},
      {"Cycles,Peak,Valley\n1,5,1\n2,5,1\n3,6,2\n", "may number the cycles of a test"},
      {"Smax,Smin,Cumulative cycles\n100,10,5\n80,20,55\n", "not the count of each row's own cycles"},
      {"Max,Min,Cycles to failure\n100,10,5000\n80,20,50000\n", "not the count of each row's own cycles"},
  }));
  CAPTURE(text);
  CHECK_THROWS_WITH(parse_load_history(text, "h", {}), Contains(message));
}

TEST_CASE("Columns and Ignored columns say what headings do not") {
  const auto [text, columns, ignored] = GENERATE(table<std::string, std::string, std::string>({
      {"a,b,c,d\n9,1,5,2\n", "a, b, c", ""},
      {"a,b,c,d\n5,1,9,2\n", "count: a, minimum = 2, maximum: c", ""},
      {"n,mean,range,d\n5,5,8,2\n", "range, mean, n", ""},
      {"5,1,9\n", "count, minimum, maximum", ""},
      {"max,min,Gain,d\n9,1,5,2\n", "count: Gain", ""},
      {"max,min,count,d\n9,1,5,2\n", "", "d"},
  }));
  CAPTURE(text);
  const LoadHistory history = parse_load_history(text, "h", {split(columns, ','), split(ignored, ',')});
  CHECK(history.counts == std::vector{5.});
  CHECK((history.cycles.at(0).low == 1 && history.cycles.at(0).high == 9));
}

TEST_CASE("A unit counts wherever the table states it") {
  const auto [text, high] = GENERATE(table<std::string, double>({
      {"All stresses in ksi\nmax,min\n2,1\n", 2 * 6.894757},
      {"Wing root spectrum (ksi)\nmax,min\n2,1\n", 2 * 6.894757},
      {"max,min\n2,1\n# loads in kN\n", 2000},
      {"max,min,Unit\n2,1,kN\n", 2000},
      {"max (10^3 N),min (10^3 N)\n2,1\n", 2000},
      {"max (mN),min (mN)\n2,1\n", 0.002},
      {"max (MN),min (MN)\n2,1\n", 2e6},
  }));
  CAPTURE(text);
  TableOptions options;
  options.units = &UnitSystem::all()[0];
  CHECK(parse_load_history(text, "h", options).cycles.at(0).high == Approx(high));
}
