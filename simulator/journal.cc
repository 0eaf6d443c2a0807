#include "simulator/journal.h"

#include "enrichment/sets.h"

#include <fmt/format.h>

#include <unistd.h>

#include <iostream>
#include <utility>

namespace fissura {

Journal::Journal(const Communicator &communicator)
    : prints(communicator.rank == 0), // Open MPI gives each rank a terminal, wherever its own output goes.
      is_terminal(isatty(STDOUT_FILENO) != 0 && std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) {}

double Journal::elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::string Journal::enter(const std::string &name) {
  const double now = elapsed();
  seconds[phase] += now - std::exchange(phase_start, now);
  return std::exchange(phase, name);
}

void Journal::say(const std::string &line) {
  if (prints)
    std::cout << (std::exchange(live_line, false) ? "\r\033[K" : "") << line << std::endl;
  last_line = elapsed();
}

void Journal::warn(const std::string &warning) {
  if (contains(warnings, warning))
    return;
  warnings.push_back(warning);
  say("Warning: " + warning);
}

void Journal::begin(const std::string &item, unsigned done, unsigned total) {
  if (first_item_start < 0) {
    first_item_start = elapsed();
    first_item = done;
  }
  heading = item;
  if (done > first_item) {
    const double left = (elapsed() - first_item_start) / (done - first_item) * (total - done);
    heading +=
        left < 120 ? fmt::format(", about {:.0f} s left", left) : fmt::format(", about {:.0f} min left", left / 60);
  }
  say(heading);
}

void Journal::update(const std::string &detail) {
  if (prints && is_terminal) {
    std::cout << "\r\033[K  " << detail << std::flush;
    live_line = true;
  } else if (elapsed() > last_line + 30)
    say(heading + ": " + detail);
}

} // namespace fissura
