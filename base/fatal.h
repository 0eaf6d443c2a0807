#pragma once

#include <cstddef>

namespace [[gnu::visibility("default")]] fissura {

/// Prints "Error: " and the message, and ends every rank with status 1 at once. This is for a fault of one rank alone:
/// unwinding would run collective destructors, for which the others do not wait. Result files are whole at all times.
[[noreturn]] void end_all_ranks(const char *message);

/// For an allocation that has failed. In a child of `run_isolated`, it throws std::bad_alloc instead.
[[noreturn]] void end_for_lack_of_memory(std::size_t bytes);

/// OpenBLAS takes its work space at its first call, and tries for ever if it gets none. This makes that call now, or
/// ends the run for lack of memory. After `catch_crashes`.
void reserve_blas_memory();

/// From now on a crash, as of a C library that gets no memory, ends in a message and status 1. After MPI has started.
void catch_crashes();

} // namespace gnu::visibility("default")]]fissura
