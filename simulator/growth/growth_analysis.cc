#include "simulator/growth/growth_analysis.h"

#include "base/text.h"
#include "simulator/growth/growth_tables.h"
#include "simulator/growth/path_planning.h"
#include "simulator/mechanics/fragments.h"
#include "simulator/output/results.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// The advances of an analysis that is told no end, and the most that any makes.
constexpr unsigned default_advances = 20, most_advances = 100000;

bool may_write_fronts(const Model &model) {
  return std::none_of(model.blocks.begin(), model.blocks.end(), [](const Parameters &parameters) {
    return parameters.block.kind == "Postprocess" && fold(parameters.block.name) == "fronts";
  });
}

/// By ASTM E647's criterion.
void warn_of_yielding(const Model &model, GrowthState &state, Journal &journal) {
  for (const GrowingFront &front : state.fronts)
    for (const Station &station : front.stations)
      if (const double needed = 4 / pi * square(station.cycle.k_max / model.lowest_yield_stress());
          needed > station.ligament && !std::exchange(state.has_warned_of_yielding, true))
        journal.warn(fmt::format("From advance {} on, after {:.6g} cycles, the plastic zone is not small beside the "
                                 "ligament: at {}, 4/pi (K / yield stress)^2 is {:.3g} and the ligament {:.3g}. The "
                                 "crack may grow faster than K says, or the section may collapse.",
                                 state.advance, state.cycles, to_text(station.point, model.scope.dim), needed,
                                 station.ligament));
}

/// A law that depends on R was fitted to the ratio of the loads, which contact hides from it.
void warn_of_hidden_ratio(const GrowthState &state, const AdvanceOptions &options, Journal &journal) {
  const double ratio = options.peak.valley / options.peak.peak;
  for (const GrowingFront &front : state.fronts)
    for (const Station &station : front.stations) {
      PointCycle unshut = station.cycle;
      unshut.ratio = unshut.is_reversed ? 1 / ratio : ratio;
      if (ratio < 0 && options.law(unshut) > (1 + options.tolerance) * options.law(station.cycle))
        journal.warn("Contact holds K at the valley near 0, so the Growth law sees a higher R than the loads have, and "
                     "gives too long a life. Leave out the Interface if the crack is not sheared.");
    }
}

} // namespace

std::vector<Entry> GrowthAnalysis::entries() {
  using Type = Entry::Type;
  return {Entry("Advances", Type::integer,
                "The most advances. It may be raised with --resume. If automatic, there is no limit where a "
                "`Toughness`, a maximum or a `Break-through` ends growth, and else there are 20.")
              .optional("automatic")
              .at_most(most_advances),
          Entry("Increment", Type::number,
                "The largest advance of any front point. If automatic: in fatigue, each advance is sized to meet the "
                "`Life tolerance`, or with computed closure is one cell; else it is a tenth of the first front's "
                "distance to the nearest surface, front or centre of curvature.")
              .optional("automatic")
              .above(0),
          Entry("Direction", {"maximum hoop stress", "straight"}, "Which way fronts turn.")
              .by_default("maximum hoop stress"),
          Entry("Toughness", Type::number,
                "Growth stops where the largest K of the cycle reaches this; the last advance is shortened to meet it.")
              .optional("none")
              .above(0),
          Entry("Maximum extension", Type::number,
                "Growth stops when a front has gone this far. It may be raised with --resume.")
              .optional("none")
              .above(0),
          Entry("Break-through", {"continue", "stop"},
                "What happens when a front reaches a surface that it did not end on, as when a wall starts to leak.")
              .by_default("continue"),
          Entry("Constant K", Type::number,
                "The loads are scaled at each advance so that the largest K at the peak has this value, as in a test "
                "at constant range of K.")
              .optional("none")
              .above(0)};
}

GrowthAnalysis::GrowthAnalysis(const Parameters &parameters)
    : parameters(parameters), n_advances(parameters.optional_integer("Advances")),
      toughness(parameters.optional_number("Toughness").value_or(infinity)),
      maximum_extension(parameters.optional_number("Maximum extension").value_or(infinity)) {}

std::map<std::string, std::vector<std::string>> GrowthAnalysis::tables(const Model &model) const {
  auto columns = wake_options ? Wake::tables(*wake_options) : AnalysisPlugin::tables(model);
  columns["growth"] = GrowthRows::growth_columns();
  if (may_write_fronts(model))
    columns["fronts"] = GrowthRows::front_columns();
  return columns;
}

void GrowthAnalysis::check(const Model &model) const {
  const auto refuse = [](const Parameters &block, const std::string &what, const std::string &remedy) {
    throw block.error(fmt::format("growth cannot be combined with {}. {}", what, remedy));
  };
  if (model.cracks.empty())
    throw parameters.error("there is no crack to grow. Add a Crack block.");
  for (unsigned c = 0; c < model.cracks.size(); ++c) {
    if (model.cracks[c].meshed() && !model.interfaces[c])
      refuse(*model.blocks_of("Crack")[c], "a meshed crack",
             "Describe it by level sets or a polyline, on an uncracked mesh.");
    if (model.cracks[c].cohesive)
      refuse(*model.blocks_of("Crack")[c], "a cohesive Interface",
             "A cohesive crack advances by itself in a static analysis.");
    if (wake_options && !model.interfaces[c])
      throw model.blocks_of("Crack")[c]->error(
          "computed closure needs contact on every crack. Add this one to an Interface.");
  }
  for (const Model::Material &material : model.materials)
    if (!material.is_elastic() && !wake_options)
      refuse(*material.parameters, "plasticity unless closure is computed",
             "Use a linear elastic material, or a fatigue analysis with 'Closure = computed'.");
  for (const Parameters &block : model.blocks)
    if ((block.block.kind == "Load" || block.block.kind == "Support") && block.has("Load curve"))
      refuse(block, "a 'Load curve'", "The loads are those at the peak of the cycle: remove the curve.");
}

PeakOptions GrowthAnalysis::peak_options(const Model &model) const {
  return {peak_factor(),
          valley_factor(),
          parameters.optional_number("Constant K"),
          !wake_options,
          parameters.choice("Direction") != "straight",
          wake_options && model.scope.dim == 3};
}

// Between solves K is extrapolated, and a law that has no value there is taken to have run away.
double GrowthAnalysis::rate(const Model &model, const PointCycle &cycle) const {
  const double value = drive_cycle(model, cycle).rate;
  return value >= 0 ? value : infinity;
}

void GrowthAnalysis::run(const Model &model, Results &results, Journal &journal) const {
  GrowthState state;
  state.geometry = {std::vector<GrowingCrack>(model.cracks.size()), std::vector(model.cracks.size(), 0.)};
  const auto wake = wake_options ? std::make_unique<Wake>(model, *wake_options, journal) : nullptr;
  const Results::Transfer transfer = [&](Archive &archive) {
    state.transfer(archive);
    if (wake)
      wake->transfer(archive);
  };
  results.start_or_resume(transfer);
  journal.notes.erase("stop");
  if (!may_write_fronts(model))
    journal.warn("A Postprocess block has the name 'fronts', so the table of all fronts is not written. Rename it.");
  report_life(state, journal);
  const auto has_ended = [&] { return !state.end.empty() || !limit_reached(state).empty(); };
  while (!has_ended()) {
    if (const unsigned last = last_advance(); last < most_advances)
      journal.begin(fmt::format("Advance {} of {}", state.advance, last), state.advance, last + 1);
    else
      journal.begin(fmt::format("Advance {}", state.advance), 0, 0);
    try {
      advance(model, results, journal, state, wake.get());
    } catch (const ComputationError &error) {
      throw ComputationError(fmt::format("Advance {}: {} The earlier advances are kept.", state.advance, error.what()));
    }
    ++state.advance;
    report_life(state, journal);
    if (!results.checkpoint(transfer, has_ended()))
      return;
  }
  journal.notes["stop"] = state.end.empty() ? limit_reached(state) : state.end;
  journal.say("Growth stopped. Reason: " + journal.notes["stop"] +
              (counts_cycles() ? fmt::format(". Cycles: {:.6g}.", state.cycles) : "."));
  if (journal.life) {
    journal.say(journal.life->sentence());
    warn_of_errors(state, journal);
  }
}

unsigned GrowthAnalysis::last_advance() const {
  const bool has_end = std::min({toughness, maximum_cycles, maximum_extension}) < infinity ||
                       parameters.choice("Break-through") == "stop";
  return n_advances.value_or(has_end ? most_advances : default_advances);
}

std::string GrowthAnalysis::limit_reached(const GrowthState &state) const {
  if (state.cycles >= (1 - 1e-9) * maximum_cycles)
    return fmt::format("cycles: the maximum of {:.6g} is reached", maximum_cycles);
  for (const GrowingFront &front : state.fronts)
    if (front.extension >= (1 - 1e-3) * maximum_extension)
      return fmt::format("extension: the maximum of {:.6g} is reached", maximum_extension);
  return state.advance > last_advance() ? fmt::format("advances: all {} were made", last_advance()) : "";
}

void GrowthAnalysis::report_life(const GrowthState &state, Journal &journal) const {
  if (counts_cycles())
    journal.life = {state.cycles, state.cycles / cycles_per_block,
                    state.cycles > 0 ? (state.step_error + state.k_error) / state.cycles : 0, !state.end.empty(),
                    state.end.rfind("arrest", 0) == 0};
}

void GrowthAnalysis::warn_of_errors(const GrowthState &state, Journal &journal) const {
  if (state.end.empty() && !n_advances && state.advance > last_advance())
    journal.warn(fmt::format("The life is cut short after {} advances. Give a 'Toughness', or more 'Advances'.",
                             last_advance()));
  if (!life_tolerance || journal.life->is_arrested || wake_options)
    return;
  const std::string smaller =
      is_sized_by_error() ? "Lower the 'Life tolerance'." : "Lower the 'Increment', or leave it out.";
  if (journal.life->relative_error > *life_tolerance)
    journal.warn(fmt::format(
        "The life's estimated error is {:.2g} %, which is above the 'Life tolerance': {:.2g} % from "
        "the size of the advances, and {:.2g} % from K. {}",
        100 * journal.life->relative_error, 100 * state.step_error / state.cycles, 100 * state.k_error / state.cycles,
        state.step_error > state.k_error ? smaller : "Refine the mesh at the fronts, or use 'Degree = 2'."));
  else if (state.shape_error > *life_tolerance)
    journal.warn(
        fmt::format("The shape of a front has an estimated error of {:.2g} % of the crack's size, which is above "
                    "the 'Life tolerance'. {}",
                    100 * state.shape_error, smaller));
}

void GrowthAnalysis::advance(const Model &model, Results &results, Journal &journal, GrowthState &state,
                             Wake *wake) const {
  const AdvanceOptions options = advance_options(model, state);
  std::optional<Advance> step;
  const std::unique_ptr<Peak> peak =
      state.fronts.empty() ? solve_first(model, state, journal) : step.emplace(model, options, state, journal).make();
  if (!peak)
    return;
  const Space &space = peak->discretization.space;
  if (state.advance == 0 && !is_sized_by_error())
    state.increment = parameters.optional_number("Increment").value_or(0.1 * space.cracks.fronts[0].clearance.min());

  Wake::Outcome outcome;
  if (wake != nullptr) {
    wake->path.left -= step ? step->length() : state.pending ? state.pending->length : 0;
    GrowthState present = state;
    present.geometry = step ? step->cracks() : state.geometry;
    prepare_wake(model, *peak, journal, present, *wake);
    state.increment = present.increment;
    outcome = wake->simulate(space.cracks, state.advance, peak->factor);
    for (unsigned f = 0; f < peak->fronts.size(); ++f)
      for (Station &station : peak->fronts[f].stations)
        station.cycle.opening = outcome.openings[f];
  }

  require_rates(model, peak->fronts);
  if (step)
    step->keep(*peak);
  else if (state.pending)
    state.cycles += std::exchange(state.pending, {})->arrive(peak->fronts, options.law);
  step.reset();
  state.cycles = counts_cycles() ? state.cycles : 0;
  state.fronts = peak->fronts;
  state.energy = peak->energy;
  state.take_lips_from(space);
  find_end(model, state);
  warn_of_yielding(model, state, journal);
  if (model.has_interfaces() && wake == nullptr)
    warn_of_hidden_ratio(state, options, journal);
  record(model, *peak, std::move(outcome), wake, state, results, journal);
}

AdvanceOptions GrowthAnalysis::advance_options(const Model &model, const GrowthState &state) const {
  AdvanceOptions options{peak_options(model),
                         [this, &model](const PointCycle &cycle) { return rate(model, cycle); },
                         {state.increment, std::min(cycles_per_advance, maximum_cycles - state.cycles), toughness},
                         maximum_extension};
  options.tolerance = life_tolerance.value_or(options.tolerance);
  options.is_sized_by_error = is_sized_by_error();
  options.follows_plan = wake_options.has_value();
  options.stops_at_break_through = parameters.choice("Break-through") == "stop";
  if (wake_options) { // the opening load can leap, so the cycles of an advance are counted after it
    double fastest = 0;
    for (const GrowingFront &front : state.fronts)
      fastest = std::max(fastest, options.law(front.stations[0].cycle));
    options.longest = std::exchange(options.limits.cycles, infinity) * fastest;
  }
  return options;
}

std::unique_ptr<Peak> GrowthAnalysis::solve_first(const Model &model, GrowthState &state, Journal &journal) const {
  return solve_peak(model, state.geometry.shaped(model), peak_options(model), journal, [&](const Space &space) {
    if (state.advance == 0 && space.cracks.fronts.empty())
      throw parameters.error("no crack has a front inside the body, so nothing can grow. Check the cracks' ends.");
    const unsigned before = std::exchange(state.n_fragments, count_fragments(space));
    if (state.advance > 0)
      state.end = end_of_growth(space, state.n_fragments > before);
    return state.end.empty();
  });
}

void GrowthAnalysis::prepare_wake(const Model &model, const Peak &peak, Journal &journal, GrowthState &state,
                                  Wake &wake) const {
  const Space &space = peak.discretization.space;
  for (const Front &front : space.cracks.fronts)
    for (const Front::Knot &knot : front.knots)
      if (knot.tangent * front.knots[0].tangent < 0.999)
        throw parameters.error("Closure",
                               space.cracks.describe(front) +
                                   " is curved, which cannot be combined with computed closure. Use 'elber'.");
  const double k = largest_k(peak.fronts);
  if (state.advance == 0) {
    unsigned strongest = 0;
    for (unsigned f = 0; f < peak.fronts.size(); ++f) {
      const double own = peak.fronts[f].stations[0].cycle.k_max;
      strongest = own > (1 + 1e-5) * peak.fronts[strongest].stations[0].cycle.k_max ? f : strongest;
      if (own == 0 && valley_factor() < 0)
        throw parameters.error("Closure", space.cracks.describe(space.cracks.fronts[f]) +
                                              " is shut at the peak of a reversed cycle, which cannot be combined with "
                                              "computed closure. Give the loads with the sign that opens it.");
    }
    const std::optional<double> increment = parameters.optional_number("Increment");
    wake.path.choose_cells(model, space.cracks.fronts[strongest].at(0), k, wake.options.load_ratio,
                           model.plastic_zone(k) > 0 || model.front_refinements ? increment : state.increment, journal);
    state.increment = increment.value_or(wake.path.cell_size);
  }
  if (wake.path.left < wake.reach(k) + state.increment) {
    const Journal::Phase phase(journal, "growth");
    state.fronts = peak.fronts;
    state.take_lips_from(space);
    plan_path(model, space, state, advance_options(model, state), 1.2 * wake.reach(k) + 16 * state.increment,
              wake.path);
    wake.replan();
  }
}

void GrowthAnalysis::require_rates(const Model &model, const std::vector<GrowingFront> &fronts) const {
  for (const GrowingFront &front : fronts)
    for (const Station &station : front.stations)
      if (const Drive found = drive_cycle(model, station.cycle); !(found.rate >= 0)) {
        const Parameters &source = model.growth_law ? *model.blocks_of("Growth law")[0] : parameters;
        throw ComputationError(fmt::format("the {} '{}' gives a rate of {} for K_max = {:.6g} and K_min = {:.6g}. It "
                                           "must give 0 or more, and infinity where growth is unstable.",
                                           source.block.kind, source.text("Type"), found.rate, station.cycle.k_max,
                                           found.k_min));
      }
}

void GrowthAnalysis::find_end(const Model &model, GrowthState &state) const {
  double fastest = 0;
  for (const GrowingFront &front : state.fronts)
    for (const Station &station : front.stations)
      fastest = std::max(fastest, rate(model, station.cycle));
  if (const double k = largest_k(state.fronts); k >= toughness || std::isinf(fastest))
    state.end = fmt::format("toughness: K has reached {:.6g}", k);
  else if (fastest == 0)
    state.end = "arrest: no point of any front grows";
}

void GrowthAnalysis::record(const Model &model, const Peak &peak, Wake::Outcome outcome, const Wake *wake,
                            const GrowthState &state, Results &results, Journal &journal) const {
  const GrowthRows rows(
      model,
      {state.advance, state.cycles, counts_cycles() ? state.cycles / cycles_per_block : std::nan(""), peak.factor},
      state.fronts, [&](const PointCycle &cycle) { return drive_cycle(model, cycle); }, journal);
  outcome.rows["growth"] = rows.growth;
  if (may_write_fronts(model))
    outcome.rows["fronts"] = rows.points;

  const CrackSet &set = peak.discretization.cracks;
  const bool is_last = !state.end.empty() || state.advance == last_advance() || !limit_reached(state).empty();
  // The part may turn out to be severed next, so a state with a front near a surface is drawn as if it were the last.
  bool may_be_last = is_sized_by_error() && state.advance == 0;
  for (unsigned f = 0; f < set.fronts.size(); ++f) {
    may_be_last = may_be_last || set.fronts[f].clearance.min() < 2 * state.increment;
    for (const Station &station : state.fronts[f].stations)
      may_be_last = may_be_last || (is_sized_by_error() && station.ligament < state.fronts[f].size);
  }
  const Solution &elastic = *peak.solution;
  const std::optional<Solution> plastic = wake != nullptr ? std::optional(wake->solution(set)) : std::nullopt;
  results.tabulate(plastic ? *plastic : elastic, state.advance, state.advance, is_last, &elastic);
  results.draw(plastic ? *plastic : elastic, state.advance, state.advance, is_last || may_be_last);
  for (const auto &[table, added] : outcome.rows)
    results.append(table, added);
  if (may_write_fronts(model))
    results.draw_whole("fronts.vtu", [&] { return draw_fronts(results.tables.at("fronts")); });
}

} // namespace fissura
