#pragma once

#include "base/communicator.h"

#include <memory>

namespace fissura {

/// Starts MPI and deal.II's libraries, and ends them.
class MpiSession {
public:
  MpiSession();
  ~MpiSession();

  /// Prints a message once and returns the status, if every rank gets here. If some never do, because the error
  /// struck only others, it prints the message and aborts them all with that status rather than hang.
  int fail(const std::string &message, int status) const;
  /// Only the second half of that: it returns, with nothing printed, if every rank gets here.
  static void end_unless_all_fail(const std::string &message, int status);

private:
  struct Libraries;
  std::unique_ptr<Libraries> libraries;
  /// A communicator apart from the run's, on which other ranks may still be waiting.
  static inline MPI_Comm failures = MPI_COMM_NULL;
};

/// Prints "Error: " and the message, and ends every rank with status 1 at once. This is for a fault of one rank alone:
/// unwinding would run collective destructors, for which the others do not wait. Result files are whole at all times.
[[noreturn]] void end_all_ranks(const char *message);

/// Ends the run if even the smallest model would lack memory.
void require_spare_memory();

/// OpenBLAS allocates its work space at its first call, and retries for ever if that fails. This makes that call now,
/// or ends the run for lack of memory. Call it after `catch_crashes`.
void reserve_blas_memory();

/// Turns later crashes and failed allocations into a message and status 1. Call it after MPI has started.
void catch_crashes();

} // namespace fissura
