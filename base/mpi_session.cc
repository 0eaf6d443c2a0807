#include "base/mpi_session.h"

#include <deal.II/base/mpi.h>

#include <csignal>
#include <iostream>
#include <thread>

namespace fissura {
namespace {

bool shares_one_machine() {
  const char *all = std::getenv("OMPI_COMM_WORLD_SIZE"), *here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  return all != nullptr && here != nullptr && std::string(all) == here;
}

bool started_by_launcher() {
  const std::array variables{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE", "SLURM_STEP_ID"};
  return std::any_of(variables.begin(), variables.end(), [](const char *name) { return std::getenv(name) != nullptr; });
}

} // namespace

struct MpiSession::Libraries {
  // PETSc would read Fissura's flags as its own, and would print a stack trace on a signal.
  std::string name = "fissura", option = "-no_signal_handler";
  std::array<char *, 3> arguments{name.data(), option.data(), nullptr};
  int argc = 2;
  char **argv = arguments.data();
  dealii::Utilities::MPI::MPI_InitFinalize guard{argc, argv, 1};
};

MpiSession::MpiSession() {
  // Ranks on one machine need not look for networks and devices, which takes Open MPI half a second.
  if (!started_by_launcher() || shares_one_machine()) {
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio", 0);
    setenv("OMPI_MCA_btl", started_by_launcher() ? "self,vader" : "self", 0);
  }
  if (!started_by_launcher()) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    // Runs that start and end together would make and remove the same temporary folder.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  }
  std::signal(SIGXFSZ, SIG_IGN); // a file-size limit is then an ordinary write error
  require_spare_memory();        // MPI crashes if its own start lacks memory
  libraries = std::make_unique<Libraries>();
  MPI_Comm_dup(MPI_COMM_WORLD, &failures);
}

MpiSession::~MpiSession() { MPI_Comm_free(&failures); }

int MpiSession::fail(const std::string &message, int status) const {
  end_unless_all_fail(message, status);
  if (Communicator(failures).rank == 0)
    std::cerr << "Error: " << message << std::endl;
  return status;
}

void MpiSession::end_unless_all_fail(const std::string &message, int status) {
  const Communicator communicator(failures);
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(failures, &request);
  int all_here = 0;
  for (unsigned waited = 0; all_here == 0 && waited < 1000 + 50 * std::min(communicator.rank, 100U); ++waited) {
    MPI_Test(&request, &all_here, MPI_STATUS_IGNORE);
    if (all_here == 0)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  if (all_here != 0)
    return;
  std::cerr << "Error: " << message << std::endl;
  MPI_Abort(MPI_COMM_WORLD, status);
}

} // namespace fissura
