#pragma once

#include "output/table.h"

#include <filesystem>
#include <functional>
#include <memory>

namespace [[gnu::visibility("default")]] fissura {

class Archive;
class Checkpoints;
class Journal;
class OutputDirectory;
class Solution;
struct CheckResult;
struct Model;
struct Sketch;
struct VtuGrid;

/// Everything that a run writes. All functions are collective.
class Results {
public:
  Results(const Model &model, const std::filesystem::path &folder, bool resume, Journal &journal);
  ~Results();

  /// Evaluates the Postprocess blocks, draws the solution, and brings the files up to date.
  void record(const Solution &solution, unsigned step, double time, bool is_last);
  /// The two halves of `record`. The report pictures `pictured_step`, or else the last state drawn with `is_last`.
  /// `tip_field`, if given, replaces `solution` for the plugins whose `uses_tip_field` is true.
  void tabulate(const Solution &solution, unsigned step, double time, bool is_last,
                const Solution *tip_field = nullptr);
  void draw(const Solution &solution, unsigned step, double time, bool is_last);

  /// Writes, from rank 0, one ParaView file that covers all steps, unless ParaView output is off.
  void draw_whole(const std::string &name, const std::function<VtuGrid()> &grid);

  /// Adds to one of the analysis's own tables.
  void append(const std::string &table, const std::vector<Row> &rows);

  /// Saves or restores an analysis's state through an Archive. It is called on every rank.
  using Transfer = std::function<void(Archive &)>;
  /// Call before the first of several steps. With --resume, restores the tables and `state`, and returns true.
  bool start_or_resume(const Transfer &state);
  /// Writes a checkpoint. Returns false if a signal has asked the run to stop before its last step.
  bool checkpoint(const Transfer &state, bool is_last);

  /// Tells the user what has been restored, as in "advance 3".
  void announce_resumption(const std::string &last_done) const;

  /// Writes the summary and the report, and returns the exit status. `failure` is empty if the analysis ended well.
  int finish(const std::string &failure);

  Tables tables;
  /// For the report's pictures: the step, and a name for any step's state, as in "at the peak of advance 3".
  std::optional<unsigned> pictured_step;
  std::function<std::string(unsigned step)> state_name;
  /// The results of the Check blocks, set by `finish`; empty unless the analysis has come to its end.
  std::vector<CheckResult> checks;

private:
  void write_tables();
  void compare_methods(unsigned step);

  const Model &model;
  Journal &journal;
  const bool resuming;
  const std::unique_ptr<OutputDirectory> directory;
  const std::unique_ptr<Checkpoints> checkpoints;
  /// The lines of solution.pvd.
  std::string frames;
  const std::unique_ptr<Sketch> sketch;
  bool interrupted = false;
  /// A signal that comes after a step is drawn stops the next step, so that the report has its picture.
  std::optional<bool> stops_as_drawn;
  /// A long run refreshes its report in case it is killed: at the first checkpoint after `next_report` seconds.
  double next_report = 10;
  bool is_report_due = false;
};

} // namespace fissura
