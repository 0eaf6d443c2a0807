#include "base/roots.h"
#include "tests/helpers.h"

TEST_CASE("A root is found between its bounds, also if they are the same number") {
  const double width = GENERATE(1., 0.);
  double last = 0;
  find_root(2 + width, 2 - width, 2 + width, [&](double x) {
    last = x;
    return std::pair(x * x * x - 8, 3 * x * x);
  });
  CHECK(last == Approx(2).epsilon(1e-14));
}
