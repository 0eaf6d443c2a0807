#include "fracture/fatigue/replay.h"

#include "fracture/fatigue/lip_contact.h"

#include <boost/math/tools/toms748_solve.hpp>
#include <fmt/format.h>

namespace fissura {
namespace {

/// Each front that is added below the first recorded one is smaller than the one before by this factor.
constexpr double shrinking = 1.4;

struct Nearest {
  Vec point;
  double last_advance;
};

/// On the front that continues `own`; or on any, if fronts have parted or merged.
Nearest nearest_on(const std::vector<GrowingFront> &fronts, const GrowingFront *own, const Vec &x) {
  Nearest found{x, 0};
  double distance = infinity;
  for (const GrowingFront &front : fronts) {
    Between place;
    for (unsigned i = 0;
         (own == nullptr || (front.crack == own->crack && front.number == own->number)) && i < front.stations.size();
         ++i)
      place.try_segment(x, i, front.stations[i].point, next_station(front, i),
                        front.stations[next_station(front, i)].point);
    if (const Station &a = front.stations[place.first], &b = front.stations[place.second]; place.distance < distance) {
      distance = place.distance;
      found = {place.of(a.point, b.point), place.of(a.trend.advance, b.trend.advance)};
    }
  }
  return distance < infinity || own == nullptr ? found : nearest_on(fronts, nullptr, x);
}

void point_along(Station &station, const Vec &way, double size) {
  station.e1 = way.norm() > 1e-9 * size ? unit(way) : axis(0);
  station.e2 = perpendicular(station.e1);
}

/// A front of the same shape about the crack's centre or mouth. K goes as this power of the size.
RecordedAdvance shrunk(RecordedAdvance &larger, const std::vector<GrowingFront> &aimed, double power) {
  RecordedAdvance smaller = larger;
  for (std::size_t f = 0; f < smaller.fronts.size(); ++f) {
    GrowingFront &front = smaller.fronts[f];
    const double step = (1 - 1 / shrinking) * front.size;
    front.size /= shrinking;
    front.length /= shrinking;
    for (double &length : front.gauge.values)
      length /= shrinking;
    Vec centre;
    for (const Station &station : aimed[f].stations)
      centre += (station.point - aimed[f].size * station.e1) / static_cast<double>(front.stations.size());
    for (std::size_t i = 0; i < front.stations.size(); ++i) {
      Station &station = front.stations[i];
      station.s /= shrinking;
      station.point = centre + (station.point - centre) / shrinking;
      larger.fronts[f].stations[i].trend.advance = step;
    }
    for (LoadCase &own : smaller.cases) {
      own.fronts[f].scale /= std::pow(shrinking, power);
      for (FrontPoint &point : own.fronts[f].points)
        point.k /= std::pow(shrinking, power);
    }
  }
  for (LoadCase &own : smaller.cases) {
    own.slip /= std::pow(shrinking, power);
    for (double &opening : own.openings)
      opening /= std::pow(shrinking, power);
  }
  return smaller;
}

} // namespace

Replay::Replay(std::vector<RecordedAdvance> given, Rules rules) : recorded(std::move(given)), rules(std::move(rules)) {
  prepare();
}

std::vector<Driver> Replay::drivers(const RecordedAdvance &advance) {
  std::vector<Driver> all;
  for (const LoadCase &own : advance.cases)
    if (own.cycling == LoadCase::Cycling::solved)
      return {{own.name, true, false}};
    else if (own.cycling != LoadCase::Cycling::contact)
      all.push_back({own.name, true, own.cycling == LoadCase::Cycling::steady});
  return all;
}

void Replay::prepare() {
  fronts.clear();
  sizes.clear();
  CountOptions options{rules.duty->cycles_per_block, rules.order(1, 1).has_value(), rules.needs_temperature};
  for (const RecordedAdvance &advance : recorded) {
    const CyclicResponse response = respond(advance, 1, &has_overlaps);
    if (!options.cycles_per_block)
      options.cycles_per_block = count_without_contact(response);
    const FrontCount count = count_fronts(response, options);
    options.cycles_per_block = cycles_per_block = count.cycles_per_block;
    std::vector<GrowingFront> &own = fronts.emplace_back(advance.fronts);
    for (std::size_t f = 0; f < own.size(); ++f) {
      is_out_of_phase = is_out_of_phase || count.fronts[f].is_out_of_phase;
      for (std::size_t i = 0; i < own[f].stations.size(); ++i) {
        own[f].stations[i].cycle = count.fronts[f].cycles[i];
        own[f].stations[i].cycle.size = rules.needs_size ? own[f].size : infinity;
      }
    }
    double size = sizes.empty() ? 0 : sizes.back();
    for (const GrowingFront &front : advance.fronts)
      size = std::fmax(size, front.gauge.values[rules.measure]);
    sizes.push_back(size);
  }
}

// Beside a notch K rises more slowly than the root of the size, and more so the longer the crack is. So the power of
// the first advance errs toward a high K.
void Replay::extend_down_to(double size) {
  if (size >= (1 - 1e-6) * sizes[0])
    return;
  std::vector<GrowingFront> aimed = fronts[0], second = fronts[1];
  const double longest_step = move_between(aimed, second, 1).length;
  double largest_depth = 0;
  for (const GrowingFront &front : aimed)
    largest_depth = std::max(largest_depth, front.size);
  const double gain = std::log(largest_k(second) / largest_k(aimed)) / std::log(1 + longest_step / largest_depth);
  for (double smallest = sizes[0]; smallest > size; smallest /= shrinking)
    recorded.insert(recorded.begin(), shrunk(recorded[0], aimed, gain > 0 ? std::min(gain, 0.5) : 0));
  prepare();
}

CaseWeights Replay::weigh(const std::vector<LoadCase> &cases, const LoadSequence &sequence, double factor) const {
  const Duty &duty = *rules.duty;
  CaseWeights weights;
  for (std::size_t d = 0; d < duty.steady.factors.size(); ++d) {
    std::vector<double> &own = weights.emplace_back(sequence.n_states(), duty.steady.factors[d]);
    for (std::size_t g = 0; g < duty.cyclic.size(); ++g)
      for (std::size_t s = 0; duty.cyclic[g].factors[d] != 0 && s < own.size(); ++s)
        own[s] += factor * rules.level * sequence.factor(s, g);
  }
  return cases[0].cycling == LoadCase::Cycling::solved ? interpolating_weights(cases, weights[0]) : weights;
}

CyclicResponse Replay::respond(const RecordedAdvance &advance, double factor, bool *lips_overlap) const {
  const Duty &duty = *rules.duty;
  const bool is_curved = advance.cases.back().cycling >= LoadCase::Cycling::solved;
  const std::optional<LoadSequence> finer = is_curved ? std::optional(duty.finer_sequence()) : std::nullopt;
  const LoadSequence &sequence = finer ? *finer : duty.sequence;
  CyclicResponse response{advance.cases, weigh(advance.cases, sequence, factor), sequence.blocks,
                          sequence.n_loads == 1};
  CaseWeights weights = response.weights;
  const LipContact contact(advance.cases, weights);
  response.weights = weights;
  if (lips_overlap == nullptr || !contact.ever_touches())
    return response;
  const std::vector<double> tolerances = LipContact::tolerances(duty.sequence, sequence);
  std::vector<std::size_t> doubtful;
  for (std::size_t s = 0; s < sequence.n_states(); ++s)
    if (contact.doubt(s) > tolerances[s])
      doubtful.push_back(s);
  *lips_overlap = *lips_overlap || !doubtful.empty();
  if (rules.overlaps == Overlaps::at_worst)
    contact.add_worst_case(doubtful, response.cases, response.weights);
  return response;
}

GrowthStep::Move Replay::move_between(std::vector<GrowingFront> &from, std::vector<GrowingFront> &to,
                                      std::size_t advance) const {
  const bool has_leapt = recorded[advance].has_leapt;
  GrowthStep::Move move;
  for (GrowingFront &front : from) {
    FrontAdvance &own = move.advances.emplace_back();
    for (Station &station : front.stations) {
      const Nearest end = nearest_on(recorded[advance].fronts, has_leapt ? nullptr : &front, station.point);
      point_along(station, end.point - station.point, front.size);
      own.lengths.push_back(end.last_advance);
      own.angles.push_back(0);
      move.end.advances.push_back(end.last_advance);
      move.length = std::max(move.length, end.last_advance);
    }
  }
  for (GrowingFront &front : to)
    for (Station &station : front.stations)
      point_along(station, station.point - nearest_on(from, has_leapt ? nullptr : &front, station.point).point,
                  front.size);
  return move;
}

/// The recorded fronts in turn, from the one at `advance`, of which the share `skipped` lies before the first cycle.
class Replay::Source : public FrontSource {
public:
  Source(const Replay &replay, const RateLaw &law, LifeState &life, std::size_t advance, double skipped)
      : advance(advance), replay(replay), law(law), life(life), skipped(skipped) {}

  /// Points the life's stations toward the next fronts. False if only points grow that stood still in that run.
  bool aim() {
    if (advance + 1 == replay.fronts.size())
      return false;
    to = replay.fronts[advance + 1];
    move = replay.move_between(life.fronts, to, advance + 1);
    move.skipped = std::exchange(skipped, 0);
    for (std::size_t f = 0; f < life.fronts.size(); ++f)
      for (std::size_t i = 0; i < life.fronts[f].stations.size(); ++i)
        if (move.advances[f].lengths[i] > 0 && law(life.fronts[f].stations[i].cycle) > 0)
          return true;
    return false;
  }

  std::variant<Arrival, Stop> next(GrowthStep &step) override {
    const bool has_leapt = replay.has_leapt(++advance);
    GrowthStep::Correction correction = step.correct(move, {infinity, infinity, replay.rules.toughness}, has_leapt, to);
    span = step.span();
    return Arrival{std::move(to), std::move(correction), has_leapt};
  }

  std::size_t advance;
  /// The progress of the last advance.
  double span = 0;

private:
  const Replay &replay;
  const RateLaw &law;
  LifeState &life;
  double skipped;
  std::vector<GrowingFront> to;
  GrowthStep::Move move;
};

Replay::Life Replay::integrate(double first_size, double factor) const {
  const auto law = [&](const PointCycle &cycle) {
    const double rate = rules.law(cycle);
    return rate >= 0 ? factor * rate : infinity;
  };
  const LifeIntegrator integrator{law, rules.toughness, true, rules.order(cycles_per_block, factor)};
  Life life;
  while (life.first + 2 < sizes.size() && sizes[life.first + 1] < first_size)
    ++life.first;
  LifeState state;
  integrator.arrive(fronts[life.last = life.first], state);
  for (GrowingFront &front : state.fronts)
    for (Station &station : front.stations)
      station.trend = {};
  life.curve.push_back({0, first_size, largest_k(state.fronts)});
  const double way = sizes[life.first + 1] - sizes[life.first];
  Source source(*this, integrator.law, state, life.first,
                way > 0 ? std::clamp((first_size - sizes[life.first]) / way, 0., 1 - 1e-9) : 0);
  while (!state.end && source.aim()) {
    const double start = state.cycles;
    const GrowthStep::Correction correction = *integrator.advance(source, state);
    const std::size_t a = source.advance;
    life.shape_change = std::max(life.shape_change, has_leapt(a) ? 0 : correction.whole_lag);
    life.last = state.end.kind == Stop::arrest ? life.last : a;
    for (std::size_t s = 0; s < correction.samples.size(); ++s) {
      const Trajectory::Sample &sample = correction.samples[s];
      const Life::Point last = life.curve.back();
      const Life::Point next{
          start + sample.cycles,
          std::max(sizes[a - 1] + sample.progress / source.span * (sizes[a] - sizes[a - 1]), last.size),
          correction.largest_k[s]};
      if (life.curve.size() == 1 && sample.cycles == 0)
        life.curve[0].k_max = next.k_max;
      if (state.end && next.cycles > state.cycles) {
        const double t = (state.cycles - last.cycles) / (next.cycles - last.cycles);
        if (state.end.kind == Stop::toughness)
          life.curve.push_back({state.cycles, last.size + t * (next.size - last.size), rules.toughness});
        break;
      }
      if (sample.cycles > 0)
        life.curve.push_back(next);
    }
  }
  life.error = state.step_error + state.k_error;
  life.end = !state.end ? Stop{Stop::last_front, "the earlier run ended there"} : state.end;
  if (life.end.kind == Stop::toughness) // the recorded fronts may lie far beyond it
    life.end.reason = fmt::format("K has reached {:.6g}", life.curve.back().k_max);
  return life;
}

double Replay::strength(std::size_t advance) const {
  const auto k_at = [&](double factor) {
    const CyclicResponse response = respond(recorded[advance], factor, nullptr);
    double largest = 0;
    for (std::size_t f = 0; f < fronts[advance].size(); ++f)
      for (std::size_t i = 0; i < fronts[advance][f].stations.size(); ++i)
        for (std::size_t s = 0; s < response.weights[0].size(); ++s)
          largest = std::max(largest, opening_k(k_in_state(response.cases, response.weights, s, f, i),
                                                response.cases[0].fronts[f].points[i].elasticity.poisson));
    return largest;
  };
  const auto excess = [&](double factor) {
    const double share = k_at(factor) / rules.toughness - 1;
    return std::abs(share) < 1e-9 ? 0 : share;
  };
  const double at_zero = excess(0);
  if (at_zero >= 0 || std::isinf(rules.toughness))
    return at_zero >= 0 ? 0 : std::nan("");
  // The largest K is convex in the factor, so its chord from 0 reaches the toughness at or beyond the root.
  double high = 1, at_high = largest_k(fronts[advance]) / rules.toughness - 1;
  std::uintmax_t most = 50;
  for (unsigned n = 0; n < most && at_high < 0; ++n)
    at_high = excess(high *= at_high > at_zero ? at_zero / (at_zero - at_high) : 2);
  using namespace boost::math::tools;
  return at_high >= 0 ? toms748_solve(excess, 0., high, at_zero, at_high, eps_tolerance<double>(32), most).first
                      : std::nan("");
}

} // namespace fissura
