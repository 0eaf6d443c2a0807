#include "base/lanes.h"

#include <cstdlib>

namespace fissura {

bool has_wide_registers() {
#if defined(__x86_64__)
  static const bool has =
      __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && std::getenv("FISSURA_NO_AVX") == nullptr;
  return has;
#else
  return false;
#endif
}

} // namespace fissura
