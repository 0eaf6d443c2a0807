#include "simulator/growth/computed_closure.h"

#include "simulator/growth/closure_warnings.h"
#include "simulator/growth/path_planning.h"

namespace fissura {
namespace {

/// Each plan makes a new mesh, so it lasts for this many advances, beyond the plastic zone and a margin for its growth.
constexpr double planned_advances = 16, planned_reaches = 1.2;

void prepare_wake(const Model &model, const GrowthRules &rules, const Peak &peak, GrowthState &state, Wake &wake,
                  Journal &journal) {
  const Space &space = peak.discretization.space;
  require_straight_fronts(rules.parameters, space.cracks);
  const double k = largest_k(peak.fronts);
  if (state.advance == 0) {
    unsigned strongest = 0;
    for (unsigned f = 0; f < peak.fronts.size(); ++f) {
      const double own = peak.fronts[f].stations[0].cycle.k_max;
      strongest = own > (1 + 1e-5) * peak.fronts[strongest].stations[0].cycle.k_max ? f : strongest;
      if (own == 0 && rules.peak.valley < 0)
        throw rules.parameters.error("Closure",
                                     space.cracks.describe(space.cracks.fronts[f]) +
                                         " is shut at the peak of a reversed cycle, which cannot be combined with "
                                         "computed closure. Give the loads with the sign that opens it.");
    }
    const std::optional<double> increment = rules.increment;
    wake.path.choose_cells(model, space.cracks.fronts[strongest].at(0), k, wake.options.load_ratio,
                           model.plastic_zone(k) > 0 || model.front_refinements ? increment : state.increment, journal);
    state.increment = increment.value_or(wake.path.cell_size);
  }
  if (wake.path.left < wake.reach(k) + state.increment) {
    const Journal::Phase phase(journal, "growth");
    state.fronts = peak.fronts;
    state.take_lips_from(space);
    plan_path(model, space, state, advance_options(rules, state),
              planned_reaches * wake.reach(k) + planned_advances * state.increment, wake.path);
    wake.replan();
  }
}

} // namespace

void require_straight_fronts(const Parameters &analysis, const CrackSet &cracks) {
  for (const Front &front : cracks.fronts)
    for (const Front::Knot &knot : front.knots)
      if (knot.tangent * front.knots[0].tangent < 0.999)
        throw analysis.error("Closure", cracks.describe(front) +
                                            " is curved, which cannot be combined with computed closure. Use 'elber'.");
}

Wake::Outcome compute_closure(const Model &model, const GrowthRules &rules, const Advance *step, Peak &peak,
                              GrowthState &state, Wake &wake, Journal &journal) {
  wake.path.left -= step != nullptr ? step->length() : state.pending ? state.pending->length : 0;
  GrowthState present = state;
  present.geometry = step != nullptr ? step->cracks() : state.geometry;
  prepare_wake(model, rules, peak, present, wake, journal);
  state.increment = present.increment;
  warn_of_closure_model(model, wake.options, journal);
  Wake::Outcome outcome = wake.simulate(peak.discretization.cracks, state.advance, peak.factor);
  warn_of_openings(outcome.openings, journal);
  for (unsigned f = 0; f < peak.fronts.size(); ++f)
    for (Station &station : peak.fronts[f].stations)
      station.cycle.opening = outcome.openings[f];
  return outcome;
}

} // namespace fissura
