#include "simulator/growth/growth_state.h"
#include "simulator/mechanics/fragments.h"
#include "simulator/output/results.h"
#include <fmt/format.h>

namespace fissura {

std::vector<Entry> GrowthAnalysis::entries() {
  using Type = Entry::Type;
  return {Entry("Advances", Type::integer, "The most advances. It may be raised with --resume.")
              .by_default("20")
              .at_most(100000),
          Entry("Increment", Type::number,
                "The largest advance of any front point. If automatic, a tenth of the first front's distance "
                "to the nearest surface, front or centre of curvature; with computed closure, one cell.")
              .optional("automatic")
              .above(0),
          Entry("Direction", {"maximum hoop stress", "straight"}, "Which way fronts turn.")
              .by_default("maximum hoop stress"),
          Entry("Toughness", Type::number,
                "Growth stops where K at the peak reaches this; the last advance is shortened to meet it.")
              .optional("none")
              .above(0),
          Entry("Constant K", Type::number,
                "The loads are scaled at each advance so that the largest K at the peak has this value, as in a test "
                "at constant range of K.")
              .optional("none")
              .above(0)};
}

GrowthAnalysis::GrowthAnalysis(const Parameters &parameters)
    : parameters(parameters), n_advances(parameters.integer("Advances")),
      toughness(parameters.optional_number("Toughness").value_or(infinity)),
      straight(parameters.choice("Direction") == "straight") {}

std::map<std::string, std::vector<std::string>> GrowthAnalysis::tables(const Model &model) const {
  auto columns = wake_options ? Wake::tables(*wake_options) : AnalysisPlugin::tables(model);
  columns["growth"] = {"advance", "cycles", "crack",  "front",       "x",    "y", "z",   "extension",
                       "K_max",   "K_min",  "K_open", "delta_K_eff", "rate", "U", "load"};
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

void GrowthAnalysis::run(const Model &model, Results &results, Journal &journal) const {
  State state;
  state.cracks.resize(model.cracks.size());
  const auto wake = wake_options ? std::make_unique<Wake>(model, *wake_options, journal) : nullptr;
  const Results::Transfer transfer = [&](Archive &archive) {
    state.transfer(archive);
    if (wake)
      wake->transfer(archive);
  };
  results.start_or_resume(transfer);
  journal.notes.erase("stop");
  while (state.end.empty() && state.advance <= n_advances) {
    journal.begin(fmt::format("Advance {} of {}", state.advance, n_advances), state.advance, n_advances + 1);
    try {
      advance(model, results, journal, state, wake.get());
    } catch (const ComputationError &error) {
      throw ComputationError(fmt::format("Advance {}: {} The earlier advances are kept.", state.advance, error.what()));
    }
    ++state.advance;
    if (!results.checkpoint(transfer, !state.end.empty() || state.advance > n_advances))
      return;
  }
  journal.notes["stop"] = state.end.empty() ? fmt::format("advances: all {} were made", n_advances) : state.end;
  journal.say("Growth stopped. Reason: " + journal.notes["stop"] +
              (counts_cycles() ? fmt::format(". Cycles: {:.6g}.", state.cycles) : "."));
}

std::pair<Solution, double> GrowthAnalysis::solve_peak(Equilibrium &equilibrium, const Model &model,
                                                       Journal &journal) const {
  double factor = peak_factor();
  if (parameters.has("Constant K"))
    if (const double k = largest_k(measure_fronts(equilibrium.solve(model.factors(1, factor)), journal)); k > 0)
      factor *= parameters.number("Constant K") / k;
  return {equilibrium.solve(model.factors(1, factor)), factor};
}

void GrowthAnalysis::prepare_wake(const Model &model, const Space &space, const std::vector<FrontDrive> &fronts,
                                  Journal &journal, State &state, Wake &wake) const {
  for (const Front &front : space.cracks.fronts)
    for (const Front::Knot &knot : front.knots)
      if (keeps_fronts_straight(model) && knot.tangent * front.knots[0].tangent < 0.999)
        throw parameters.error("Closure",
                               space.cracks.describe(front) +
                                   " is curved, which cannot be combined with computed closure. Use 'elber'.");
  const double k = largest_k(fronts);
  if (state.advance == 0) {
    const auto strongest = std::max_element(fronts.begin(), fronts.end(), [](const FrontDrive &a, const FrontDrive &b) {
      return (1 + 1e-5) * a.k_max[0] < b.k_max[0];
    });
    const std::optional<double> increment = parameters.optional_number("Increment");
    wake.path.choose_cells(model, strongest->points[0].frame, k, wake.options.load_ratio,
                           model.plastic_zone(k) > 0 || model.front_refinements ? increment : state.increment, journal);
    state.increment = increment.value_or(wake.path.cell_size);
  } else
    wake.path.left -= state.lead_length;
  if (wake.path.left < wake.reach(k) + state.increment) {
    const Journal::Phase phase(journal, "growth");
    plan_path(model, space, fronts, state, 1.2 * wake.reach(k) + 16 * state.increment, wake.path);
    wake.replan();
  }
}

std::vector<Row> GrowthAnalysis::growth_rows(const CrackSet &set, const std::vector<FrontDrive> &fronts,
                                             Journal &journal, State &state) const {
  std::vector<Row> rows;
  for (unsigned f = 0; f < fronts.size(); ++f) {
    const Front &front = set.fronts[f];
    const Vec &x = fronts[f].points[fronts[f].lead].frame.point;
    const Drive &lead = fronts[f].drives[fronts[f].lead];
    const double k_max = fronts[f].k_max[fronts[f].lead];
    rows.push_back({static_cast<double>(state.advance), state.cycles, set.cracks[front.crack].name,
                    static_cast<double>(front.number), x[0], x[1], x[2], state.extension[{front.crack, front.number}],
                    k_max, lead.k_min, lead.k_open, lead.range, counts_cycles() ? lead.rate : std::nan(""),
                    k_max > lead.k_min ? lead.range / (k_max - lead.k_min) : std::nan("")});
    journal.say(
        fmt::format("  {} at {}: K = {:.6g}{}{}", set.describe(front), to_text(x, set.body.dim), k_max,
                    wake_options && k_max > 0 ? fmt::format(", opening at {:.3f} of it,", lead.k_open / k_max) : "",
                    counts_cycles() ? fmt::format(" after {:.6g} cycles", state.cycles) : ""));
  }
  return rows;
}

void GrowthAnalysis::advance(const Model &model, Results &results, Journal &journal, State &state, Wake *wake) const {
  const Discretization discretization(model, state.shaped(model), journal);
  const CrackSet &set = discretization.cracks;
  if (state.advance == 0 && set.fronts.empty())
    throw parameters.error("no crack has a front inside the body, so nothing can grow. Check the cracks' ends.");
  if (set.fronts.size() != std::exchange(state.n_fronts, set.fronts.size())) {
    const unsigned before = std::exchange(state.n_fragments, count_fragments(discretization.space));
    if (state.advance > 0 && (state.n_fragments > before || set.fronts.empty())) {
      state.end = state.n_fragments > before ? "severed: the next advance cuts the part in two"
                                             : "no front: the next advance ends them all at a surface or a crack";
      return;
    }
  }

  Equilibrium equilibrium(model, discretization.space, journal);
  const auto [elastic, peak] = solve_peak(equilibrium, model, journal);
  std::vector<FrontDrive> fronts = measure_fronts(elastic, journal);
  if (state.advance == 0)
    state.increment = parameters.optional_number("Increment").value_or(0.1 * set.fronts[0].clearance.min());
  Wake::Outcome outcome;
  if (wake != nullptr) {
    prepare_wake(model, discretization.space, fronts, journal, state, *wake);
    outcome = wake->simulate(set, state.advance, peak);
  }
  const unsigned leader = drive_fronts(model, outcome.openings, fronts);
  count_cycles(set, fronts, state);
  for (Row &row : outcome.rows["growth"] = growth_rows(set, fronts, journal, state))
    row.emplace_back(peak);
  {
    const Journal::Phase phase(journal, "growth");
    move_fronts(model, discretization.space, fronts, leader, state);
  }

  const bool is_last = !state.end.empty() || state.advance == n_advances;
  // The part may turn out to be severed next, so a state with a front near a surface is drawn as if it were the last.
  const bool may_be_last = std::any_of(set.fronts.begin(), set.fronts.end(),
                                       [&](const Front &front) { return front.clearance.min() < 2 * state.increment; });
  const std::optional<Solution> plastic = wake != nullptr ? std::optional(wake->solution(set)) : std::nullopt;
  results.tabulate(plastic ? *plastic : elastic, state.advance, state.advance, is_last, &elastic);
  results.draw(plastic ? *plastic : elastic, state.advance, state.advance, is_last || may_be_last);
  for (const auto &[table, rows] : outcome.rows)
    results.append(table, rows);
}

} // namespace fissura
