#pragma once

#include "simulator/growth/advance.h"

namespace fissura {

/// Throws an InputError if a front is curved.
void require_straight_fronts(const Parameters &analysis, const CrackSet &cracks);

/// Finds each advance's opening load from a wake, and its error from a wake with cells and advances twice as large.
class ComputedClosure {
public:
  ComputedClosure(const Model &model, const GrowthRules &rules, Journal &journal);

  /// Plans the path far enough ahead of the fronts, simulates cycles, and gives each point of `peak` its opening load.
  /// `step` is the advance that led there, if any. Returns the rows of the wake's tables. Collective.
  std::map<std::string, std::vector<Row>> compute(const Advance *step, Peak &peak, GrowthState &state);

  void transfer(Archive &archive);

  const Wake &wake() const { return fine; }

private:
  void choose_cells(const Peak &peak, GrowthState &state);
  void plan(const Peak &peak, GrowthState state);
  /// By front, the share of K_max from which it is open as a whole.
  std::vector<double> front_openings(const Peak &peak, const std::vector<double> &loads) const;
  double k_share(const PointCycle &cycle, double load) const;
  void estimate_errors(const Peak &peak, unsigned advance, const std::vector<double> &openings);

  const Model &model;
  const GrowthRules &rules;
  Journal &journal;
  Wake fine, coarse;
  /// By front: the estimated error of the opening, as a share of K_max.
  std::vector<double> errors;
};

/// Warns of what this model's opening load depends on, where its estimated error cannot show that.
void warn_of_closure_model(const Model &model, Journal &journal);

/// `opening` and `error` are shares of K_max. A front that `is_shut` is taken as arrested.
void warn_of_opening(double opening, double error, bool is_shut, Journal &journal);

/// Says how long the opening load will take to settle, if that is long.
void announce_cost(const Model &model, std::size_t n_unknowns, double advances_in_zone, Journal &journal);

/// Finds where the cracks of a solved state go in the next `length`, and adds that to `path`. In small-scale yielding
/// the elastic K sets the direction, so elastic solves are enough. Collective.
void plan_path(const Model &model, const Space &present, GrowthState future, const AdvanceOptions &options,
               double length, PlannedPath &path);

} // namespace fissura
