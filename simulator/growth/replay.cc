#include "simulator/growth/replay.h"

#include "fracture/fatigue/front_place.h"
#include "simulator/growth/measure_front.h"

namespace fissura {
namespace {

/// Fronts that are added below the first are so many times smaller each.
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

LoadCase combined(const std::vector<LoadCase> &cases, const std::vector<double> &factors) {
  LoadCase sum = cases[0];
  for (std::size_t f = 0; f < sum.fronts.size(); ++f) {
    FrontResult &front = sum.fronts[f];
    front.scale = 0;
    for (std::size_t c = 0; c < cases.size(); ++c) {
      front.scale = std::max(front.scale, std::abs(factors[c]) * cases[c].fronts[f].scale);
      for (std::size_t i = 0; i < front.points.size(); ++i)
        front.points[i].k = (c > 0 ? front.points[i].k : Vec()) + factors[c] * cases[c].fronts[f].points[i].k;
    }
  }
  return sum;
}

/// A front of the same shape about the crack's centre or mouth. K goes as this power of the size.
RecordedAdvance shrunk(RecordedAdvance &larger, const std::vector<GrowingFront> &aimed, double power) {
  RecordedAdvance smaller = larger;
  for (std::size_t f = 0; f < smaller.fronts.size(); ++f) {
    GrowingFront &front = smaller.fronts[f];
    const double step = (1 - 1 / shrinking) * front.size;
    front.size /= shrinking;
    front.length /= shrinking;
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
  return smaller;
}

} // namespace

Replay::Replay(const Model &model, std::vector<RecordedAdvance> given, const CyclicLoad &load, const Mission *mission,
               double level, double toughness)
    : cycles_per_block(load.cycles_per_block), model(model), recorded(std::move(given)), load(load), mission(mission),
      level(level), toughness(toughness) {
  prepare();
}

void Replay::prepare() {
  fronts.clear();
  sizes.clear();
  for (const RecordedAdvance &advance : recorded) {
    MissionCount count;
    fronts.push_back(loaded(advance, 1, &count));
    cycles_per_block = mission != nullptr ? count.cycles_per_mission : cycles_per_block;
    is_out_of_phase = is_out_of_phase || !count.fronts_out_of_phase.empty();
    double size = 0;
    for (const GrowingFront &front : advance.fronts)
      for (const Station &station : front.stations)
        size = std::max(size, sizes.empty() ? front.size : sizes.back() + station.trend.advance);
    sizes.push_back(size);
  }
}

// Beside a notch K rises more slowly than the root of the size, and more so the longer the crack is. So the power of
// the first advance errs toward a high K.
void Replay::extend_down_to(double size) {
  if (size >= (1 - 1e-6) * sizes[0])
    return;
  std::vector<GrowingFront> aimed = fronts[0], second = fronts[1];
  move_between(aimed, second, 1);
  const double gain = std::log(largest_k(second) / largest_k(aimed)) / std::log(sizes[1] / sizes[0]);
  for (double smallest = sizes[0]; smallest > size; smallest /= shrinking)
    recorded.insert(recorded.begin(), shrunk(recorded[0], aimed, gain > 0 ? std::min(gain, 0.5) : 0));
  prepare();
}

std::vector<GrowingFront> Replay::loaded(const RecordedAdvance &advance, double factor, MissionCount *counted) const {
  // Factors on the recorded cases: at the two extremes, or for each case of the mission.
  std::vector<std::vector<double>> states;
  for (std::size_t s = 0; s < (mission != nullptr ? mission->cases.size() : 2); ++s) {
    std::vector<double> &factors = states.emplace_back();
    for (std::size_t c = 0; c < advance.cases.size(); ++c)
      factors.push_back(mission != nullptr
                            ? mission->cases[s].factors[c] * (mission->cases[s].is_steady ? 1 : factor * level)
                        : advance.cases[c].cycling == LoadCase::Cycling::steady
                            ? 1
                            : factor * level * load.peak * (s == 0 ? 1 : load.valley));
  }
  std::vector<LoadCase> cases;
  for (const std::vector<double> &factors : states)
    cases.push_back(combined(advance.cases, factors));
  MissionCount count{cases[0].fronts, cases.back().fronts};
  if (mission != nullptr)
    count = count_mission(*mission, cases, fronts.empty() ? std::nullopt : std::optional(cycles_per_block),
                          model.retardation && counted != nullptr);

  std::vector<GrowingFront> result = advance.fronts;
  for (std::size_t f = 0; f < result.size(); ++f) {
    const std::vector<PointCycle> cycles = cycles_between(count.peaks[f], count.valleys[f]);
    for (std::size_t i = 0; i < cycles.size(); ++i) {
      PointCycle &cycle = result[f].stations[i].cycle = cycles[i];
      cycle.spectrum = mission != nullptr ? count.spectra[f][i] : nullptr;
      if (needs_surroundings(model))
        cycle.size = result[f].size;
      if (!model.growth_law->depends_on_temperature())
        continue;
      std::vector<double> rises(states.size(), 0);
      for (std::size_t s = 0; s < states.size(); ++s)
        for (std::size_t c = 0; c < advance.cases.size(); ++c)
          rises[s] += states[s][c] * advance.temperatures[c][f][i];
      cycle.temperature = mission != nullptr ? mission->highest(rises) : std::max(rises[0], rises[1]);
    }
  }
  if (counted != nullptr)
    *counted = std::move(count);
  return result;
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

Replay::Life Replay::integrate(double first_size, double factor) const {
  const RateLaw law = [&](const PointCycle &cycle) {
    const double rate = load.drive(cycle).rate;
    return rate >= 0 ? factor * rate : infinity;
  };
  Life life;
  while (life.first + 2 < sizes.size() && sizes[life.first + 1] <= first_size)
    ++life.first;
  std::vector<GrowingFront> from = fronts[life.last = life.first];
  for (GrowingFront &front : from)
    for (Station &station : front.stations)
      station.trend = {};
  life.curve.push_back({0, first_size, largest_k(from)});

  for (std::size_t a = life.first + 1; a < fronts.size(); life.last = a++) {
    std::vector<GrowingFront> to = fronts[a];
    GrowthStep::Move move = move_between(from, to, a);
    move.skipped =
        a == life.first + 1 ? std::clamp((first_size - sizes[a - 1]) / (sizes[a] - sizes[a - 1]), 0., 1 - 1e-9) : 0;
    double fastest = 0, moving = 0;
    for (std::size_t f = 0; f < from.size(); ++f)
      for (std::size_t i = 0; i < from[f].stations.size(); ++i) {
        const double rate = law(from[f].stations[i].cycle);
        fastest = std::max(fastest, rate);
        moving = std::max(moving, move.advances[f].lengths[i] > 0 ? rate : 0);
      }
    if (largest_k(from) >= toughness || std::isinf(fastest) || moving == 0) {
      // If only points grow that stood still in that run, its fronts say nothing more.
      life.end = fastest == 0 ? Life::End::arrest : moving == 0 ? Life::End::last_front : Life::End::toughness;
      return life;
    }

    std::optional<LoadOrder> order = load.order(cycles_per_block, factor);
    if (order)
      order->start = life.cycles();
    GrowthStep step(from, law, true, order);
    const GrowthStep::Correction correction = step.correct(move, {}, recorded[a].has_leapt, to);
    life.error += correction.step_error + correction.k_error;
    life.shape_change = std::max(life.shape_change, recorded[a].has_leapt ? 0 : correction.whole_lag);
    const double start = life.cycles(), span = step.span();
    const bool stalls = correction.share_until_arrest < 1 - 1e-6 && largest_k(to) < largest_k(from);
    for (std::size_t s = 0; s < correction.samples.size(); ++s) {
      const Course::Sample &sample = correction.samples[s];
      const Life::Point last = life.curve.back();
      const double share = sample.progress / span;
      const Life::Point next{start + sample.cycles,
                             std::max(sizes[a - 1] + share * (sizes[a] - sizes[a - 1]), last.size),
                             correction.largest_k[s]};
      if ((stalls && share > correction.share_until_arrest) ||
          (correction.is_arrested && sample.cycles > correction.cycles))
        break;
      if (life.curve.size() == 1 && sample.cycles == 0)
        life.curve[0].k_max = next.k_max;
      if (next.k_max >= toughness) {
        const double t =
            next.k_max > last.k_max ? std::max((toughness - last.k_max) / (next.k_max - last.k_max), 0.) : 0;
        life.curve.push_back(
            {last.cycles + t * (next.cycles - last.cycles), last.size + t * (next.size - last.size), toughness});
        life.end = Life::End::toughness;
        life.last = a;
        return life;
      }
      if (sample.cycles > 0)
        life.curve.push_back(next);
    }
    if (correction.is_arrested || stalls) {
      life.end = Life::End::arrest;
      return life;
    }
    from = std::move(to);
  }
  for (const GrowingFront &front : from)
    for (const Station &station : front.stations)
      if (station.cycle.k_max >= toughness || std::isinf(law(station.cycle)))
        life.end = Life::End::toughness;
  return life;
}

double Replay::strength(std::size_t advance) const {
  const auto k_at = [&](double factor) { return largest_k(loaded(recorded[advance], factor, nullptr)); };
  // The largest K is convex in the factor, and linear unless steady loads turn its modes or move its place.
  double low = 0, k_low = k_at(0), high = 1, k_high = largest_k(fronts[advance]);
  if (k_low >= toughness)
    return 0;
  for (unsigned iteration = 0; iteration < 50 && toughness < infinity; ++iteration) {
    if (std::abs(k_high / toughness - 1) < 1e-9)
      return high;
    const double next = k_high > k_low ? high + (toughness - k_high) * (high - low) / (k_high - k_low) : 2 * high;
    if (k_high < toughness)
      std::tie(low, k_low) = std::pair(high, k_high);
    k_high = k_at(high = next);
  }
  return std::nan("");
}

} // namespace fissura
