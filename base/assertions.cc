#include "base/assertions.h"

#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>

namespace fissura {

const bool checks_all_assertions = std::getenv("FISSURA_ALL_ASSERTIONS") != nullptr;

void fail_assertion(const char *condition, const char *file, int line) {
  throw Bug(fmt::format(
      "this is a bug in Fissura {}, and no fault of the input: '{}' does not hold at {}:{}. Please send its "
      "maintainers this message, the parameter file with the files that it names, and the number of ranks.",
      FISSURA_VERSION, condition, std::filesystem::path(file).filename().string(), line));
}

} // namespace fissura
