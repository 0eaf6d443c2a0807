#include "simulator/growth/life_warnings.h"

#include <fmt/format.h>

namespace fissura {
namespace {

constexpr double handful_of_cycles = 100;

/// By ASTM E647's criterion. Says whether it has warned.
bool warn_of_yielding(const Model &model, const AdvanceMade &advance, Journal &journal) {
  for (const GrowingFront &front : advance.fronts) {
    const Station &lead =
        *std::max_element(front.stations.begin(), front.stations.end(),
                          [](const Station &a, const Station &b) { return a.cycle.k_max < b.cycle.k_max; });
    if (const double needed = 4 / pi * square(lead.cycle.k_max / model.lowest_yield_stress());
        needed > front.ligament) {
      journal.warn(fmt::format("From advance {} on, after {:.6g} cycles, the plastic zone is not small beside the "
                               "ligament: at {}, 4/pi (K / yield stress)^2 is {:.3g} and the ligament {:.3g}. The "
                               "crack may grow faster than K says, or the section may collapse.",
                               advance.number, advance.cycles, to_text(lead.point, model.scope.dim), needed,
                               front.ligament));
      return true;
    }
  }
  return false;
}

/// K has no bound in a ligament that is about to break, nor in the cusp that it leaves. The peak that is seen depends
/// on the advances; above this share of the toughness, shorter ones may well find the toughness.
constexpr double share_near_toughness = 0.6;

void warn_of_peak_at_leap(const AdvanceMade &advance, Journal &journal) {
  if (const double k = largest_k(advance.fronts); k > share_near_toughness * advance.toughness && k < advance.toughness)
    journal.warn(fmt::format("A ligament has broken in advance {}, after {:.6g} cycles, and K is then {:.4g}. In "
                             "between it rose higher there, maybe to the 'Toughness': a brittle part may break then.",
                             advance.number, advance.cycles, k));
}

/// Of cycles for which the Growth law or the Retardation may not hold.
void warn_of_law(const CyclicLoad &load, const std::vector<GrowingFront> &fronts, Journal &journal) {
  // The fastest and the slowest point of each front stand for it: with a long history, each is dear.
  for (const GrowingFront &front : fronts) {
    const auto [least, most] =
        std::minmax_element(front.stations.begin(), front.stations.end(),
                            [](const Station &a, const Station &b) { return a.cycle.k_max < b.cycle.k_max; });
    for (const auto &station : {least, most})
      for (const std::string &doubt : load.doubts(station->cycle))
        journal.warn(doubt);
  }
}

} // namespace

void warn_of_advance(const Model &model, const AdvanceMade &advance, bool &has_warned_of_yielding, Journal &journal) {
  has_warned_of_yielding = has_warned_of_yielding || warn_of_yielding(model, advance, journal);
  if (advance.load != nullptr)
    warn_of_law(*advance.load, advance.fronts, journal);
  if (advance.has_leapt)
    warn_of_peak_at_leap(advance, journal);
}

void warn_of_short_life(const Life &life, Journal &journal) {
  if (life.is_complete && !life.is_arrested && life.cycles < handful_of_cycles)
    journal.warn(
        fmt::format("The life is only {:.3g} cycles, too few for a growth law to hold. Check that the law, the "
                    "'Toughness' and the loads are in the model's units.",
                    life.cycles));
  else if (!life.is_complete && life.cycles < 1 && life.cycles > 0)
    journal.warn(fmt::format("The crack has grown in only {:.3g} cycles. Check that the law and the loads are in the "
                             "model's units.",
                             life.cycles));
}

void warn_of_life(const GrowthRules &rules, const GrowthState &state, Journal &journal) {
  if (!state.end && !rules.limits.advances && state.advance > rules.limits.last_advance())
    journal.warn(fmt::format("The life is cut short after {} advances. Give a 'Toughness', or more 'Advances'.",
                             rules.limits.last_advance()));
  if (!rules.wake && state.cycles < (1 - 1e-6) * rules.limits.cycles)
    warn_of_short_life(*journal.life, journal);
  if (!rules.life_tolerance || journal.life->is_arrested || rules.wake)
    return;
  const std::string smaller =
      rules.is_sized_by_error() ? "Lower the 'Life tolerance'." : "Lower the 'Increment', or leave it out.";
  if (journal.life->relative_error > *rules.life_tolerance)
    journal.warn(fmt::format(
        "The life's estimated error is {:.2g} %, which is above the 'Life tolerance': {:.2g} % from "
        "the size of the advances, and {:.2g} % from K. {}",
        100 * journal.life->relative_error, 100 * state.step_error / state.cycles, 100 * state.k_error / state.cycles,
        state.step_error > state.k_error ? smaller : "Lower the 'K tolerance', and for a CAD file the 'Cell size'."));
  else if (state.shape_error > *rules.life_tolerance)
    journal.warn(
        fmt::format("The shape of a front has an estimated error of {:.2g} % of the crack's size, which is above "
                    "the 'Life tolerance'. {}",
                    100 * state.shape_error, smaller));
}

} // namespace fissura
