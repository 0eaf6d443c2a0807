#include "simulator/growth/peak.h"

#include "fracture/intensity/k_audit.h"
#include "simulator/growth/measure_front.h"

namespace fissura {
namespace {

/// How often the cells at a front are halved again for a K that fails its audit. In 3D each time costs threefold.
constexpr unsigned retries_2d = 4, retries_3d = 2;

/// G-theta on every front at one extreme of the cycle.
using Extreme = std::vector<FrontResult>;

Extreme integrate(const Solution &solution, Journal &journal) {
  const Journal::Phase phase(journal, "postprocess");
  Extreme results;
  for (unsigned f = 0; f < solution.space().cracks.fronts.size(); ++f)
    results.push_back(solution.front_result(f, {}));
  return results;
}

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

/// Solves both extremes, and leaves the solution at the peak. Returns those that have their own solve.
std::vector<Extreme> solve_cycle(const Model &model, const PeakOptions &options, double scale, Journal &journal,
                                 Peak &peak) {
  Equilibrium &equilibrium = *peak.equilibrium;
  peak.factor = scale * options.peak;
  const double ratio = options.valley / options.peak;
  std::optional<Extreme> valley;
  if (model.has_interfaces() && options.solves_valley && ratio != 0) {
    if (ratio > 0) // friction remembers the peak, unless the load passes through zero
      equilibrium.move(model.factors(1, peak.factor), 1);
    valley = integrate(equilibrium.solve(model.factors(1, scale * options.valley)), journal);
    if (ratio < 0)
      peak.equilibrium.emplace(model, peak.discretization.space, journal);
  }
  const Extreme high =
      integrate(peak.solution.emplace(peak.equilibrium->solve(model.factors(1, peak.factor))), journal);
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
  return valley ? std::vector{high, *valley} : std::vector<Extreme>{high};
}

} // namespace

std::unique_ptr<Peak> solve_peak(const Model &model, std::vector<Crack> cracks, const PeakOptions &options,
                                 Journal &journal, const std::function<bool(const Space &)> &is_wanted) {
  for (unsigned attempt = 0;; ++attempt) {
    auto peak = std::make_unique<Peak>(model, cracks, journal);
    if (attempt == 0 && !is_wanted(peak->discretization.space))
      return nullptr;
    peak->equilibrium.emplace(model, peak->discretization.space, journal);
    std::vector<Extreme> extremes = solve_cycle(model, options, 1, journal, *peak);
    if (const double k = largest_k(peak->fronts); options.constant_k && k > 0)
      extremes = solve_cycle(model, options, *options.constant_k / k, journal, *peak);

    if (largest_k(peak->fronts) < options.negligible_k)
      return peak;

    const CrackSet &set = peak->discretization.cracks;
    double largest_scale = 0;
    for (const Extreme &extreme : extremes)
      for (const FrontResult &result : extreme)
        largest_scale = std::max(largest_scale, result.scale);
    std::vector<AuditCheck> checks;
    std::string doubt;
    for (const Extreme &extreme : extremes)
      for (unsigned f = 0; f < set.fronts.size(); ++f)
        for (const AuditCheck &check : audit_k(set, set.fronts[f], extreme[f], largest_scale))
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
