#include "simulator/growth/peak.h"

#include "enrichment/cracks/crack_edges.h"
#include "fracture/growth/sweep.h"
#include "fracture/intensity/k_audit.h"
#include "mesh/surface_fit.h"

#include <numeric>

namespace fissura {
namespace {

/// How often the cells at a front are halved again for a K that fails its audit. In 3D each time costs threefold.
constexpr unsigned retries_2d = 4, retries_3d = 2;
/// A closed or unloaded crack's K is round-off, which must not grow it: up to this share of its ring's scale.
constexpr double noise_share = 1e-3;
/// A kink is about twice K2 / K1. One that is under this many times the doubt of K is left out, which keeps a plane
/// crack exactly plane. K2 builds up as a front strays from its true path, so it turns as soon as K can tell.
constexpr double significant_kink = 3;
/// K is never taken to be more accurate than this.
constexpr double least_doubt = 5e-5;
/// Cells of degree 1 far from the front put an error into K that no ring sees: in the survey about this much.
constexpr double unseen_at_degree_1 = 2.5e-3;
/// Stations within this share of a front from its ends run along a surface, not toward it.
constexpr double end_share = 0.15;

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

FrontLoad load_of(const FrontResult &result) {
  FrontLoad load{{}, noise_share * result.scale};
  for (const FrontPoint &point : result.points)
    load.k.push_back(point.k);
  return load;
}

double doubt_of(const FrontPoint &point) {
  const double g = point.elasticity.release_rate(point.k);
  const double rings = std::sqrt(point.elasticity.release_rate(point.k_on_second_ring - point.k) / g);
  return std::clamp(std::max(rings, std::abs(point.g / g - 1) / 2), least_doubt, 1.);
}

double size_of(const CrackSet &set, const Front &front) {
  std::vector<double> depths;
  for (const double share : set.body.dim == 2 ? std::vector{0.} : std::vector{0.2, 0.35, 0.5, 0.65, 0.8})
    depths.push_back(depth_behind(set.body, *set.cracks[front.crack].surface, front.at(share * front.length())));
  std::sort(depths.begin(), depths.end());
  const bool has_opposite =
      front.closed || std::count_if(set.fronts.begin(), set.fronts.end(),
                                    [&](const Front &other) { return other.crack == front.crack; }) > 1;
  return std::max(depths[depths.size() / 2] / (has_opposite ? 2 : 1), 1e-6 * set.body.bounds.diagonal());
}

void find_ligaments(const CrackSet &set, GrowingFront &front) {
  const Territory territory(set, front.crack);
  for (Station &station : front.stations)
    if (front.closed || front.length == 0 || std::abs(station.s / front.length - 0.5) < 0.5 - end_share) {
      const Vec ahead = station.kinked(station.kink);
      const std::optional<double> near =
          territory.distance_until(false, station.point, ahead, front.size, front.size / 20);
      station.ligament =
          near ? *near
               : distance_to_exit(set.body, station.point, ahead, set.body.bounds.diagonal()).value_or(infinity);
    }
}

GrowingFront measure(const Space &space, unsigned f, const FrontResult &peak, const FrontResult &valley,
                     const PeakOptions &options) {
  const Front &front = space.cracks.fronts[f];
  GrowingFront result{front.crack,
                      front.number,
                      front.closed,
                      front.length(),
                      size_of(space.cracks, front),
                      space.front_cell_size[f].min()};
  const std::vector<PointCycle> cycles = front_cycle(load_of(peak), load_of(valley), peak.points[0].elasticity.poisson);
  double kinks = 0, doubts = 0, mean_k = 0;
  for (unsigned i = 0; i < cycles.size(); ++i) {
    const FrontPoint &point = (cycles[i].is_reversed ? valley : peak).points[i];
    const bool is_open = cycles[i].k_max > 0;
    const Station &station = result.stations.emplace_back(
        Station{point.frame.s, point.frame.point, point.frame.e1, point.frame.e2, cycles[i],
                is_open ? growth_angle(point.k) : 0, is_open ? doubt_of(point) : 0});
    kinks += square(station.cycle.k_max * station.kink);
    doubts += square(station.cycle.k_max * station.k_doubt);
    mean_k += station.cycle.k_max / static_cast<double>(cycles.size());
  }
  for (Station &station : result.stations) {
    if (!options.kinks || options.keeps_fronts_straight || kinks <= square(significant_kink) * doubts)
      station.kink = 0;
    if (options.keeps_fronts_straight)
      station.cycle.k_max = mean_k;
    if (space.mesh.element.degree == 1)
      station.k_doubt = std::max(station.k_doubt, unseen_at_degree_1);
  }
  find_ligaments(space.cracks, result);
  return result;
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
    peak.fronts.push_back(measure(peak.discretization.space, f, high[f], low[f], options));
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
