#include "fracture/tip_field.h"
#include "simulator/growth/growth_state.h"
#include "simulator/mechanics/fragments.h"
#include <fmt/format.h>
#include <numeric>

namespace fissura {

std::vector<Crack> GrowthAnalysis::State::shaped(const Model &model) const {
  std::vector<Crack> all = model.cracks;
  for (unsigned c = 0; c < all.size(); ++c) {
    cracks[c].shape(all[c], model.scope.dim);
    all[c].least_room = increment / 2;
    if (all[c].tip_functions.size() > 0)
      all[c].tip_functions = TipFunctions::elastic();
  }
  return all;
}

std::vector<GrowthAnalysis::FrontDrive> GrowthAnalysis::measure_fronts(const Solution &solution,
                                                                       Journal &journal) const {
  const Journal::Phase phase(journal, "postprocess");
  std::vector<FrontDrive> fronts;
  for (unsigned f = 0; f < solution.space().cracks.fronts.size(); ++f) {
    FrontDrive &front = fronts.emplace_back(FrontDrive{solution.front_result(f, {}).points});
    for (const FrontPoint &point : front.points) {
      // A closed or unloaded crack's K is round-off, which must not grow it.
      const double k = equivalent_k(point.k, point.elasticity.poisson);
      const double noise =
          1e-3 * std::abs(point.t_stress) * std::sqrt(solution.space().front_cell_size[f](point.frame.s));
      const bool is_shut = point.k[0] < 0 && std::hypot(point.k[1], point.k[2]) < -0.02 * point.k[0];
      front.k_max.push_back(is_shut || k < noise ? 0 : k);
    }
    if (keeps_fronts_straight(solution.model())) {
      const auto n = static_cast<double>(front.k_max.size());
      front.k_max.assign(front.k_max.size(), std::accumulate(front.k_max.begin(), front.k_max.end(), 0.) / n);
    }
  }
  return fronts;
}

double GrowthAnalysis::largest_k(const std::vector<FrontDrive> &fronts) {
  double k = 0;
  for (const FrontDrive &front : fronts)
    k = std::max(k, *std::max_element(front.k_max.begin(), front.k_max.end()));
  return k;
}

unsigned GrowthAnalysis::drive_fronts(const Model &model, const std::vector<double> &openings,
                                      std::vector<FrontDrive> &fronts) const {
  unsigned leader = 0;
  for (unsigned f = 0; f < fronts.size(); ++f) {
    FrontDrive &front = fronts[f];
    for (const double k : front.k_max) {
      front.drives.push_back(drive(model, k, openings.empty() ? std::nullopt : std::optional(openings[f])));
      if (front.drives.back().rate > (1 + 1e-5) * front.rate()) // a tie must not depend on round-off
        front.lead = front.drives.size() - 1;
    }
    leader = front.rate() > (1 + 1e-5) * fronts[leader].rate() ? f : leader;
  }
  return leader;
}

void GrowthAnalysis::count_cycles(const CrackSet &set, const std::vector<FrontDrive> &fronts, State &state) const {
  if (state.advance == 0 || !counts_cycles())
    return;
  double nearest = state.lead_length, rate = state.lead_rate; // unchanged if that front has ended
  for (unsigned f = 0; f < fronts.size(); ++f)
    if (const FrontFrame frame = set.fronts[f].closest(state.lead);
        set.fronts[f].distance(state.lead, frame) < nearest) {
      nearest = set.fronts[f].distance(state.lead, frame);
      Profile rates{set.fronts[f].length(), {}};
      for (const Drive &point : fronts[f].drives)
        rates.values.push_back(point.rate);
      if (set.fronts[f].closed)
        rates.values.push_back(rates.values[0]);
      rate = rates(frame.s);
    }
  // The rate is taken as exponential in the extension between the two ends: second order, and exact for a steep law.
  const double growth = std::log(rate / state.lead_rate);
  const double mean_slowness = rate == 0                 ? 2
                               : std::isinf(rate)        ? 0.5
                               : std::abs(growth) < 1e-9 ? 1
                                                         : -std::expm1(-growth) / growth;
  state.cycles += state.lead_length / state.lead_rate * mean_slowness;
}

std::vector<FrontAdvance> GrowthAnalysis::share_out(const Model &model, const CrackSet &set,
                                                    const std::vector<FrontDrive> &fronts, unsigned leader,
                                                    double length, State &state) const {
  const double rate = fronts[leader].rate();
  std::vector<FrontAdvance> advances(fronts.size());
  for (unsigned f = 0; f < fronts.size(); ++f) {
    const std::array id{set.fronts[f].crack, set.fronts[f].number};
    for (unsigned i = 0; i < fronts[f].points.size(); ++i) {
      const FrontPoint &point = fronts[f].points[i];
      double share = std::min(fronts[f].drives[i].rate / rate, 1.);
      if (model.scope.dim == 2 && state.share.count(id) != 0 && f != leader &&
          share > 0) // the share half-way through the advance
        share = std::clamp(share + (share - state.share[id]) * length / (2 * state.lead_length), share / 2, 1.);
      // A kink this small is below the accuracy of K2. Leaving it out keeps a straight crack exactly straight.
      const double angle = straight || keeps_fronts_straight(model) ? 0 : kink_angle(point.k[0], point.k[1]);
      advances[f].abscissae.push_back(point.frame.s);
      advances[f].lengths.push_back(share * length);
      advances[f].angles.push_back(std::abs(angle) < (wake_options ? 5e-3 : 2e-4) ? 0 : angle);
    }
    state.share[id] = fronts[f].rate() / rate;
    state.extension[id] += advances[f].lengths[fronts[f].lead];
  }
  state.lead_length = length;
  return advances;
}

void GrowthAnalysis::move_fronts(const Model &model, const Space &space, const std::vector<FrontDrive> &fronts,
                                 unsigned leader, State &state) const {
  const double rate = fronts[leader].rate(), k_max = largest_k(fronts);
  if (k_max >= toughness || std::isinf(rate))
    state.end = fmt::format("toughness: K has reached {:.6g}", k_max);
  else if (!(rate > 0))
    state.end = "arrest: no point of any front grows";
  if (!state.end.empty())
    return;

  double length = std::min(state.increment, cycles_per_advance * rate);
  if (state.advance > 0 && k_max > state.k_before)
    length = std::clamp(state.lead_length * std::log(1.001 * toughness / k_max) / std::log(k_max / state.k_before),
                        0.02 * length, length);
  const std::vector<FrontAdvance> advances = share_out(model, space.cracks, fronts, leader, length, state);

  // A ripple on a front changes K by half its wavenumber times its height (Rice, 1985). With a steep law an explicit
  // advance would overshoot short ripples, so those are evened out.
  const unsigned lead = fronts[leader].lead;
  const double k = fronts[leader].k_max[lead];
  const double steepness = std::log(drive(model, 1.001 * k, {}).rate / drive(model, k, {}).rate) / std::log(1.001);
  for (unsigned c = 0; c < state.cracks.size(); ++c)
    grow(space, c, advances, 0.3 * std::clamp(steepness, 2., 8.) * length, state.cracks[c]);

  const FrontFrame &frame = fronts[leader].points[lead].frame;
  const double angle = advances[leader].angles[lead];
  state.lead = frame.point + length * frame.kinked(angle);
  state.lead_rate = rate;
  state.k_before = k_max;
}

// In small-scale yielding the elastic K sets the direction, so elastic solves find the path.
void GrowthAnalysis::plan_path(const Model &model, const Space &present, std::vector<FrontDrive> fronts, State future,
                               double length, PlannedPath &path) const {
  Journal quiet;
  std::unique_ptr<Discretization> discretization;
  const auto start = future.extension;
  for (double planned = 0; !fronts.empty();) {
    const Space &space = discretization ? discretization->space : present;
    const unsigned leader = drive_fronts(model, {}, fronts);
    const bool goes_on = !straight && model.scope.dim == 2 && planned < length && fronts[leader].rate() > 0 &&
                         std::isfinite(fronts[leader].rate());
    const bool turns = std::any_of(fronts.begin(), fronts.end(), [](const FrontDrive &front) {
      return std::abs(kink_angle(front.points[0].k[0], front.points[0].k[1])) > 1e-3;
    });
    const double step = (turns ? 1 : 8) * future.increment;
    std::vector<FrontAdvance> advances =
        goes_on ? share_out(model, space.cracks, fronts, leader, step, future) : std::vector<FrontAdvance>();
    for (unsigned f = 0; f < fronts.size(); ++f) {
      const Front &front = space.cracks.fronts[f];
      if (const std::array id{front.crack, front.number}; !goes_on) { // slow fronts get the rest in a straight line
        const double rest =
            std::max(length - future.extension[id] + (start.count(id) != 0 ? start.at(id) : 0), future.increment);
        advances.push_back({{0, front.length()}, {rest, rest}, {0, 0}});
      }
      const FrontFrame frame = front.at(0);
      const double angle = advances[f].angles[0];
      path.strokes.push_back({frame.point, frame.point + advances[f].lengths[0] * frame.kinked(angle), frame.e3});
    }
    for (unsigned c = 0; c < future.cracks.size(); ++c)
      grow(space, c, advances, 0, future.cracks[c]);
    planned += step;
    fronts.clear();
    if (!goes_on)
      break;
    const unsigned n_fragments = count_fragments(space);
    discretization = std::make_unique<Discretization>(model, future.shaped(model), quiet);
    if (count_fragments(discretization->space) == n_fragments) {
      Equilibrium equilibrium(model, discretization->space, quiet);
      fronts = measure_fronts(solve_peak(equilibrium, model, quiet).first, quiet);
    }
  }
  path.cracks = future.cracks;
  path.left = length;
}

} // namespace fissura
