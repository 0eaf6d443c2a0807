#pragma once

#include "fracture/propagation/gauge.h"
#include "simulator/growth/computed_closure.h"
#include "simulator/output/results.h"

namespace fissura {

/// One run of growth, advance after advance, with a checkpoint after each.
class Growth {
public:
  Growth(const Model &model, GrowthRules rules, Results &results, Journal &journal);

  /// Starts or resumes, and goes on to an end or a limit. Collective.
  void run();

private:
  void advance();
  /// Solves the state's own geometry: at advance 0, and after a checkpoint of format 1.
  std::unique_ptr<Peak> solve_first();
  void measure_sizes(Peak &peak);
  std::map<std::string, std::vector<Row>> drive(const Advance *step, Peak &peak);
  void count(Advance *step, Peak &peak);
  void report_life();

  const Model &model;
  GrowthRules rules;
  Results &results;
  Journal &journal;
  GrowthState state;
  /// The state's cracks, unless it comes from a checkpoint.
  std::optional<CrackSet> solved_cracks;
  std::optional<Gauge> gauge;
  /// Null unless closure is computed.
  const std::unique_ptr<ComputedClosure> closure;
};

} // namespace fissura
