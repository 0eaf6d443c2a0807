#include "simulator/growth/advance.h"

#include "base/sets.h"
#include "equilibrium/supports/fragments.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// An advance is redone if it is too far off (`most_repeats` times), if it would end the life with many cycles
/// uncounted (`most_halvings`), or if its geometry or K fails the audit (at these multiples of its length).
constexpr unsigned most_repeats = 3, most_halvings = 6;
constexpr std::array<double, 2> lengths_after_failure{0.7, 1.3}, lengths_after_failure_if_given{0.7, 0.45};
/// An advance that meets a wall is cut to this share of its length, again and again.
constexpr double share_before_event = 0.7;
/// It is also redone if it misses its direction by these multiples of the tolerance, in radians. K2 is noisier in 3D.
constexpr double most_veer_2d = 0.5, most_veer_3d = 8;
/// As factors on the toughness: the K that the last advance aims at, and the most it may reach. K is noisier in 3D.
struct Overshoot {
  double aim, limit;
};
constexpr Overshoot overshoot_2d{1.001, 1.004}, overshoot_3d{1.005, 1.03};
/// The cycles past the toughness are taken off by interpolation, and this share of them counts as error.
constexpr double doubt_of_last_cycles = 0.25;
/// A front whose K is under this share of the largest before is a stub beside a section that has parted.
constexpr double unloaded_share = 1e-3;
/// A front under this share of the previous K may also be a stub, and may make the life a thousand times as long.
constexpr double slack_share = 0.1;

/// K changes abruptly where a front meets a surface or the face of a crack, so only the shortest advance may do that.
/// Fronts that merge are not held back: the shorter that advance, the sharper the cusp that it leaves.
/// K has no bound as a tip ends its ligament, and there is no solve to tell. Those cycles may be off by this share.
constexpr double doubt_at_last_ligament = 0.5;

bool meets_wall(const GrowthEvents &events) {
  return !events.breaches.empty() ||
         std::any_of(events.link_ups.begin(), events.link_ups.end(),
                     [](const GrowthEvents::LinkUp &link) { return link.other != link.crack; });
}

} // namespace

AdvanceOptions advance_options(const GrowthRules &rules, const GrowthState &state) {
  const GrowthLimits &limits = rules.limits;
  AdvanceOptions options{
      rules.peak,
      [&rules](const PointCycle &cycle) { return rules.rate(cycle); },
      {state.increment, std::min(rules.cycles_per_advance, limits.cycles - state.cycles), limits.toughness},
      limits.extension};
  options.tolerance = rules.life_tolerance.value_or(options.tolerance);
  options.is_sized_by_error = rules.is_sized_by_error();
  options.follows_plan = rules.wake.has_value();
  options.stops_at_break_through = limits.stops_at_break_through;
  if (rules.wake) { // the opening load can leap, so the cycles of an advance are counted after it
    double fastest = 0;
    for (const GrowingFront &front : state.fronts)
      fastest = std::max(fastest, options.law(front.stations[0].cycle));
    options.longest = std::exchange(options.limits.cycles, infinity) * fastest;
  }
  return options;
}

Stop end_of_growth(const Space &space, bool has_more_fragments) {
  if (has_more_fragments)
    return {Stop::severed, "the next advance cuts the part in two"};
  return space.cracks.fronts.empty() ? Stop{Stop::no_front, "the next advance ends them all at a surface or a crack"}
                                     : Stop();
}

Advance::Advance(const Model &model, const AdvanceOptions &options, GrowthState &state, GrowthStep &step,
                 Journal &journal, std::optional<CrackSet> solved)
    : model(model), options(options), state(state), journal(journal),
      from(solved ? std::move(*solved) : CrackSet(*model.body, state.geometry.shaped(model))),
      control(state, state.increment, options.law, options.tolerance, model.scope.dim), step(step),
      limits(options.limits) {
  limits.length = options.is_sized_by_error ? control.length() : std::min(limits.length, options.longest);
  limits.toughness *= (model.scope.dim == 2 ? overshoot_2d : overshoot_3d).aim;
  limits.ends_at_arrest = options.is_sized_by_error;
}

void Advance::check_merges() const {
  for (const GrowthEvents::Merge &merge : events.merges) {
    const std::string &kept = model.cracks[merge.kept].name, &absorbed = model.cracks[merge.absorbed].name;
    const bool differ = model.interfaces[merge.kept] != model.interfaces[merge.absorbed] ||
                        std::any_of(model.loads.begin(), model.loads.end(), [&](const Model::Load &load) {
                          return contains(load.cracks, kept) != contains(load.cracks, absorbed);
                        });
    if (differ || options.follows_plan)
      throw model.blocks_of("Crack")[merge.absorbed]->error(
          fmt::format("it merges with Crack {} at {}, which cannot be combined with {}.", kept, to_text(merge.place, 3),
                      differ ? "lip loads or Interfaces that differ. Name both cracks in the same blocks"
                             : "computed closure. Use 'elber'"));
  }
}

void Advance::move_fronts() {
  const Journal::Phase phase(journal, "growth");
  corrected.reset();
  move = step.predict(limits);
  double excess = 1;
  for (unsigned f = 0; f < state.fronts.size(); ++f) {
    const std::vector<double> &lengths = move.advances[f].lengths;
    excess = std::max(excess, *std::max_element(lengths.begin(), lengths.end()) /
                                  (1.0001 * options.extension - state.fronts[f].extension));
  }
  if (excess > 1)
    move = step.predict({move.length / excess, limits.cycles, limits.toughness});
  geometry = {state.geometry.cracks,
              std::vector(model.cracks.size(), options.is_sized_by_error ? 0 : options.limits.length / 2)};
  for (unsigned f = 0; f < state.fronts.size() && options.is_sized_by_error; ++f) {
    const std::vector<double> &lengths = move.advances[f].lengths;
    const double own = std::max(*std::max_element(lengths.begin(), lengths.end()), 0.1 * state.fronts[f].size);
    double &room = geometry.least_rooms[state.fronts[f].crack];
    room = std::max(room, std::min(own, limits.length) / 2);
  }
  events = grow(from, move.advances, geometry.cracks);
}

std::unique_ptr<Peak> Advance::attempt() {
  move_fronts();
  while (options.is_sized_by_error &&
         (model.scope.dim == 3 ? meets_wall(events) : events.has_leapt() && !control.can_neglect(move.end.cycles)) &&
         move.length > control.shortest() / share_before_event) {
    limits.length = std::max(share_before_event * move.length, control.shortest());
    move_fronts();
  }
  check_merges();
  end = {};
  if (options.stops_at_break_through && !events.breaches.empty()) {
    end = {Stop::break_through, fmt::format("the next advance takes Crack {} through the surface at {}",
                                            model.cracks[events.breaches[0].crack].name,
                                            to_text(events.breaches[0].place, model.scope.dim))};
    return nullptr;
  }
  PeakOptions peak_options = options.peak;
  peak_options.negligible_k = unloaded_share * largest_k(state.fronts);
  auto peak = solve_peak(model, geometry.shaped(model), peak_options, journal, [&](const Space &space) {
    const std::size_t n_fronts = space.cracks.fronts.size();
    events.has_broken_ligament = events.has_broken_ligament || n_fronts != state.fronts.size();
    n_fragments = events.has_leapt() ? count_fragments(space) : state.n_fragments;
    end = end_of_growth(space, n_fragments > state.n_fragments);
    return !end;
  });
  if (!peak || peak->fronts.size() >= state.fronts.size() || largest_k(peak->fronts) >= peak_options.negligible_k)
    return peak;
  end = {Stop::no_front, "the next advance ends all that carry a load, at a surface or a crack"};
  return nullptr;
}

const GrowthStep::Correction &Advance::correct(Peak &peak) {
  const Journal::Phase phase(journal, "counting");
  return corrected ? *corrected
                   : corrected.emplace(step.correct(move, options.limits, events.has_leapt(), peak.fronts));
}

bool Advance::must_repeat(Peak &peak) {
  if (options.follows_plan)
    return false;
  const GrowthStep::Correction &correction = correct(peak);
  const Overshoot &overshoot = model.scope.dim == 2 ? overshoot_2d : overshoot_3d;
  if (largest_k(peak.fronts) > overshoot.limit * options.limits.toughness &&
      !(events.has_leapt() && control.can_neglect(correction.cycles))) {
    limits.length = std::min(limits.length, events.has_leapt() ? 0.6 * move.length : infinity);
    return true;
  }
  if (!options.is_sized_by_error)
    return !events.has_leapt() && correction.lag > options.tolerance / 2;
  if (events.has_leapt() || !control.rejects(move.length, correction))
    return !events.has_leapt() &&
           correction.veer > (model.scope.dim == 2 ? most_veer_2d : most_veer_3d) * options.tolerance;
  limits.length =
      std::max(std::min(control.fitting_length(move.length, correction), 0.8 * move.length), control.shortest());
  return true;
}

std::unique_ptr<Peak> Advance::make() {
  const double first_length = limits.length;
  const std::vector<std::string> warnings = journal.warnings;
  const std::vector<AuditCheck> audit = journal.audit;
  for (unsigned n_repeats = 0, n_halvings = 0, n_failures = 0;; journal.warnings = warnings, journal.audit = audit) {
    std::unique_ptr<Peak> peak;
    try {
      peak = attempt();
    } catch (const std::runtime_error &error) { // a front may also land where no ring fits
      const bool is_given = !options.is_sized_by_error;
      if (n_failures == lengths_after_failure.size() ||
          (is_given && (options.follows_plan || dynamic_cast<const ComputationError *>(&error) == nullptr)))
        throw;
      limits.length = (is_given ? lengths_after_failure_if_given : lengths_after_failure)[n_failures++] * first_length;
      journal.say(fmt::format("  An advance of {:.4g} fails, and is made again: {}", move.length, error.what()));
      continue;
    }
    if (peak && (n_repeats++ == most_repeats || !must_repeat(*peak)))
      return peak;
    if (peak) {
      journal.say(fmt::format("  An advance of {:.4g} is too far off, and is made again.", move.length));
      continue;
    }
    if (options.is_sized_by_error && !control.can_neglect(move.end.cycles / 2) && n_halvings++ < most_halvings) {
      limits.length = move.length / 2;
      continue;
    }
    // The life ends somewhere in this advance, and none of it is counted.
    state.step_error += move.end.cycles;
    return nullptr;
  }
}

FrontSource::Arrival Advance::keep(Peak &peak) {
  GrowthStep::Correction correction = correct(peak);
  if (!events.has_leapt() && !std::isnan(state.energy.potential + peak.energy.potential))
    journal.record(audit_advance(state.energy, peak.energy,
                                 swept_area(peak.discretization.space, state.fronts, move.advances), state.advance));
  if (options.is_sized_by_error)
    state.increment = events.has_leapt() ? move.length : control.fitting_length(move.length, correction);
  // The last advance ends a little past the toughness, and the life at it. Only a solved K can end it.
  correction.step_error += doubt_of_last_cycles * correction.cycles_too_many.value_or(0);
  if (model.scope.dim == 2 && events.has_leapt())
    correction.step_error += doubt_at_last_ligament * correction.cycles;
  if (largest_k(peak.fronts) < options.limits.toughness || options.follows_plan)
    correction.cycles_too_many.reset();
  correction.cycles_until_stall.reset();
  state.geometry = geometry;
  state.n_fragments = n_fragments;
  if (peak.fronts.size() < state.fronts.size() && largest_k(peak.fronts) < slack_share * largest_k(state.fronts))
    journal.warn(fmt::format(
        "In advance {}, after {:.6g} cycles, the most loaded front has ended at a surface or a crack, and K "
        "has fallen from {:.4g} to {:.4g}. The part may count as failed then. The rest of the life is that of "
        "the fronts that are left.",
        state.advance, state.cycles + correction.cycles, largest_k(state.fronts), largest_k(peak.fronts)));
  for (const std::string &happening : describe_events(events, from, geometry.cracks, peak.discretization.cracks)) {
    journal.say("  " + happening + ".");
    std::string &note = journal.notes["events"];
    note += fmt::format("{}By advance {}, {}.", note.empty() ? "" : " ", state.advance, happening);
  }
  return {peak.fronts, std::move(correction), events.has_leapt()};
}

} // namespace fissura
