#pragma once

#include "base/communicator.h"

#include <chrono>
#include <memory>
#include <optional>

namespace [[gnu::visibility("default")]] fissura {

class Heartbeat;

/// One of the checks that a run makes on its own geometry and results.
struct AuditCheck {
  std::string name;
  /// The value is NaN if the check could not be made.
  double value = 0, limit = 0;
  /// For the user: what is wrong and where if the check has failed, or why it was not made.
  std::string finding;

  static constexpr double not_made = std::numeric_limits<double>::quiet_NaN();
  /// The `value` for a measured misfit. A NaN misfit counts as a failed check, not as one that was not made.
  static double measured(double misfit) {
    return std::isnan(misfit) ? std::numeric_limits<double>::infinity() : misfit;
  }

  bool is_made() const { return !std::isnan(value); }
  /// A check that was not made counts as passed.
  bool passed() const { return !(value > limit); }
  /// From best to worst: passed, not made, failed. Two checks that were made compare by `value / limit`.
  bool is_worse_than(const AuditCheck &other) const {
    return is_made() && other.is_made() ? value / limit > other.value / other.limit
           : is_made()                  ? !passed()
                                        : other.is_made() && other.passed();
  }
};

/// The fatigue life so far.
struct Life {
  double cycles = 0, blocks = 0;
  /// NaN if it is not known.
  double relative_error = 0;
  /// Whether growth has come to a physical end, and whether that is arrest.
  bool is_complete = false, is_arrested = false;

  std::string sentence() const;
};

/// What a run tells its user: progress, warnings, sizes and timings. Only rank 0 prints.
class Journal {
public:
  explicit Journal(const Communicator &communicator);
  /// A journal that prints nothing, for trial solves whose warnings do not concern the results.
  Journal() = default;

  void say(const std::string &line);
  /// Prints and keeps a warning once, however often it is given.
  void warn(const std::string &warning);

  /// Keeps the worst check of each name for the audit, and warns if `check` has failed.
  void record(const AuditCheck &check);
  /// As `record`, but a failure ends the run with a ComputationError.
  void require(const std::vector<AuditCheck> &checks);

  /// Starts item `done + 1` of `total`, such as "Step 3 of 10", with an estimate of the time left unless `total` is 0.
  void begin(const std::string &item, unsigned done, unsigned total);
  /// Such as ", about 20 s left", after `done` of `total` items; empty on the first call, or if `total` is 0.
  std::string time_left(unsigned done, unsigned total);
  /// Shows progress within the item: on a terminal as a line that is overwritten, and in a log only after a silence.
  void update(const std::string &detail);

  /// While it lives, time is charged to the named phase instead of the phase that it interrupts.
  class Phase {
  public:
    Phase(Journal &journal, const std::string &name) : journal(journal), interrupted(journal.enter(name)) {}
    Phase(const Phase &) = delete;
    Phase &operator=(const Phase &) = delete;
    ~Phase() { journal.enter(interrupted); }

  private:
    Journal &journal;
    std::string interrupted;
  };

  double elapsed() const;

  std::vector<std::string> warnings;
  std::vector<AuditCheck> audit;
  std::map<std::string, double> seconds;
  std::size_t n_cells = 0, n_dofs = 0;
  unsigned linear_iterations = 0, newton_iterations = 0;
  /// Further facts for the summary, such as why growth stopped.
  std::map<std::string, std::string> notes;
  std::optional<Life> life;
  bool has_resumed = false;

private:
  std::string enter(const std::string &name);
  void keep(const AuditCheck &check);

  /// Null if the journal prints nothing.
  std::shared_ptr<Heartbeat> console;
  const std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  std::string phase = "other";
  double phase_start = 0, first_item_start = -1;
  unsigned first_item = 0;
};

} // namespace fissura
