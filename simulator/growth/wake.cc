#include "simulator/growth/wake.h"
#include "base/archive.h"
#include "base/sets.h"
#include "enrichment/sampling.h"
#include <fmt/format.h>
#include <set>

namespace fissura {

namespace {

/// The opening load is bracketed to this share of the peak.
constexpr double opening_tolerance = 0.005;

/// Tells which fronts have lips in contact behind them. In 3D a front is shut while over half of its length is.
class ContactWatch {
public:
  ContactWatch(const Lips &lips, const CrackSet &present, double cell_size)
      : lips(lips), slices(present.fronts.size()) {
    for (unsigned m = 0; m < lips.current.size(); ++m) {
      const Vec &x = lips.space.multipliers[m].centre;
      unsigned nearest = invalid;
      for (unsigned f = 0; f < present.fronts.size(); ++f)
        if (present.fronts[f].crack == lips.space.multipliers[m].crack &&
            (nearest == invalid || present.fronts[f].distance(x) < present.fronts[nearest].distance(x)))
          nearest = f;
      if (lips.converged[m].tied)
        negligible = std::max(negligible, 1e-6 * lips.converged[m].traction.norm());
      else if (nearest != invalid)
        slices[nearest][std::lround(present.fronts[nearest].closest(x).s / (2 * cell_size))].push_back(m);
    }
  }

  std::set<unsigned> shut_fronts() const {
    const auto is_pressed = [&](unsigned m) {
      return -(lips.current[m].traction * lips.space.multipliers[m].normal) > negligible &&
             lips.current[m].status != LipStatus::open;
    };
    std::set<unsigned> shut;
    for (unsigned f = 0; f < slices.size(); ++f) {
      const auto n_shut = std::count_if(slices[f].begin(), slices[f].end(), [&](const auto &slice) {
        return std::any_of(slice.second.begin(), slice.second.end(), is_pressed);
      });
      if (2 * static_cast<std::size_t>(n_shut) > slices[f].size())
        shut.insert(f);
    }
    return shut;
  }

private:
  const Lips &lips;
  std::vector<std::map<long, std::vector<unsigned>>> slices;
  double negligible = 0;
};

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
  discretization.reset();
}

void Wake::build() {
  std::vector<Crack> cracks = model.cracks;
  for (unsigned c = 0; c < cracks.size(); ++c) {
    path.cracks[c].shape(cracks[c], model.scope.dim, model.body.get());
    cracks[c].tip_functions = {};
  }
  discretization = std::make_unique<Discretization>(model, cracks, journal,
                                                    [&](Refinement &refinement) { path.refine(model, refinement); });
  equilibrium = std::make_unique<Equilibrium>(model, discretization->space, journal, 0);
  if (stored.empty())
    return;
  Archive archive(stored);
  equilibrium->transfer(archive);
  equilibrium->move(model.factors(1, load), 1); // finds the displacements again
}

void Wake::untie(const CrackSet &present, bool is_first) {
  Lips &lips = *equilibrium->system.lips;
  for (unsigned m = 0; m < lips.converged.size(); ++m) {
    const MultiplierSpace::Multiplier &multiplier = lips.space.multipliers[m];
    const bool intact =
        present.cracks[multiplier.crack].surface->ahead(multiplier.centre) > 0 ||
        std::any_of(present.fronts.begin(), present.fronts.end(), [&](const Front &front) {
          return front.crack == multiplier.crack && front.distance(multiplier.centre) < 0.45 * path.cell_size;
        });
    Lips::Point &point = lips.converged[m];
    if (point.tied && !intact)
      lips.carried[m] = point.traction;
    point.tied = intact && (is_first || point.tied);
  }
  if (lips.carried.empty())
    return;
  lips.carried_share = 1;
  worst_misfit = std::max(worst_misfit, equilibrium->misfit());
  journal.notes["largest residual just after an advance"] = fmt::format("{:.1e}", worst_misfit);
  equilibrium->move(model.factors(1, load), 2);
}

void Wake::record_loops() {
  if (options.loop_points.empty())
    return;
  const Solution solution = equilibrium->solution();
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
    if (const Lips::Point &point = lips.converged[m]; !point.tied) {
      const MultiplierSpace::Multiplier &multiplier = lips.space.multipliers[m];
      const Vec &x = multiplier.centre, &n = multiplier.normal;
      Row &row = rows.emplace_back(label);
      row.insert(row.end(),
                 {present.cracks[multiplier.crack].name, x[0], x[1], x[2], point.jump * n, -(point.traction * n)});
    }
  std::sort(rows.begin(), rows.end());
}

void Wake::load_to(double factor, unsigned n_steps) {
  const double start = load;
  for (unsigned step = 1; step <= n_steps; ++step) {
    load = start + (factor - start) * step / n_steps;
    equilibrium->move(model.factors(1, load), 1);
    record_loops();
  }
}

// Bisection on the way up from the valley. An increment that opens a crack is taken back and tried shorter.
std::vector<double> Wake::find_openings(const CrackSet &present, double peak) {
  const ContactWatch watch(*equilibrium->system.lips, present, path.cell_size);
  const double step = (peak - load) / options.n_steps, width = opening_tolerance * peak;
  std::vector<double> openings(present.fronts.size(), options.load_ratio);
  std::set<unsigned> shut = watch.shut_fronts();
  for (const unsigned f : shut)
    openings[f] = 1;
  for (double open = infinity; !shut.empty() && load < peak;) {
    const bool is_found = open - load <= width;
    const double next = is_found ? open : std::min({load + step, (load + open) / 2, peak});
    std::set<unsigned> opened;
    const bool kept = equilibrium->move(model.factors(1, next), 1, [&] {
      const std::set<unsigned> still = watch.shut_fronts();
      opened.clear();
      std::set_difference(shut.begin(), shut.end(), still.begin(), still.end(), std::inserter(opened, opened.end()));
      return is_found || opened.empty();
    });
    if (!kept) {
      open = next;
      continue;
    }
    for (const unsigned f : opened) {
      openings[f] = (load + next) / (2 * peak);
      shut.erase(f);
    }
    open = is_found ? infinity : open;
    load = next;
    record_loops();
  }
  load_to(peak, static_cast<unsigned>(std::ceil((peak - load) / step - 1e-6)));
  return openings;
}

Wake::Outcome Wake::simulate(const CrackSet &present, unsigned advance, double peak) {
  if (!equilibrium)
    build();
  journal.n_cells = discretization->mesh.n_global_cells;
  journal.n_dofs = discretization->space.n_global_functions * model.scope.dim;
  outcome = {};
  label = {1. * advance, 0.};
  untie(present, advance == 0);
  if (advance == 0)
    load_to(peak, options.n_steps);
  if (const auto overload = options.overloads.find(advance); overload != options.overloads.end())
    load_to(overload->second * peak, options.n_steps);
  for (unsigned cycle = 1; cycle <= options.n_cycles; ++cycle) {
    label[1] = 1. * cycle;
    const double valley = options.load_ratio * peak;
    load_to(valley,
            static_cast<unsigned>(std::max(std::round(options.n_steps * (load - valley) / (peak - valley)), 1.)));
    if (cycle < options.n_cycles)
      load_to(peak, options.n_steps);
  }
  record_lips(present);
  outcome.openings = find_openings(present, peak);
  return outcome;
}

Solution Wake::solution(const CrackSet &present) const {
  Solution solution = equilibrium->solution();
  solution.present_cracks = &present;
  return solution;
}

} // namespace fissura
