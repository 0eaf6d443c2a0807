#pragma once

namespace fissura {

/// Prints "Error: " and the message, and ends every rank with status 1 at once. This is for a fault of one rank alone:
/// unwinding would run collective destructors, for which the others do not wait. Result files are whole at all times.
[[noreturn]] void end_all_ranks(const char *message);

/// OpenBLAS allocates its work space at its first call, and retries for ever if that fails. This makes that call now,
/// or ends the run for lack of memory. Call it after `catch_crashes`.
void reserve_blas_memory();

/// Turns later crashes and failed allocations into a message and status 1. Call it after MPI has started.
void catch_crashes();

} // namespace fissura
