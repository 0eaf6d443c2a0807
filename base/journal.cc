#include "base/journal.h"

#include "base/heartbeat.h"
#include "base/sets.h"

#include <fmt/format.h>

#include <unistd.h>

#include <utility>

namespace fissura {

std::string Life::sentence() const {
  const std::string count =
      fmt::format("{:.6g} cycles", cycles) + (blocks != cycles ? fmt::format(" ({:.6g} blocks)", blocks) : "");
  const std::string error =
      relative_error > 0 ? fmt::format(", with an estimated error of {:.2g} %", 100 * relative_error) : "";
  if (is_arrested)
    return cycles > 0 ? "Life: unlimited. The cracks grow for " + count + ", and then no more."
                      : "Life: unlimited. No crack grows.";
  return is_complete ? "Life: " + count + error + "."
                     : "Life: incomplete, since growth was cut short. It is longer than " + count + error + ".";
}

Journal::Journal(const Communicator &communicator) {
  if (communicator.rank == 0) // Open MPI gives each rank a terminal, wherever its own output goes
    console = std::make_shared<Heartbeat>(isatty(STDOUT_FILENO) != 0 && std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr);
}

double Journal::elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::string Journal::enter(const std::string &name) {
  const double now = elapsed();
  seconds[phase] += now - std::exchange(phase_start, now);
  if (console)
    console->set_phase(name == "other" ? "working" : name);
  return std::exchange(phase, name);
}

void Journal::say(const std::string &line) {
  if (console)
    console->print(line);
}

void Journal::warn(const std::string &warning) {
  if (contains(warnings, warning))
    return;
  warnings.push_back(warning);
  say("Warning: " + warning);
}

void Journal::keep(const AuditCheck &check) {
  const auto kept = std::find_if(audit.begin(), audit.end(), [&](const AuditCheck &c) { return c.name == check.name; });
  if (kept == audit.end())
    audit.push_back(check);
  else if (check.is_worse_than(*kept))
    *kept = check;
}

void Journal::record(const AuditCheck &check) {
  keep(check);
  if (!check.passed())
    warn(check.finding);
}

void Journal::require(const std::vector<AuditCheck> &checks) {
  for (const AuditCheck &check : checks)
    keep(check);
  for (const AuditCheck &check : checks)
    if (!check.passed())
      throw ComputationError(check.finding);
}

std::string Journal::time_left(unsigned done, unsigned total) {
  if (first_item_start < 0) {
    first_item_start = elapsed();
    first_item = done;
  }
  if (done <= first_item || total <= done)
    return "";
  const double left = (elapsed() - first_item_start) / (done - first_item) * (total - done);
  return left < 1     ? ""
         : left < 120 ? fmt::format(", about {:.0f} s left", left)
                      : fmt::format(", about {:.0f} min left", left / 60);
}

void Journal::begin(const std::string &item, unsigned done, unsigned total) { say(item + time_left(done, total)); }

void Journal::update(const std::string &detail) {
  if (console)
    console->set_detail(detail);
}

} // namespace fissura
