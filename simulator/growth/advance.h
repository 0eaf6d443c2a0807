#pragma once

#include "simulator/growth/growth_rules.h"
#include "simulator/growth/step_control.h"

namespace fissura {

struct AdvanceOptions {
  PeakOptions peak;
  RateLaw law;
  /// A limit on the length is that of an advance that is not sized by its errors.
  StepLimits limits;
  /// No front goes further than this in all, and this advance no further than that.
  double extension = infinity, longest = infinity;
  double tolerance = 0.02;
  bool is_sized_by_error = false;
  /// The fronts follow a path that was planned, so each advance is made just once.
  bool follows_plan = false;
  bool stops_at_break_through = false;
  /// Set with a Retardation.
  std::optional<LoadOrder> order;
};

/// Those of the advance from this state. They refer to `rules`.
AdvanceOptions advance_options(const GrowthRules &rules, const GrowthState &state);

/// Why there can be no growth in this space; empty if there can.
std::string end_of_growth(const Space &space, bool has_more_fragments);

/// One advance from a solved state: it moves the fronts and solves, again if it must, until the result can be kept.
class Advance {
public:
  /// `solved` may give the state's cracks as they were solved, which are else shaped again.
  Advance(const Model &model, const AdvanceOptions &options, GrowthState &state, Journal &journal,
          std::optional<CrackSet> solved = {});

  /// Gives nothing if growth ends instead, and then sets the state's `end`. Collective.
  std::unique_ptr<Peak> make();

  /// Brings the state up to the fronts of that solve, which may have got their openings since, and counts the cycles.
  void keep(Peak &peak);

  double length() const { return move.length; }
  /// Whether a ligament broke, so that the fronts went further than the law took them.
  bool has_leapt() const { return events.has_leapt; }
  /// After `keep`: how the fronts got there.
  const std::vector<Course::Sample> &samples() const { return corrected->samples; }
  const GrownCracks &cracks() const { return geometry; }

private:
  void move_fronts();
  std::unique_ptr<Peak> attempt();
  const GrowthStep::Correction &correct(Peak &peak);
  bool must_repeat(Peak &peak);
  void check_merges() const;

  const Model &model;
  const AdvanceOptions &options;
  GrowthState &state;
  Journal &journal;
  const CrackSet from;
  const StepControl control;
  GrowthStep step;
  StepLimits limits;

  /// Of the last attempt.
  GrowthStep::Move move;
  std::optional<GrowthStep::Correction> corrected;
  GrownCracks geometry;
  GrowthEvents events;
  unsigned n_fragments = 0;
  std::string end;
};

} // namespace fissura
