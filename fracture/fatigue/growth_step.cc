#include "fracture/fatigue/growth_step.h"

#include <numeric>

namespace fissura {
namespace {

/// A ray has arrived at a front that passes within this share of the longest ray from its end.
constexpr double arrival_reach = 0.15;
/// No extrapolation turns an advance by more than this angle: such a trend comes from a kink, and does not last.
constexpr double largest_steering = 0.15;
/// A shortened advance is at least this share of its limit, so that the toughness is passed and not just neared.
constexpr double least_shortened = 0.02;
/// An advance that a delay has all but stopped is at least this share of its limit, to leave something to solve.
constexpr double least_ordered = 1e-3;
/// A front that rises and falls levels itself within about its wavelength (Movchan, Gao and Willis, 1998), so an
/// advance overshoots shorter waves. Kinks are evened out over this many advances, and their trends over twice that.
constexpr double kink_smoothing = 0.8;
/// Smoothing kinks leaves the twist of a whole front, whose trend echoes the last advance's overshoot. So the twist is
/// extrapolated less, and not at all once the smoothing width is this share of the front's length.
constexpr double unsteered_twist = 0.15;
/// A point that moves by less than this share of a cell turns only in proportion: the cells could not follow it.
constexpr double resolved_advance = 0.2;

/// Up to this kink, the K before it foretells the K along it (Cotterell and Rice, 1980). Beyond it K leaps.
constexpr double sharp_kink = 0.7;

bool kinks_sharply(const Station &station) { return std::abs(station.kink) > sharp_kink; }

/// Under a tensile T-stress a long kink would run away. It is turned by no more than twice the angle that K asks for.
constexpr double least_stiffening = -0.5;
/// Below this, the next advance makes up for the T-stress's effect, and the path is smooth without more ado.
/// From twice this on, it counts in full.
constexpr double noticeable_stiffening = 0.25;

/// A kink of this length changes K2 at its end by 1 + this times what it does at its start, because of the T-stress
/// (Cotterell and Rice, 1980). A sharp kink feels less of it.
double stiffening(const Station &station, double length) {
  const double angle = station.kink, sharpness = angle != 0 ? std::sin(2 * angle) / (2 * angle) : 1;
  const double whole = -4 * std::sqrt(2 * length / pi) * station.t_over_k * sharpness / (1 + square(std::sin(angle)));
  return std::max(whole * std::clamp(std::abs(whole) / noticeable_stiffening - 1, 0., 1.), least_stiffening);
}

/// A chord has the direction that the path has at this share of it. That is its middle; but where the T-stress holds
/// the path stiffly, that would ring, and it is the end.
double chord_share(double stiffening) { return 1 - 1 / (2 + square(std::max(stiffening, 0.))); }

/// The largest change of ln K² that is extrapolated, and the least share of K² that is left where a front shuts.
constexpr double largest_gain = 1, least_square = 0.01;

/// How much of the gain in ln K² the crack's growth in size explains.
double power_for(double gain, double growth) { return growth > 0 ? std::clamp(gain / growth, 0., 1.) : 0; }

/// Where the cycle changes its shape within an advance, its two rates are blended. Blending their inverses instead
/// would change the cycles by about this share.
double blending_error(double first, double last) {
  return last > 0 ? std::min(square(std::log(last / first)) / 6, 1.) : 0;
}

std::vector<double> all_of(const std::vector<FrontAdvance> &advances, std::vector<double> FrontAdvance::*member) {
  std::vector<double> values;
  for (const FrontAdvance &advance : advances)
    values.insert(values.end(), (advance.*member).begin(), (advance.*member).end());
  return values;
}

} // namespace

bool is_kinking_tip(const GrowingFront &front) {
  return front.stations.size() == 1 && kinks_sharply(front.stations[0]);
}

GrowthStep::GrowthStep(const std::vector<GrowingFront> &fronts, RateLaw law, bool steers_ahead,
                       std::optional<LoadOrder> order)
    : fronts(fronts), rates(std::move(law)), trajectory(fronts, rates), steers_ahead(steers_ahead),
      order(std::move(order)) {
  Values last_advances, first_rates;
  for (unsigned f = 0; f < fronts.size(); ++f)
    for (const Station &station : fronts[f].stations) {
      stations.push_back(&station);
      front_of.push_back(f);
      is_curving.push_back(station.kink != 0);
      last_advances.push_back(station.trend.advance);
      first_rates.push_back(rates(station.cycle, station.cycle.k_max));
    }
  last_progress = trajectory.progress(last_advances);
  for (unsigned i = 0; i < stations.size(); ++i) {
    const GrowingFront &front = fronts[front_of[i]];
    const Trend &trend = stations[i]->trend;
    double own_rate = 0, own_weight = 0;
    for (unsigned j = 0; j < stations.size(); ++j)
      if (front_of[j] == front_of[i]) {
        own_rate += trajectory.weights[j] * first_rates[j];
        own_weight += trajectory.weights[j];
      }
    Trajectory::Point &point = trajectory.points[i];
    point.size = own_weight > 0 ? front.size * trajectory.progress(first_rates) * own_weight / own_rate : infinity;
    point.power = 1;
    if (has_trend(i)) {
      const double gain = -std::log(trend.squared_before);
      const double growth = -std::log1p(-std::min(last_progress / point.size, 0.98));
      point.power = power_for(gain, growth);
      point.slope = std::clamp(gain - point.power * growth, -largest_gain, largest_gain) / last_progress;
    }
    expected_slopes.push_back(point.slope);
    expected_turns.push_back(has_trend(i) ? trend.turn / last_progress : 0);
  }
  turns = expected_turns;
}

Trajectory::Values GrowthStep::head_start() const {
  Values lags;
  for (const Station *station : stations)
    lags.push_back(station->trend.lag);
  return lags;
}

GrowthStep::Move GrowthStep::predict(const StepLimits &limits) const {
  Values start = head_start();
  const double largest_lag = *std::max_element(start.begin(), start.end());
  for (double &lag : start) // a short advance must still be mostly growth
    lag *= largest_lag > limits.length / 2 ? limits.length / 2 / largest_lag : 1;
  Move move{order ? trajectory.follow_in_order(*order, start, limits) : trajectory.follow(start, limits)};
  const auto furthest = [&] { return *std::max_element(move.end.advances.begin(), move.end.advances.end()); };
  if (move.end.cause != Trajectory::End::cycles_reached && furthest() < least_shortened * limits.length)
    move.end =
        trajectory.follow(Values(start.size(), 0), {least_shortened * limits.length, order ? infinity : limits.cycles});
  else if (order && furthest() < least_ordered * limits.length) // the cycles have run out within a delay
    move.end.advances = trajectory.follow(Values(start.size(), 0), {least_ordered * limits.length}).advances;
  move.length = furthest();

  for (unsigned f = 0, first = 0; f < fronts.size(); first += fronts[f++].stations.size()) {
    const GrowingFront &front = fronts[f];
    FrontAdvance &advance = move.advances.emplace_back();
    advance.cell_size = front.cell_size;
    Values steering;
    for (unsigned i = first; i < first + front.stations.size(); ++i) {
      const double length = std::max(move.end.advances[i], 0.);
      advance.abscissae.push_back(stations[i]->s);
      advance.lengths.push_back(length);
      // Without a trend, the chord aims at the direction at its end, where K2 then vanishes.
      const double stiff = stiffening(*stations[i], length), share = steers_ahead ? chord_share(stiff) : 1;
      advance.angles.push_back(stations[i]->kink / (1 + share * stiff));
      const double ahead =
          (share * turns[i] * move.end.progress + (length > 0 ? stations[i]->trend.aside / length : 0)) /
          (1 + share * stiff);
      steering.push_back(steers_ahead && is_curving[i] ? std::clamp(ahead, -largest_steering, largest_steering) : 0);
    }
    const bool is_curve = front.stations.size() > 1;
    if (is_curve) {
      const double width =
          kink_smoothing * *std::max_element(advance.lengths.begin(), advance.lengths.end()) / front.weight(1);
      even_out(advance.angles, width, front.closed);
      even_out(steering, 2 * width, front.closed);
      const double mean = std::accumulate(steering.begin(), steering.end(), 0.) / static_cast<double>(steering.size());
      const double kept = std::max(1 - width * front.weight(1) / (unsteered_twist * front.length), 0.);
      for (double &angle : steering)
        angle = mean + kept * (angle - mean);
    }
    for (unsigned i = 0; i < steering.size(); ++i)
      advance.angles[i] = (advance.angles[i] + steering[i]) *
                          (is_curve ? std::min(advance.lengths[i] / (resolved_advance * front.cell_size), 1.) : 1);
  }
  return move;
}

std::vector<GrowthStep::Arrival> GrowthStep::find_arrivals(const Move &move,
                                                           const std::vector<GrowingFront> &arrived) const {
  const Values lengths = all_of(move.advances, &FrontAdvance::lengths),
               angles = all_of(move.advances, &FrontAdvance::angles);
  std::vector<Arrival> arrivals(stations.size());
  for (unsigned i = 0; i < stations.size(); ++i) {
    const Station &from = *stations[i];
    const Vec heading = from.kinked(angles[i]), end = from.point + lengths[i] * heading;
    double nearest = infinity;
    for (const GrowingFront &front : arrived) {
      Between place;
      for (unsigned j = 0; j < front.stations.size(); ++j)
        if (const unsigned k = next_station(front, j); front.stations[j].e1 * heading > 0)
          place.try_segment(end, j, front.stations[j].point, k, front.stations[k].point);
      const Station &a = front.stations[place.first], &b = front.stations[place.second];
      // The chord between two stations misses the curve by an eighth of its length times its turn.
      const double reach = arrival_reach * move.length + (b.point - a.point).norm() * (b.e1 - a.e1).norm() / 6;
      if (!(place.distance < std::min(nearest, reach)))
        continue;
      nearest = place.distance;
      const Vec direction = (1 - place.t) * a.kinked(a.kink) + place.t * b.kinked(b.kink);
      arrivals[i] = {true, front.stations[place.nearer()].cycle, std::atan2(direction * from.e2, direction * from.e1),
                     a.kink != 0 || b.kink != 0};
      arrivals[i].cycle.k_max = place.of(a.cycle.k_max, b.cycle.k_max);
    }
  }
  return arrivals;
}

// A ray that has left the body, or was overrun, takes the surprise of the nearest one on its front that has arrived.
void GrowthStep::learn(const Move &move, const std::vector<Arrival> &arrivals) {
  const Values lengths = all_of(move.advances, &FrontAdvance::lengths), effect = trajectory.shape_effect(lengths);
  const Values angles = all_of(move.advances, &FrontAdvance::angles);
  trajectory.span = trajectory.progress(lengths);
  Values expectations;
  for (unsigned i = 0; i < stations.size(); ++i) {
    Trajectory::Point point = trajectory.points[i];
    point.slope = expected_slopes[i];
    point.bend = point.rise = 0;
    expectations.push_back(point.squared_k(trajectory.span, trajectory.span));
  }
  const auto expected = [&](unsigned i) { return expectations[i]; };
  const auto found = [&](unsigned i) { return square(arrivals[i].cycle.k_max) / effect[i]; };
  for (unsigned i = 0; i < stations.size(); ++i) {
    unsigned source = invalid;
    const auto apart = [&](unsigned j) { return (stations[j]->point - stations[i]->point).norm(); };
    for (unsigned j = 0; !arrivals[i].is_found && j < stations.size(); ++j)
      if (arrivals[j].is_found && front_of[j] == front_of[i] && expected(j) > 0 &&
          (source == invalid || apart(j) < apart(source)))
        source = j;
    const double last = arrivals[i].is_found ? found(i)
                        : source != invalid  ? expected(i) * found(source) / expected(source)
                                             : expected(i);
    Trajectory::Point &point = trajectory.points[i];
    const double gain = point.start > 0 ? std::log(std::max(last / point.start, least_square)) : 0;
    const double growth = std::log1p(trajectory.span / point.size);
    point.power = has_trend(i) ? point.power : power_for(gain, growth);
    point.slope = (gain - point.power * growth) / trajectory.span;
    point.rise = point.start > 0 ? 0 : last / trajectory.span;
    point.bend = 0;
    if (arrivals[i].is_found && arrivals[i].cycle.k_max > 0) {
      point.last = arrivals[i].cycle;
      point.first = point.start > 0 ? point.first : point.last;
    }
    const double turn = arrivals[i].direction - stations[i]->kink + stiffening(*stations[i], lengths[i]) * angles[i];
    turns[i] = arrivals[i].is_found ? turn / trajectory.span : expected_turns[i];
    is_curving[i] = is_curving[i] || arrivals[i].has_kink;
  }
}

// The second divided difference. A first advance has none; its error is estimated as if the slope had built up over the
// crack's size.
Trajectory::Values GrowthStep::bends(bool is_estimate) const {
  Values result;
  for (unsigned i = 0; i < stations.size(); ++i) {
    const Trajectory::Point &point = trajectory.points[i];
    const double bend =
        (point.slope - expected_slopes[i]) / (trajectory.span + (has_trend(i) ? last_progress : point.size));
    result.push_back(has_trend(i) || is_estimate ? bend : 0);
  }
  return result;
}

/// The largest, over the fronts, of the root mean square of some distances as a share of the crack's size.
double GrowthStep::size_share(const Values &distances, const std::vector<Arrival> &arrivals) const {
  double largest = 0;
  for (unsigned f = 0, first = 0; f < fronts.size(); first += fronts[f++].stations.size()) {
    double sum = 0, length = 0;
    for (unsigned i = 0; i < fronts[f].stations.size(); ++i) {
      sum += arrivals[first + i].is_found ? fronts[f].weight(i) * square(distances[first + i]) : 0;
      length += fronts[f].weight(i);
    }
    largest = std::max(largest, std::sqrt(sum / length) / (fronts[f].size + trajectory.span / 2));
  }
  return largest;
}

void GrowthStep::correct_order(const Values &start, const StepLimits &limits, Trajectory::End &mean,
                               Correction &result) const {
  Trajectory::End end = trajectory.follow_in_order(*order, start, limits);
  for (unsigned i = 0; i < stations.size(); ++i)
    if (const double unordered = (mean.advances[i] - start[i]) / mean.cycles; unordered > 0 && end.cycles > 0)
      end.memories[i].slowing = std::max(end.advances[i] - start[i], 0.) / end.cycles / unordered;
  result.step_error *= result.cycles > 0 ? end.cycles / result.cycles : 0;
  result.cycles = end.cycles;
  result.is_arrested = end.cause == Trajectory::End::arrest;
  mean = std::move(end);
}

// A point that lags behind its corrected place has more K than the trajectory gives it. The solved fronts prevail,
// since they decide when the toughness is reached.
void GrowthStep::find_largest_k(const Move &move, double last_k, double toughness, Correction &result) const {
  const std::vector<Trajectory::Sample> &samples = result.samples;
  const auto k_of = [](const Trajectory::Sample &sample) {
    return *std::max_element(sample.k_max.begin(), sample.k_max.end());
  };
  const bool has_arrived = samples.back().progress > 0.999 * trajectory.span;
  const double last_excess = has_arrived ? std::max(last_k / k_of(samples.back()), 1.) : 1;
  const double first_excess = move.skipped > 0 ? last_excess : std::max(largest_k(fronts) / k_of(samples[0]), 1.);
  std::vector<double> &k = result.largest_k;
  for (const Trajectory::Sample &sample : samples)
    k.push_back(k_of(sample) *
                (first_excess + std::clamp(sample.progress / trajectory.span, 0., 1.) * (last_excess - first_excess)));
  const std::size_t past = std::find_if(k.begin(), k.end(), [&](double own) { return own >= toughness; }) - k.begin();
  if (past == k.size())
    return;
  const double back =
      past > 0 ? (samples[past].cycles - samples[past - 1].cycles) * (k[past] - toughness) / (k[past] - k[past - 1])
               : 0;
  result.cycles_too_many = std::max(result.cycles - samples[past].cycles + back, 0.);
}

GrowthStep::Correction GrowthStep::correct(const Move &move, const StepLimits &limits, bool had_event,
                                           std::vector<GrowingFront> &arrived) {
  const std::vector<Arrival> arrivals = find_arrivals(move, arrived);
  learn(move, arrivals);
  const Values lengths = all_of(move.advances, &FrontAdvance::lengths),
               angles = all_of(move.advances, &FrontAdvance::angles), effect = trajectory.shape_effect(lengths);
  Values start = head_start();
  for (unsigned i = 0; i < start.size(); ++i)
    start[i] = std::min(start[i], std::max(lengths[i], 0.) / 2 + 0.1 * move.length) + move.skipped * lengths[i];
  const auto follow = [&](const Values &with_bends, StepLimits until) {
    for (unsigned i = 0; i < with_bends.size(); ++i)
      trajectory.points[i].bend = with_bends[i];
    until.progress = trajectory.span;
    return trajectory.follow(start, until);
  };
  const Values flat(stations.size(), 0), best = had_event ? flat : bends(false);
  const Trajectory::End linear = follow(flat, {}), bent = follow(bends(true), {});
  const Trajectory::End arrested = follow(best, {infinity, infinity, infinity, infinity, true});
  Trajectory::End end = follow(best, {});

  Correction result{end.cycles, std::abs(bent.cycles - linear.cycles)};
  result.share_until_arrest = arrested.progress / trajectory.span;
  // If the cycles are given, the fronts lag.
  const bool has_cycles = move.end.cause == Trajectory::End::cycles_reached;
  const StepLimits given{3 * move.length, move.end.cycles};
  if (order)
    correct_order(start, has_cycles ? given : StepLimits{infinity, limits.cycles, infinity, trajectory.span}, end,
                  result);
  else if (has_cycles) {
    end = trajectory.follow(start, given);
    result.cycles = move.end.cycles;
  }
  result.samples = std::move(end.samples);
  if (result.share_until_arrest < 1 - 1e-6 && largest_k(arrived) < largest_k(fronts))
    for (const Trajectory::Sample &sample : result.samples)
      if (!result.cycles_until_stall || sample.progress / trajectory.span <= result.share_until_arrest)
        result.cycles_until_stall = sample.cycles;
  find_largest_k(move, had_event ? 0 : largest_k(arrived), limits.toughness, result);

  std::vector<Trend> trends;
  Values lags, new_lags, asides, errors;
  double steepness = 0;
  for (unsigned i = 0; i < stations.size(); ++i) {
    const Station &station = *stations[i];
    const double turn = turns[i] * trajectory.span, k = station.cycle.k_max;
    const double carried = steers_ahead && is_curving[i] ? station.trend.aside : 0;
    lags.push_back(end.advances[i] - lengths[i]);
    // A point that has gone too far waits, and what it still owes is no fault of this advance.
    new_lags.push_back(end.advances[i] - move.end.advances[i]);
    const double stiff = stiffening(station, lengths[i]), share = chord_share(stiff);
    asides.push_back((lengths[i] * (station.kink + share * (turn - stiff * angles[i]) - angles[i]) + carried) * 2 *
                     (1 - share));
    if (steers_ahead && stiff > noticeable_stiffening && lengths[i] > move.length / 2)
      result.veer = std::max(result.veer, std::abs(asides.back()) / (2 * (1 - share) * lengths[i]));
    const double surprise =
        (turn - expected_turns[i] * trajectory.span) * trajectory.span / (trajectory.span + last_progress);
    errors.push_back(
        std::hypot(bent.advances[i] - linear.advances[i], lengths[i] * (steers_ahead ? surprise / 6 : turn / 2)));
    const double now = square(arrivals[i].cycle.k_max) / effect[i];
    trends.push_back({lengths[i],
                      now > 0 ? std::clamp(trajectory.points[i].start / now, least_square, 1 / least_square) : 1, turn,
                      lags.back(), asides.back()});
    if (const double rate = rates(station.cycle, k); rate > 0) {
      const double exponent = std::min(std::log(rates(station.cycle, 1.01 * k) / rate) / std::log(1.01), 20.);
      steepness += trajectory.weights[i] * exponent;
      result.k_error += trajectory.weights[i] * exponent * station.k_uncertainty * result.cycles;
      result.step_error +=
          trajectory.weights[i] * blending_error(rate, rates(trajectory.points[i].last, k)) * result.cycles;
      // If K leaps at a kink, the mean of ln K is off by a quarter of the change in ln K² that growth leaves over.
      if (kinks_sharply(station))
        result.kink_error += trajectory.weights[i] * exponent * std::abs(trajectory.points[i].slope) * trajectory.span /
                             4 * result.cycles;
    }
  }
  result.lag = size_share(new_lags, arrivals);
  result.whole_lag = size_share(lags, arrivals);
  result.aside = size_share(asides, arrivals);
  result.shape_error = size_share(errors, arrivals);
  // K goes about as the root of the size.
  result.step_error += steepness / 2 * result.shape_error * result.cycles;
  // A lag is made up for in the cycles, but K is that of a front beside its path. In 3D, shorter advances are too dear.
  (fronts[0].length > 0 ? result.kink_error : result.step_error) += steepness / 2 * result.aside * result.cycles;
  hand_on(move, trends, end.memories, arrivals, arrived);
  for (GrowingFront &front : arrived)
    front.has_trend = front.has_trend && !had_event;
  return result;
}

void GrowthStep::hand_on(const Move &move, const std::vector<Trend> &trends, const std::vector<PointMemory> &memories,
                         const std::vector<Arrival> &arrivals, std::vector<GrowingFront> &arrived) const {
  const Values angles = all_of(move.advances, &FrontAdvance::angles);
  const auto end_of = [&](unsigned i) {
    return stations[i]->point + trends[i].advance * stations[i]->kinked(angles[i]);
  };
  const bool is_any_found = std::any_of(arrivals.begin(), arrivals.end(), [](const Arrival &a) { return a.is_found; });
  // A tip that creeps may end beside its ray, and is still the same tip.
  const auto may_continue = [&](unsigned i, const GrowingFront &front) {
    const GrowingFront &own = fronts[front_of[i]];
    return arrivals[i].is_found || !is_any_found ||
           (front.stations.size() == 1 && own.crack == front.crack && own.number == front.number);
  };
  for (GrowingFront &front : arrived) {
    front.has_trend = is_any_found;
    front.extension = 0;
    for (Station &station : front.stations) {
      Between place;
      for (unsigned f = 0, first = 0; f < fronts.size(); first += fronts[f++].stations.size())
        for (unsigned i = first; i < first + fronts[f].stations.size(); ++i)
          if (const unsigned next = first + next_station(fronts[f], i - first); may_continue(i, front)) {
            const unsigned j = arrivals[next].is_found ? next : i;
            place.try_segment(station.point, i, end_of(i), j, end_of(j));
          }
      const Trend &a = trends[place.first], &b = trends[place.second];
      const double sense = station.e2 * stations[place.first]->kinked(angles[place.first] + pi / 2) > 0 ? 1 : -1;
      if (is_any_found)
        station.trend = {place.of(a.advance, b.advance), place.of(a.squared_before, b.squared_before),
                         sense * place.of(a.turn, b.turn), place.of(a.lag, b.lag), sense * place.of(a.aside, b.aside)};
      // Where a ligament has broken, the front is in material that has seen no tip.
      if (!memories.empty() &&
          place.distance <= std::max(move.length, front.weight(1) * (front.length > 0 ? 1 : 0)) / 2)
        station.memory = memories[place.nearer()];
      const unsigned parent = front_of[place.first];
      front.has_trend = front.has_trend && !is_kinking_tip(fronts[parent]); // a leap is no trend
      const Values &lengths = move.advances[parent].lengths;
      front.extension =
          std::max(front.extension, fronts[parent].extension + *std::max_element(lengths.begin(), lengths.end()));
    }
  }
}

} // namespace fissura
