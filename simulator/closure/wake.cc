#include "simulator/closure/wake.h"

#include "simulator/closure/opening_search.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Factors on Newton's tolerance. Residuals do not add up over increments, so only a simulation's last one is strict.
constexpr double slack_between_peaks = 1000, slack_at_last_peak = 0.3;

} // namespace

std::map<std::string, std::vector<std::string>> Wake::tables(const WakeOptions &options) {
  std::map<std::string, std::vector<std::string>> columns{
      {"valley", {"advance", "cycle", "crack", "x", "y", "z", "opening", "pressure"}}};
  if (!options.loop_points.empty())
    columns["loops"] = {"advance", "cycle", "factor", "point", "exx",           "eyy",
                        "exy",     "sxx",   "syy",    "sxy",   "plastic_strain"};
  return columns;
}

double Wake::reach(double k) const {
  double factor = 1;
  for (const auto &overload : options.overloads)
    factor = std::max(factor, overload.second);
  return 1.4 * model.plastic_zone(factor * k) + 3 * path.cell_size; // Dugdale's strip is 1.23 times Irwin's size
}

void Wake::store() {
  if (!equilibrium)
    return;
  Archive archive;
  equilibrium->transfer(archive);
  stored = std::move(archive.bytes);
}

void Wake::transfer(Archive &archive) {
  store();
  archive(path, stored, load, worst_misfit);
}

void Wake::replan() {
  store();
  equilibrium.reset();
  enriched.reset();
  discretization.reset();
}

void Wake::build() {
  std::vector<Crack> cracks = model.cracks;
  for (unsigned c = 0; c < cracks.size(); ++c) {
    path.cracks[c].shape(cracks[c], model.scope.dim, model.body.get());
    cracks[c].tip_functions = {};
  }
  discretization = std::make_unique<Discretization>(
      model, cracks, journal, [&](Refinement &refinement) { path.refine(model, is_coarse, refinement); });
  // A checkpoint may come from a run that had no HRR functions in its wake.
  if (!path.ahead.empty())
    enriched = std::make_unique<EnrichedWake>(model, *discretization, path, cell_size());
  equilibrium = std::make_unique<Equilibrium>(model, enriched ? enriched->space : discretization->space, journal,
                                              enriched ? EnrichedWake::sub_grid_levels : 0);
  if (enriched)
    equilibrium->hold(enriched->held(path, equilibrium->system.layout.owned_size()));
  if (stored.empty())
    return;
  Archive archive(stored);
  equilibrium->transfer(archive);
  equilibrium->move(model.factors(1, load), 1); // finds the displacements again
}

std::size_t Wake::n_unknowns() {
  if (!equilibrium)
    build();
  return equilibrium->system.space.n_global_functions * model.scope.dim;
}

bool Wake::is_intact(const CrackSet &present, const MultiplierSpace::Multiplier &multiplier) const {
  if (enriched) {
    const auto is_ahead = [&](const Vec &x) { return enriched->is_ahead(present, multiplier.crack, x); };
    return multiplier.is_tie() ? std::any_of(multiplier.span.begin(), multiplier.span.end(), is_ahead)
                               : is_ahead(multiplier.centre);
  }
  return present.cracks[multiplier.crack].surface->ahead(multiplier.centre) > 0 ||
         std::any_of(present.fronts.begin(), present.fronts.end(), [&](const Front &front) {
           return front.crack == multiplier.crack && front.distance(multiplier.centre) < 0.45 * cell_size();
         });
}

void Wake::untie(const CrackSet &present, bool is_first) {
  Lips &lips = *equilibrium->system.lips;
  const std::size_t n_tips = path.reached.size();
  if (enriched) {
    enriched->reach(present, path);
    equilibrium->hold(enriched->held(path, equilibrium->system.layout.owned_size()));
  }
  for (unsigned m = 0; m < lips.converged.size(); ++m) {
    const bool intact = is_intact(present, lips.space.multipliers[m]);
    Lips::Point &point = lips.converged[m];
    if (point.tied && !intact)
      lips.carried[m] = point.traction;
    point.tied = intact && (is_first || point.tied);
  }
  if (is_first || (lips.carried.empty() && path.reached.size() == n_tips))
    return;
  lips.carried_share = 1;
  worst_misfit = std::max(worst_misfit, equilibrium->misfit());
  if (!is_coarse)
    journal.notes["largest residual just after an advance"] = fmt::format("{:.1e}", worst_misfit);
  equilibrium->move(model.factors(1, load), 2);
}

void Wake::record_loops() {
  if (options.loop_points.empty())
    return;
  const SolvedState solution = equilibrium->solution();
  std::vector<Probe> probes;
  for (const Vec &x : options.loop_points)
    probes.push_back({x});
  const auto states = sample(solution.space(), probes, [&](const Basis &at, unsigned) { return solution.state(at); });
  for (unsigned p = 0; p < probes.size(); ++p) {
    Row &row = outcome.rows["loops"].emplace_back(label);
    row.insert(row.end(), {load, p + 1.});
    if (const std::optional<PointState> &state = states[p]) {
      const Mat &e = state->strain, &s = state->stress;
      row.insert(row.end(), {e[0][0], e[1][1], e[0][1], s[0][0], s[1][1], s[0][1], state->plastic_strain});
    }
    row.resize(11, std::nan("")); // a point in a hole has no values
  }
}

void Wake::record_lips(const CrackSet &present) {
  const Lips &lips = *equilibrium->system.lips;
  std::vector<Row> &rows = outcome.rows["valley"];
  for (unsigned m = 0; m < lips.converged.size(); ++m)
    if (const Lips::Point &point = lips.converged[m]; !point.tied && !lips.space.multipliers[m].is_tie()) {
      const MultiplierSpace::Multiplier &multiplier = lips.space.multipliers[m];
      const Vec &x = multiplier.centre, &n = multiplier.normal;
      Row &row = rows.emplace_back(label);
      row.insert(row.end(),
                 {present.cracks[multiplier.crack].name, x[0], x[1], x[2], point.jump * n, -(point.traction * n)});
    }
  std::sort(rows.begin(), rows.end());
}

void Wake::load_to(double factor, unsigned n_steps, bool is_last) {
  const double start = load;
  for (unsigned step = 1; step <= n_steps; ++step) {
    equilibrium->set_slack(is_last && step == n_steps ? slack_at_last_peak : slack_between_peaks);
    if (equilibrium->system.plasticity)
      equilibrium->system.plasticity->forget_cycles();
    load = start + (factor - start) * step / n_steps;
    equilibrium->move(model.factors(1, load), 1);
    record_loops();
  }
}

std::vector<double> Wake::find_openings(const std::vector<GrowingFront> &fronts, double top, double longest_step) {
  OpeningSearch search(*equilibrium->system.lips, fronts, cell_size(), load, top, longest_step);
  while (!search.is_done())
    if (const double next = search.next_load();
        equilibrium->move(model.factors(1, next), 1, [&] { return search.accepts(); })) {
      load = next;
      record_loops();
    }
  return search.openings;
}

Wake::Outcome Wake::simulate(const CrackSet &present, const std::vector<GrowingFront> &fronts, unsigned advance,
                             double peak) {
  const bool is_first = load == 0;
  journal.n_dofs = n_unknowns();
  journal.n_cells = discretization->mesh.n_global_cells;
  outcome = {};
  label = {1. * advance, 0.};
  equilibrium->set_slack(slack_between_peaks);
  untie(present, is_first);
  if (is_first)
    load_to(peak, options.n_steps);
  if (const auto overload = options.overloads.find(advance); overload != options.overloads.end())
    load_to(overload->second * peak, options.n_steps);
  for (const GrowingFront &front : fronts)
    outcome.openings.resize(outcome.openings.size() + front.stations.size(), 1);
  const double step = (1 - options.valley()) * peak / options.n_steps;
  const auto turn_at = [&](double share, bool is_last) {
    load_to(share * peak, static_cast<unsigned>(std::max(std::ceil(std::abs(share * peak - load) / step - 1e-6), 1.)),
            is_last);
  };
  for (unsigned cycle = 1; cycle <= options.n_cycles; ++cycle) {
    label[1] = 1. * cycle;
    for (std::size_t t = 0; t < options.turns.size(); t += 2) {
      turn_at(options.turns[t], false);
      if (cycle == options.n_cycles) {
        if (options.turns[t] == options.valley() && outcome.rows.count("valley") == 0)
          record_lips(present);
        const std::vector<double> found = find_openings(fronts, options.turns[t + 1] * peak, step);
        for (std::size_t i = 0; i < found.size(); ++i)
          outcome.openings[i] = std::min(outcome.openings[i], found[i] / peak);
      }
      turn_at(options.turns[t + 1], cycle == options.n_cycles && t + 2 == options.turns.size());
    }
  }
  return outcome;
}

SolvedState Wake::solution(const CrackSet &present) const {
  SolvedState solution = equilibrium->solution();
  solution.present_cracks = &present;
  solution.solve_dual = nullptr;
  return solution;
}

} // namespace fissura
