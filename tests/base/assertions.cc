#include "base/assertions.h"
#include "base/communicator.h"
#include "tests/helpers.h"

TEST_CASE("An assertion that fails on one rank is reported as our bug on all", "[parallel]") {
  const Communicator communicator = world();
  const auto work = [&] { communicator.together([&] { FISSURA_ASSERT(communicator.rank + 1 < communicator.size); }); };
  CHECK_THROWS_AS(work(), Bug);
  CHECK_THROWS_WITH(work(), Catch::Contains("bug in Fissura") && Catch::Contains("assertions.cc:"));
}
