#include "fracture/fatigue/strip_yield.h"
#include "simulator/interfaces/retardation.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A peak or a valley goes to the bars at once if it passes the recent ones by this share of the peak. The others wait
/// until the next bar breaks.
constexpr double significant_load = 0.02;

class StripYieldModel : public RetardationPlugin {
public:
  static std::vector<Entry> entries() {
    return {
        Entry("Flow stress", Entry::Type::number, "The mean of the yield stress and the ultimate strength.").above(0),
        constraint_entry("alpha: the zone yields in tension at so many times the flow stress.").at_most(3)};
  }

  explicit StripYieldModel(const Parameters &parameters)
      : flow(parameters.number("Flow stress")), constraint(constraint_of(parameters)) {}

  Effect load(State &state, const Cycle &cycle, double valley_before) const override {
    if (state.empty()) { // no wake yet
      state.assign(n_slots, 0);
      state[opening] = state[solved_valley] = state[highest] = -infinity;
      state[lowest_before] = state[lowest_after] = infinity;
    }
    state[lowest_after] = std::min(state[lowest_after], valley_before / flow);
    const double recent = std::max(state[solved_peak], state[earlier_peak]), margin = significant_load * recent;
    if (state[highest] > 0 && (state[growth] >= state[next_bar] || state[highest] > recent + margin ||
                               state[lowest_after] < state[solved_valley] - margin))
      update(state, cycle.size);
    if (cycle.k_max / flow > state[highest]) {
      state[highest] = cycle.k_max / flow;
      state[lowest_before] = std::min(state[lowest_before], std::exchange(state[lowest_after], infinity));
    }
    return {cycle.k_max, cycle.k_min, flow * state[opening]};
  }

  void advance(State &state, double length) const override { state[growth] += length; }

  bool is_closure() const override { return true; }

  std::vector<std::string> doubts(const Cycle &cycle) const override {
    if (cycle.k_max / std::sqrt(pi * cycle.size) <= StripYield::highest_stress * constraint * flow)
      return {};
    return {fmt::format("K / sqrt(pi a) is over {:g} of the 'Flow stress' times the 'Constraint factor', so the "
                        "strip-yield model's zone is not small beside the crack. It is taken for a longer crack.",
                        StripYield::highest_stress)};
  }

private:
  /// The state starts with these, all K over the flow stress, and goes on with the bars.
  enum Slot {
    opening,
    /// Not yet given to the bars, and how much of it breaks the next one.
    growth,
    next_bar,
    /// Of the loads not yet given to the bars: the highest, and the lowest before it and after it.
    highest,
    lowest_before,
    lowest_after,
    /// Of those that were: the last valley, and the highest peaks on this bar and on the one before.
    solved_valley,
    solved_peak,
    earlier_peak,
    n_slots
  };

  /// Bars break as the last valley has left them. At the peak they would be too long by the root of their width, and
  /// so hold the crack shut for too long.
  void update(State &state, double size) const {
    StripYield strip(state.data() + n_slots, state.data() + state.size(), size, constraint);
    if (const double rest = strip.advance(state[growth]); rest < state[growth]) {
      state[growth] = rest;
      state[earlier_peak] = std::exchange(state[solved_peak], 0);
    }
    const double peak = state[highest], valley = state[lowest_after];
    strip.lay_bars(peak, peak - std::min(valley, state[lowest_before]));
    if (state[lowest_before] < std::min(valley, state[solved_valley]) - significant_load * peak)
      strip.load(state[lowest_before]);
    strip.load(peak);
    state[solved_peak] = std::max(state[solved_peak], peak);
    strip.load(valley);
    state[opening] = strip.opening_k(valley);
    state[next_bar] = strip.next_bar();
    state[solved_valley] = valley;
    state[highest] = -infinity;
    state[lowest_before] = state[lowest_after] = infinity;
    state.resize(n_slots);
    strip.save(state);
  }

  double flow, constraint;
};

const Registration<StripYieldModel>
    registration("strip yield", "Closure from the plastic stretch that the crack leaves in its wake, after Newman. The "
                                "Growth law must be in terms of the effective range of K.");

} // namespace
} // namespace fissura
