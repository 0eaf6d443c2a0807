#include "simulator/growth/mission_peak.h"

#include "simulator/growth/measure_front.h"

namespace fissura {
namespace {

/// A point follows another state than the rest of its front only if that gives this much more K.
constexpr double clear_lead = 1.05;

class FrontCounter {
public:
  FrontCounter(const Mission &mission, const std::vector<LoadCase> &cases, unsigned front, bool keeps_order)
      : mission(mission), cases(cases), front(front), keeps_order(keeps_order), peaks(cases[0].fronts[front]),
        valleys(peaks) {
    for (const LoadCase &own : cases)
      peaks.scale = valleys.scale = std::max(peaks.scale, own.fronts[front].scale);
    // The middle of the front, and then each point's neighbour, leads the choice between states that are about equal.
    const std::size_t n = peaks.points.size();
    spectra.resize(n);
    const std::size_t middle = count(n / 2, {});
    for (std::size_t i = n / 2 + 1, state = middle; i < n; ++i)
      state = count(i, state);
    for (std::size_t i = n / 2, state = middle; i-- > 0;)
      state = count(i, state);
  }

  const Mission &mission;
  const std::vector<LoadCase> &cases;
  const unsigned front;
  const bool keeps_order;
  /// Each point in its own highest and lowest state.
  FrontResult peaks, valleys;
  std::vector<Spectrum> spectra;
  double largest_k = 0, its_cycles = 0;
  std::size_t its_state = 0;
  bool is_out_of_phase = false;

private:
  FrontPoint in_state(std::size_t i, std::size_t state) const {
    FrontPoint point = peaks.points[i];
    point.k = point.k_on_second_ring = Vec();
    const std::vector<double> weights = mission.weights_of(state);
    double g = 0, g_irwin = 0;
    for (std::size_t c = 0; c < cases.size(); ++c) {
      const FrontPoint &own = cases[c].fronts[front].points[i];
      point.k += weights[c] * own.k;
      point.k_on_second_ring += weights[c] * own.k_on_second_ring;
      g += square(weights[c]) * own.g;
      g_irwin += square(weights[c]) * own.elasticity.release_rate(own.k);
    }
    // G does not add up, but its misfit carries over.
    point.g = point.elasticity.release_rate(point.k) * (g_irwin > 0 ? g / g_irwin : 1);
    return point;
  }

  std::size_t count(std::size_t i, std::optional<std::size_t> preferred) {
    std::vector<Vec> by_case;
    for (const LoadCase &own : cases)
      by_case.push_back(own.fronts[front].points[i].k);
    const double poisson = peaks.points[i].elasticity.poisson;
    const std::vector<Vec> k = mission.history(by_case);
    const std::vector<double> equivalent = equivalent_history(k, poisson);
    const double largest = *std::max_element(equivalent.begin(), equivalent.end());
    // A tie must not depend on round-off.
    std::size_t state = std::find_if(equivalent.begin(), equivalent.end(),
                                     [&](double value) { return value >= (1 - 1e-9) * largest; }) -
                        equivalent.begin();
    if (preferred && k[*preferred] * k[state] < 0 && largest < clear_lead * equivalent[*preferred])
      state = *preferred;
    PointCount found =
        largest > 0 ? count_at_point(k, equivalent, state, poisson, keeps_order) : PointCount{{}, state, false};
    peaks.points[i] = in_state(i, state);
    valleys.points[i] = in_state(i, found.valley);
    is_out_of_phase = is_out_of_phase || found.is_out_of_phase;
    if (largest > (1 + 1e-5) * largest_k)
      std::tie(largest_k, its_cycles, its_state) = std::tuple(largest, found.spectrum.n_cycles, state);
    spectra[i] = std::move(found.spectrum);
    return state;
  }
};

} // namespace

void warn_of_phases(const CrackSet &cracks, unsigned front, Journal &journal) {
  journal.warn(cracks.describe(cracks.fronts[front]) +
               ": the modes are out of phase, so the direction of growth is doubtful, and the life with it. The crack "
               "turns as the state with the largest K asks.");
}

MissionCount count_mission(const Mission &mission, const std::vector<LoadCase> &cases,
                           std::optional<double> cycles_per_mission, bool keeps_order) {
  std::vector<FrontCounter> counters;
  std::size_t strongest = 0;
  for (unsigned f = 0; f < cases[0].fronts.size(); ++f) {
    const FrontCounter &counter = counters.emplace_back(mission, cases, f, keeps_order);
    strongest = counter.largest_k > (1 + 1e-5) * counters[strongest].largest_k ? f : strongest;
  }
  MissionCount count;
  count.state = counters[strongest].its_state;
  count.cycles_per_mission = cycles_per_mission.value_or(std::max(counters[strongest].its_cycles, 1.));
  for (FrontCounter &counter : counters) {
    count.peaks.push_back(std::move(counter.peaks));
    count.valleys.push_back(std::move(counter.valleys));
    if (counter.is_out_of_phase)
      count.fronts_out_of_phase.push_back(counter.front);
    count.spectra.emplace_back();
    for (Spectrum &spectrum : counter.spectra) {
      for (Spectrum::Level &level : spectrum.levels)
        level.count /= count.cycles_per_mission;
      count.spectra.back().push_back(std::make_shared<Spectrum>(std::move(spectrum)));
    }
  }
  return count;
}

void solve_mission(const Model &model, const PeakOptions &options, Journal &journal, Peak &peak) {
  const Mission &mission = *options.mission;
  const Space &space = peak.discretization.space;
  std::vector<Solution> solutions;
  if (mission.is_superposed()) {
    for (const Mission::Case &own : mission.cases)
      solutions.push_back(peak.equilibrium->solve(own.factors));
    const Journal::Phase phase(journal, "postprocess");
    Solution::integrate_together(solutions);
  }
  for (std::size_t c = 0; c < mission.cases.size(); ++c) {
    const Mission::Case &own = mission.cases[c];
    peak.cases.push_back({own.name, own.level,
                          mission.is_superposed() ? integrate_fronts(solutions[c], journal)
                                                  : integrate_fronts(peak.equilibrium->solve(own.factors), journal),
                          !mission.is_superposed() ? LoadCase::Cycling::solved
                          : own.is_steady          ? LoadCase::Cycling::steady
                                                   : LoadCase::Cycling::cyclic,
                          own.factors});
  }
  peak.audited = peak.cases;

  const Journal::Phase phase(journal, "counting");
  const MissionCount count =
      count_mission(mission, peak.cases, options.cycles_per_mission, model.retardation != nullptr);
  for (const unsigned f : count.fronts_out_of_phase)
    warn_of_phases(space.cracks, f, journal);
  peak.cycles_per_mission = count.cycles_per_mission;
  for (unsigned f = 0; f < space.cracks.fronts.size(); ++f) {
    GrowingFront &front = peak.fronts.emplace_back(measure_front(space, f, count.peaks[f], count.valleys[f], options));
    for (std::size_t i = 0; i < front.stations.size(); ++i)
      front.stations[i].cycle.spectrum = count.spectra[f][i];
  }
  const std::size_t state = count.state;
  peak.solution.emplace(mission.is_superposed()
                            ? Solution::sum(solutions, mission.weights_of(state))
                            : peak.equilibrium->solve(mission.cases[mission.case_of_state[state]].factors));
}

} // namespace fissura
