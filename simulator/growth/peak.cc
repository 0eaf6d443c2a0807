#include "simulator/growth/peak.h"

#include "fracture/intensity/k_audit.h"
#include "simulator/growth/measure_front.h"
#include "simulator/growth/mission_peak.h"

namespace fissura {
namespace {

/// How often the cells at a front are halved again for a K that fails its audit. In 3D each time costs threefold.
constexpr unsigned retries_2d = 4, retries_3d = 2;

/// Computed closure needs K at the valley as if the lips did not touch. It comes from this share of the way there.
constexpr double still_open = 0.1;

/// G-theta on every front at one extreme of the cycle.
using Extreme = std::vector<FrontResult>;

Extreme scaled(Extreme results, double factor) {
  for (FrontResult &result : results) {
    result.scale *= std::abs(factor);
    for (FrontPoint &point : result.points) {
      point.k *= factor;
      point.k_on_second_ring *= factor;
      point.g *= square(factor);
    }
  }
  return results;
}

/// K of the cyclic and of the steady loads, from the two extremes if the response is linear.
std::vector<LoadCase> independent_loads(const Model &model, const Extreme &high, const Extreme &low, double peak,
                                        double valley) {
  using Cycling = LoadCase::Cycling;
  if (model.has_interfaces())
    return {{"peak", 1, high, Cycling::solved, model.factors(1, peak)},
            {"valley", 1, low, Cycling::solved, model.factors(1, valley)}};
  std::vector<double> steady = model.factors(1, 0), cyclic = model.factors(1, 1);
  add(cyclic, -1, steady);
  if (!model.has_steady_loads())
    return {{case_name(model, cyclic), peak, high, Cycling::cyclic, model.factors(1, peak)}};
  std::vector<LoadCase> cases{{case_name(model, cyclic), 1, high, Cycling::cyclic, cyclic},
                              {case_name(model, steady), 1, high, Cycling::steady, steady}};
  for (std::size_t f = 0; f < high.size(); ++f)
    for (std::size_t i = 0; i < high[f].points.size(); ++i) {
      const Vec slope = (high[f].points[i].k - low[f].points[i].k) / (peak - valley);
      cases[0].fronts[f].points[i].k = slope;
      cases[1].fronts[f].points[i].k -= peak * slope;
    }
  return cases;
}

void warn_of_steady_modes(const CrackSet &cracks, const Extreme &high, const Extreme &low, Journal &journal) {
  for (unsigned f = 0; f < high.size(); ++f)
    for (std::size_t i = 0; i < high[f].points.size(); ++i) {
      const Vec &a = high[f].points[i].k, &b = low[f].points[i].k;
      const double poisson = high[f].points[i].elasticity.poisson;
      if (opening_k(a, poisson) > opening_k(b, poisson) ? are_out_of_phase(a, b, poisson)
                                                        : are_out_of_phase(b, a, poisson))
        warn_of_phases(cracks, f, journal);
    }
}

/// Solves both extremes, and leaves the solution at the peak.
void solve_cycle(const Model &model, const PeakOptions &options, double scale, Journal &journal, Peak &peak) {
  Equilibrium &equilibrium = *peak.equilibrium;
  peak.factor = scale * options.peak;
  const double ratio = options.valley / options.peak;
  std::optional<Extreme> valley;
  const bool is_offset = model.has_steady_loads(), has_friction = model.has_interfaces();
  if (options.solves_valley && (is_offset ? options.counts_cycles : has_friction && ratio != 0)) {
    if (has_friction && (ratio > 0 || is_offset)) // friction remembers the peak, unless the load passes through zero
      equilibrium.move(model.factors(1, peak.factor), 1);
    valley = integrate_fronts(equilibrium.solve(model.factors(1, scale * options.valley)), journal);
    if (ratio < 0 && !is_offset)
      peak.equilibrium.emplace(model, peak.discretization.space, journal);
  }
  const bool extrapolates = !options.solves_valley && is_offset;
  if (extrapolates)
    valley =
        integrate_fronts(equilibrium.solve(model.factors(1, peak.factor * (1 - still_open * (1 - ratio)))), journal);
  const Extreme high =
      integrate_fronts(peak.solution.emplace(peak.equilibrium->solve(model.factors(1, peak.factor))), journal);
  for (std::size_t f = 0; extrapolates && f < high.size(); ++f)
    for (std::size_t i = 0; i < high[f].points.size(); ++i) {
      FrontPoint &point = (*valley)[f].points[i];
      point.k = point.k_on_second_ring = high[f].points[i].k + (point.k - high[f].points[i].k) / still_open;
      point.g = point.elasticity.release_rate(point.k);
    }
  const Extreme low = valley ? *valley : scaled(high, options.solves_valley ? ratio : 0);
  peak.fronts.clear();
  for (unsigned f = 0; f < high.size(); ++f)
    peak.fronts.push_back(measure_front(peak.discretization.space, f, high[f], low[f], options));
  peak.energy = {peak.equilibrium->potential_energy() / square(peak.factor),
                 peak.equilibrium->strain_energy() / square(peak.factor)};
  for (const FrontResult &result : high) {
    peak.energy.include(result.points, peak.factor);
    if (ratio < 0) // the front may turn as the other extreme asks
      peak.energy.include(scaled({result}, -1)[0].points, peak.factor);
  }
  peak.cases = independent_loads(model, high, low, peak.factor, scale * options.valley);
  peak.audited = {{"peak", 1, high}};
  if (valley)
    peak.audited.push_back({"valley", 1, *valley});
  if (valley && is_offset)
    warn_of_steady_modes(peak.discretization.cracks, high, low, journal);
}

void find_surroundings(const Model &model, const PeakOptions &options, Peak &peak) {
  for (GrowingFront &front : peak.fronts)
    for (Station &station : front.stations) {
      station.cycle.size = front.size;
      if (!model.growth_law->depends_on_temperature())
        continue;
      const auto at = [&](const std::vector<double> &factors) { return model.temperature(factors, station.point); };
      std::vector<double> by_case;
      for (const LoadCase &own : peak.cases)
        by_case.push_back(at(own.factors));
      station.cycle.temperature = options.mission
                                      ? options.mission->highest(by_case)
                                      : std::max(at(model.factors(1, peak.factor)),
                                                 at(model.factors(1, peak.factor * options.valley / options.peak)));
    }
}

} // namespace

bool needs_surroundings(const Model &model) {
  return model.growth_law &&
         (model.retardation || model.growth_law->depends_on_size() || model.growth_law->depends_on_temperature());
}

std::vector<FrontResult> integrate_fronts(const Solution &solution, Journal &journal) {
  const Journal::Phase phase(journal, "postprocess");
  Extreme results;
  for (unsigned f = 0; f < solution.space().cracks.fronts.size(); ++f)
    results.push_back(solution.front_result(f, {}));
  return results;
}

std::unique_ptr<Peak> solve_peak(const Model &model, std::vector<Crack> cracks, const PeakOptions &options,
                                 Journal &journal, const std::function<bool(const Space &)> &is_wanted) {
  for (unsigned attempt = 0;; ++attempt) {
    auto peak = std::make_unique<Peak>(model, cracks, journal);
    if (attempt == 0 && !is_wanted(peak->discretization.space))
      return nullptr;
    peak->equilibrium.emplace(model, peak->discretization.space, journal);
    if (options.mission)
      solve_mission(model, options, journal, *peak);
    else
      solve_cycle(model, options, 1, journal, *peak);
    if (const double k = largest_k(peak->fronts); options.constant_k && k > 0)
      solve_cycle(model, options, *options.constant_k / k, journal, *peak);
    if (needs_surroundings(model))
      find_surroundings(model, options, *peak);

    if (largest_k(peak->fronts) < options.negligible_k)
      return peak;

    const CrackSet &set = peak->discretization.cracks;
    double largest_scale = 0;
    for (const LoadCase &solved : peak->audited)
      for (const FrontResult &result : solved.fronts)
        largest_scale = std::max(largest_scale, result.scale);
    std::vector<AuditCheck> checks;
    std::string doubt;
    for (const LoadCase &solved : peak->audited)
      for (unsigned f = 0; f < set.fronts.size(); ++f)
        for (const AuditCheck &check : audit_k(set, set.fronts[f], solved.fronts[f], largest_scale))
          if (!checks.emplace_back(check).passed()) {
            doubt = check.finding;
            cracks[set.fronts[f].crack].extra_refinements = attempt + 1;
          }
    const bool gives_up = attempt == (model.scope.dim == 2 ? retries_2d : retries_3d);
    for (unsigned c = 0; c < checks.size() && (doubt.empty() || gives_up); ++c)
      journal.record(checks[c]);
    if (doubt.empty())
      return peak;
    if (gives_up)
      throw ComputationError(doubt + " Finer cells have not cured it, and growth cannot rest on it. Refine the mesh "
                                     "there, or change the 'Increment'.");
    journal.say("  " + doubt + " Solving again on finer cells.");
  }
}

} // namespace fissura
