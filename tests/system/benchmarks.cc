#include "tests/system/run.h"

TEST_CASE("The quick validation cases pass their checks") {
  const std::string name = GENERATE(
      "ssnv185/a", "ssnv185/a_field", "ssnv185/b", "ssnv185/c", "ssnv185/e", "ssnv185/i", "ssnv185/j", "ssnv185/l",
      "ssnv185/m", "ssnv185/p", "ssnv185/s", "ssnv185/t", "ssnv185/u", "ssnv185/v", "ssnv185/w", "sdls120/a",
      "sdls120/b", "handbook/compact_tension", "handbook/penny_axisymmetric", "handbook/bar_axisymmetric",
      "handbook/arc", "handbook/spherical_cap_axisymmetric", "handbook/penny_sheared", "handbook/inclined_compressed",
      "handbook/inclined_growth", "handbook/paris_life", "handbook/hundredfold", "elguedj/set_coarse_n3");
  CAPTURE(name);
  CHECK_THAT(run_file("benchmarks/" + name + ".prm").ok().out, Contains("passed"));
}

TEST_CASE("SSNV511 is exact, on one rank and on three") {
  const char variant = GENERATE(range('a', 'i'));
  const unsigned ranks = GENERATE(1, 3);
  CAPTURE(variant, ranks);
  CHECK_THAT(run_file(fmt::format("benchmarks/ssnv511/{}.prm", variant), {}, ranks).ok().out, Contains("passed"));
}
