#pragma once

namespace [[gnu::visibility("default")]] fissura {

/// The whole program. Returns the exit status: 0 done, 1 the computation failed, 2 bad input, 3 a Check failed.
int run_program(int argc, char **argv);

} // namespace fissura
