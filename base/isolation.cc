#include "base/isolation.h"

#include "base/errors.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>

namespace fissura {
namespace {

namespace fs = std::filesystem;

/// The last byte of the child's answer.
constexpr char done = 'd', bad_input = 'i', failed = 'f', no_memory = 'm';

ComputationError no_scratch() {
  const char *folder = std::getenv("TMPDIR");
  return ComputationError{std::string("no temporary file can be written in ") + (folder != nullptr ? folder : "/tmp") +
                          ". Set TMPDIR."};
}

[[noreturn]] void work_as_child(const std::function<std::string()> &work, const fs::path &scratch, int answer) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
    std::signal(signal, SIG_DFL);
  const int sink = open("/dev/null", O_WRONLY);
  dup2(sink, STDOUT_FILENO);
  dup2(sink, STDERR_FILENO);
  setenv("TMPDIR", scratch.c_str(), 1);
  std::string bytes;
  try {
    bytes = work();
    bytes += done;
  } catch (const InputError &error) {
    bytes = std::string(error.what()) + bad_input;
  } catch (const ComputationError &error) {
    bytes = std::string(error.what()) + failed;
  } catch (const std::bad_alloc &) {
    bytes = no_memory;
  } catch (...) {
    _exit(1);
  }
  for (std::size_t sent = 0; sent < bytes.size();) {
    const ssize_t count = write(answer, bytes.data() + sent, bytes.size() - sent);
    if (count < 0 && errno != EINTR)
      _exit(1);
    sent += std::max<ssize_t>(count, 0);
  }
  _exit(0);
}

} // namespace

ScratchFolder::ScratchFolder() {
  std::error_code error;
  std::string pattern = (fs::temp_directory_path(error) / "fissura-XXXXXX").string();
  if (error || mkdtemp(pattern.data()) == nullptr)
    throw no_scratch();
  path = fs::absolute(pattern);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

fs::path ScratchFolder::write(const fs::path &name, const std::string &content) const {
  if (!(std::ofstream(path / name, std::ios::binary) << content << std::flush))
    throw no_scratch();
  return path / name;
}

std::optional<std::string> run_isolated(const std::function<std::string()> &work) {
  const ScratchFolder scratch;
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    return work();
  const pid_t child = fork();
  if (child == 0)
    work_as_child(work, scratch.path, ends[1]);
  close(ends[1]);
  std::string bytes;
  std::array<char, 1U << 16U> buffer{};
  for (ssize_t count = 0; (count = read(ends[0], buffer.data(), buffer.size())) > 0 || (count < 0 && errno == EINTR);)
    bytes.append(buffer.data(), std::max<ssize_t>(count, 0));
  close(ends[0]);
  if (child < 0)
    return work();
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR)
    continue;
  if ((WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) || bytes == std::string(1, no_memory))
    throw OutOfMemory("while the input was read");
  if (status != 0 || bytes.empty())
    return {};
  const char outcome = bytes.back();
  bytes.pop_back();
  if (outcome == bad_input)
    throw InputError(bytes);
  if (outcome == failed)
    throw ComputationError(bytes);
  return bytes;
}

} // namespace fissura
