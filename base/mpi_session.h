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

private:
  struct Libraries;
  std::unique_ptr<Libraries> libraries;
  /// A communicator apart from the run's, on which other ranks may still be waiting.
  MPI_Comm failures = MPI_COMM_NULL;
};

} // namespace fissura
