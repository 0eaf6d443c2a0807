#include "simulator/growth/growth.h"

#include "equilibrium/supports/fragments.h"
#include "fracture/fatigue/step_control.h"
#include "simulator/growth/growth_tables.h"
#include "simulator/growth/life_warnings.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// With neither an increment nor a tolerance, an advance is this share of the first front's clearance.
constexpr double automatic_increment = 0.1;
/// The share of the `Life tolerance` that is left to K. The advances take the rest.
constexpr double share_of_k = 0.6;
/// A law is steeper only near its threshold, where no mesh would do, and near toughness, where few cycles are left.
constexpr double steepest_law = 6;

/// d ln rate / d ln K at the fastest point.
double steepness(const GrowthRules &rules, const std::vector<GrowingFront> &fronts) {
  constexpr double step = 1.01;
  double fastest = 0, exponent = 1;
  for (const GrowingFront &front : fronts)
    for (const Station &station : front.stations)
      if (const double rate = rules.rate(station.cycle); rate > fastest && std::isfinite(rate)) {
        PointCycle higher = station.cycle;
        higher.k_max *= step;
        std::tie(fastest, exponent) = std::pair(rate, std::log(rules.rate(higher) / rate) / std::log(step));
      }
  return std::clamp(exponent, 1., steepest_law);
}

/// The advance that `least_life_share` refers to, as a share of the crack's size.
constexpr double usual_advance = 0.1;

double late_slack(const GrowthRules &rules, const std::vector<GrowingFront> &fronts, double cycles) {
  double slack = 1;
  for (const GrowingFront &front : fronts) {
    double mean_rate = 0;
    for (const Station &station : front.stations)
      mean_rate += rules.rate(station.cycle) / static_cast<double>(front.stations.size());
    slack = std::max(slack, least_life_share * cycles * mean_rate / (usual_advance * front.size));
  }
  return slack;
}

} // namespace

Growth::Growth(const Model &model, GrowthRules given, Results &results, Journal &journal)
    : model(model), rules(std::move(given)), results(results), journal(journal),
      closure(rules.wake ? std::make_unique<ComputedClosure>(model, rules, journal) : nullptr) {
  state.geometry = {std::vector<GrowingCrack>(model.cracks.size()), std::vector(model.cracks.size(), 0.)};
  if (rules.is_sized_by_error())
    rules.peak.tolerance_of_life = [this](const std::vector<GrowingFront> &fronts) {
      return share_of_k * *rules.life_tolerance / steepness(rules, fronts) * late_slack(rules, fronts, state.cycles);
    };
}

void Growth::advance() {
  const LifeIntegrator integrator{[&](const PointCycle &cycle) { return rules.rate(cycle); }, rules.limits.toughness,
                                  rules.is_sized_by_error(),
                                  rules.load != nullptr ? rules.load->order(rules.cycles_per_block) : std::nullopt};
  const GrowthState before = model.retardation ? state : GrowthState();
  latest = {};
  if (state.fronts.empty())
    solve_first(integrator);
  else if (const auto correction = integrator.advance(*this, state); correction && model.retardation)
    latest.rows["retardation"] = retardation_rows(model, before, correction->samples);
  const std::unique_ptr<Peak> peak = std::move(latest.peak);
  if (!peak)
    return;
  state.cycles = rules.counts_cycles ? state.cycles : 0;
  state.energy = peak->energy;
  solved_cracks.emplace(peak->discretization.cracks);
  warn_of_advance(
      model,
      {state.advance, state.cycles, state.fronts, latest.has_broken_ligament, rules.load, rules.limits.toughness},
      state.has_warned_of_yielding, journal);
  record_advance(model, rules, state, *peak, closure ? &closure->wake() : nullptr, std::move(latest.rows), results,
                 journal);
}

std::variant<FrontSource::Arrival, Stop> Growth::next(GrowthStep &step) {
  const AdvanceOptions options = advance_options(rules, state);
  Advance made(model, options, state, step, journal, std::move(solved_cracks));
  solved_cracks.reset();
  latest.peak = made.make();
  if (!latest.peak)
    return made.end;
  complete_fronts(&made);
  latest.has_broken_ligament = made.has_broken_ligament();
  return made.keep(*latest.peak);
}

void Growth::solve_first(const LifeIntegrator &integrator) {
  latest.peak = solve_peak(model, state.geometry.shaped(model), rules.peak, journal, [&](const Space &space) {
    if (state.advance == 0)
      model.analysis->check_cracks(model, space.cracks);
    if (state.advance == 0 && !rules.is_sized_by_error())
      state.increment = rules.increment.value_or(automatic_increment * space.cracks.fronts[0].clearance.min());
    const unsigned before = std::exchange(state.n_fragments, count_fragments(space));
    if (state.advance > 0)
      state.end = end_of_growth(space, state.n_fragments > before);
    return !state.end;
  });
  if (!latest.peak)
    return;
  complete_fronts(nullptr);
  if (state.pending)
    state.cycles += std::exchange(state.pending, {})->arrive(latest.peak->fronts, integrator.law);
  integrator.arrive(latest.peak->fronts, state);
}

void Growth::complete_fronts(const Advance *step) {
  Peak &peak = *latest.peak;
  rules.peak.cycles_per_block = rules.cycles_per_block = peak.cycles_per_block;
  rules.peak.expects_contact = peak.has_touched;
  const CrackSet &set = peak.discretization.cracks;
  if (!gauge)
    gauge = state.advance == 0 ? Gauge(set) : Gauge(CrackSet(*model.body, model.cracks));
  for (unsigned f = 0; f < set.fronts.size(); ++f)
    peak.fronts[f].gauge = gauge->measure(set, set.fronts[f]);
  if (closure)
    latest.rows = closure->compute(step, peak, state);
  for (const GrowingFront &front : peak.fronts)
    for (const Station &station : front.stations)
      if (const Drive found = rules.drive(station.cycle); !(found.rate >= 0)) {
        const Parameters &source = model.growth_law ? *model.blocks_of("Growth law")[0] : rules.parameters;
        throw ComputationError(fmt::format("the {} '{}' gives a rate of {} for K_max = {:.6g} and K_min = {:.6g}. It "
                                           "must give 0 or more, and infinity where growth is unstable.",
                                           source.block.kind, source.text("Type"), found.rate, station.cycle.k_max,
                                           found.k_min));
      }
}

void Growth::run() {
  const Results::Transfer transfer = [&](Archive &archive) {
    archive(state, rules.cycles_per_block, rules.peak.expects_contact);
    rules.peak.cycles_per_block = rules.cycles_per_block;
    if (closure)
      closure->transfer(archive);
    rules.peak.marks->transfer(archive, model.communicator);
  };
  results.state_name = [](unsigned step) { return fmt::format("at the peak of advance {}", step); };
  if (results.start_or_resume(transfer))
    results.announce_resumption(fmt::format("advance {}", state.advance - 1) +
                                (rules.counts_cycles ? fmt::format(" and {:.6g} cycles", state.cycles) : ""));
  journal.notes.erase("stop");
  for (const std::string table : {"fronts", "sizes", "load_cases"})
    if (!may_write(model, table))
      journal.warn(fmt::format(
          "A Postprocess block has the name '{0}', so growth's own {0}.csv is not written. Rename it.", table));
  report_life();
  const auto has_ended = [&] { return state.end || rules.limits.reached(state); };
  while (!has_ended()) {
    journal.update(fmt::format("advance {}", state.advance));
    try {
      advance();
    } catch (const ComputationError &error) {
      throw ComputationError(fmt::format("Advance {}: {} The earlier advances are kept.", state.advance, error.what()));
    }
    ++state.advance;
    report_life();
    if (!results.checkpoint(transfer, has_ended()))
      return;
  }
  journal.notes["stop"] = (state.end ? state.end : rules.limits.reached(state)).text();
  if (journal.life)
    warn_of_life(rules, state, journal);
}

void Growth::report_life() {
  if (rules.counts_cycles)
    journal.life = {state.cycles, state.cycles / rules.cycles_per_block,
                    state.cycles > 0 ? (state.step_error + state.k_error) / state.cycles : 0,
                    state.end.kind != Stop::none, state.end.kind == Stop::arrest};
}

} // namespace fissura
