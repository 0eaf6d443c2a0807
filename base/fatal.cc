#include "base/mpi_session.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <new>

extern "C" void dpotrf_(const char *, const int *, double *, const int *, int *, std::size_t);

// Nothing here may allocate.
namespace fissura {
namespace {

int own_rank = 0, n_ranks = 1;
const pid_t own_process = getpid();
constexpr double megabyte = 1 << 20;
const char *const remedy =
    "Use more nodes, a coarser mesh, or 'Type = iterative' in the Solver; --validate estimates the need.";

double megabytes_held() {
  std::array<char, 64> text{};
  const int file = open("/proc/self/statm", O_RDONLY);
  const bool is_read = read(file, text.data(), text.size() - 1) > 0;
  close(file);
  return is_read ? static_cast<double>(std::strtol(text.data(), nullptr, 10) * getpagesize()) / megabyte : 0;
}

/// In a child of `run_isolated` it throws instead.
[[noreturn]] void end_for_lack_of_memory() {
  if (getpid() != own_process)
    throw std::bad_alloc();
  std::array<char, 400> text{};
  std::snprintf(text.data(), text.size(), "the memory ran out on rank %d, which holds %.0f MB. %s", own_rank,
                megabytes_held(), remedy);
  end_all_ranks(text.data());
}

void on_crash(int signal) {
  const bool was_refused = errno == ENOMEM;
  std::signal(signal, SIG_DFL);
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  if (was_refused || megabytes_held() * megabyte > 0.9 * static_cast<double>(limit.rlim_cur))
    end_for_lack_of_memory();
  std::array<char, 400> text{};
  std::snprintf(text.data(), text.size(),
                "rank %d has failed with '%s'. That is a fault of Fissura's: please report it, "
                "with the input. What was written before is kept.",
                own_rank, strsignal(signal));
  end_all_ranks(text.data());
}

} // namespace

void end_all_ranks(const char *message) {
  std::fprintf(stderr, "Error: %s\n", message);
  if (n_ranks > 1)
    MPI_Abort(MPI_COMM_WORLD, 1);
  _exit(1);
}

void require_spare_memory() {
  constexpr std::size_t work_space = 130UL << 20U; // OpenBLAS's 128 MiB, with its margins
  void *trial = mmap(nullptr, work_space, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED)
    end_for_lack_of_memory();
  munmap(trial, work_space);
}

void reserve_blas_memory() {
  require_spare_memory();
  const int size = 1;
  double matrix = 1;
  int status = 0;
  dpotrf_("L", &size, &matrix, &size, &status, 1);
}

void catch_crashes() {
  MPI_Comm_rank(MPI_COMM_WORLD, &own_rank);
  MPI_Comm_size(MPI_COMM_WORLD, &n_ranks);
  std::set_new_handler(end_for_lack_of_memory);
  static std::array<char, 1U << 18U> spare_stack;
  const stack_t stack{spare_stack.data(), 0, spare_stack.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = on_crash;
  action.sa_flags = SA_ONSTACK;
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
    sigaction(signal, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN); // a reader of the console that goes away must not end the run
}

} // namespace fissura
