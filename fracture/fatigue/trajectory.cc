#include "fracture/fatigue/trajectory.h"

#include <numeric>

namespace fissura {
namespace {

/// The table's nodes are this far apart in ln K. Where the rate changes by more than `steepest_interval` between two,
/// as at a threshold, the law itself is asked.
constexpr double node_spacing = 0.01, steepest_interval = 1.15;
/// The fastest rate may change by this share within half a sub-step, which makes the cycles right to about 1e-5.
constexpr double rate_change = 0.004;
/// The longest and the shortest sub-step, as shares of the advance.
constexpr double longest_share = 1. / 32, shortest_share = 1. / 8000;
/// Sub-steps of this share of the stations' spacing are stable up to an exponent of 12.
constexpr double stable_substep = 0.1;

/// A ripple of wavenumber k and height h changes K by -k h / 2 of itself.
std::vector<double> ripple_kernel(const GrowingFront &front) {
  const std::size_t n = front.stations.size(), period = front.closed ? n : 2 * (n - 1);
  std::vector<double> kernel(period, 0);
  for (std::size_t apart = 0; apart < period; ++apart)
    for (std::size_t mode = 1; mode < period; ++mode) {
      const double wavenumber =
          2 * pi * static_cast<double>(std::min(mode, period - mode)) / ((front.closed ? 1 : 2) * front.length);
      kernel[apart] -= wavenumber / 2 *
                       std::cos(2 * pi * static_cast<double>(mode * apart) / static_cast<double>(period)) /
                       static_cast<double>(period);
    }
  return kernel;
}

Trajectory::Values moved(Trajectory::Values advances, double cycles, const Trajectory::Values &rates) {
  for (std::size_t i = 0; i < advances.size(); ++i)
    advances[i] += cycles * rates[i];
  return advances;
}

} // namespace

double RateTable::operator()(PointCycle cycle, double k_max) {
  if (!(k_max > 0))
    return 0;
  std::map<int, double> &table = nodes[cycle.shape()];
  const auto node = [&](int n) {
    const auto [entry, is_new] = table.emplace(n, 0);
    cycle.k_max = std::exp(n * node_spacing);
    return is_new ? entry->second = law(cycle) : entry->second;
  };
  const double position = std::log(k_max) / node_spacing, below = std::floor(position);
  const double low = node(static_cast<int>(below)), high = node(static_cast<int>(below) + 1);
  if (low == high)
    return low;
  if (high < steepest_interval * low && low < steepest_interval * high)
    return low * std::pow(high / low, position - below);
  cycle.k_max = k_max;
  return law(cycle);
}

Trajectory::Trajectory(const std::vector<GrowingFront> &fronts, RateTable &rates) : fronts(fronts), rates(rates) {
  for (const GrowingFront &front : fronts) {
    kernels.push_back(front.stations.size() > 1 ? ripple_kernel(front) : Values());
    if (front.stations.size() > 1)
      closest_stations = std::min(closest_stations, front.weight(1));
    for (unsigned i = 0; i < front.stations.size(); ++i) {
      const PointCycle &cycle = front.stations[i].cycle;
      points.push_back({square(cycle.k_max), infinity, 0, 0, 0, 0, cycle, cycle});
      // The root keeps one fast point from standing for the whole front.
      weights.push_back(front.weight(i) * std::sqrt(rates(cycle, cycle.k_max)));
    }
  }
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.);
  for (double &weight : weights)
    weight /= sum;
}

double Trajectory::Point::squared_k(double x, double span) const {
  const double bent = bend == 0 ? 0 : bend * x * (x - span);
  return start * std::exp(power * std::log1p(std::max(x / size, -0.5)) + slope * x + bent) + rise * std::max(x, 0.);
}

double Trajectory::progress(const Values &advances) const {
  return std::inner_product(weights.begin(), weights.end(), advances.begin(), 0.);
}

Trajectory::Values Trajectory::shape_effect(const Values &advances) const {
  Values effect;
  for (unsigned f = 0; f < fronts.size(); ++f) {
    const double *own = &advances[effect.size()];
    const std::size_t n = fronts[f].stations.size(), period = kernels[f].size();
    for (std::size_t i = 0; i < n; ++i) {
      double change = 0;
      for (std::size_t j = 0; j < period; ++j)
        change += kernels[f][j > i ? j - i : i - j] * own[j < n ? j : period - j];
      effect.push_back(std::exp(2 * change));
    }
  }
  return effect;
}

// Geometric where both ends grow. Toward an end that does not, the rate falls as a root, which takes twice the cycles.
double Trajectory::blended_rate(const Point &point, double k, double progress) const {
  const double first = rates(point.first, k);
  if (point.first.shape() == point.last.shape())
    return first;
  const double last = rates(point.last, k), share = std::clamp(progress / span, 1e-6, 1 - 1e-6);
  return first > 0 && last > 0 ? std::pow(first, 1 - share) * std::pow(last, share)
                               : first * std::sqrt(1 - share) + last * std::sqrt(share);
}

Trajectory::Speeds Trajectory::speeds(const Values &advances) const {
  const double x = progress(advances);
  const Values effect = shape_effect(advances);
  Speeds result;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Point &point = points[i];
    const double k = std::sqrt(effect[i] * point.squared_k(x, span));
    result.k_max.push_back(k);
    result.rates.push_back(blended_rate(point, k, x));
    result.fastest = std::max(result.fastest, result.rates.back());
    result.largest_k = std::max(result.largest_k, k);
  }
  return result;
}

double Trajectory::longest_substep(const StepLimits &limits) const {
  const double scale = std::min(limits.length, limits.progress);
  return std::max(std::min(longest_share * scale, stable_substep * closest_stations), shortest_share * scale);
}

Trajectory::End Trajectory::start(const Values &head_start, Speeds &now) const {
  End end{head_start};
  now = speeds(end.advances);
  if (!(now.fastest > 0 && now.fastest < infinity))
    now = speeds(end.advances = Values(head_start.size(), 0));
  end.progress = progress(end.advances);
  end.samples.push_back({0, end.progress, end.advances, now.k_max});
  return end;
}

// The midpoint rule, in sub-steps that are halved and doubled to follow the fastest rate.
Trajectory::End Trajectory::follow(const Values &head_start, const StepLimits &limits) const {
  const auto furthest = [](const Values &advances) { return *std::max_element(advances.begin(), advances.end()); };
  const double shortest = shortest_share * std::min(limits.length, limits.progress), longest = longest_substep(limits);
  Speeds now;
  End end = start(head_start, now);
  const double first_rate = now.fastest;
  bool is_frozen = false;
  for (double substep = longest;;) {
    const Speeds middle = is_frozen ? now : speeds(moved(end.advances, substep / now.fastest / 2, now.rates));
    if (!(std::abs(middle.fastest / now.fastest - 1) < rate_change) && substep > shortest) {
      substep /= 2;
      continue;
    }
    const bool is_sound = middle.fastest > 0.5 * now.fastest && middle.fastest < 2 * now.fastest;
    const double cycles = substep / now.fastest;
    const Values &velocities = is_sound ? middle.rates : now.rates, next = moved(end.advances, cycles, velocities);
    const Speeds then = is_frozen ? now : speeds(next);

    double share = infinity;
    const auto reach = [&](double from, double to, double limit, End::Cause cause) {
      if (const double part = from >= limit ? 0 : (limit - from) / (to - from); to >= limit && part < share) {
        share = part;
        end.cause = cause;
      }
    };
    reach(furthest(end.advances), furthest(next), limits.length, End::length);
    reach(end.cycles, end.cycles + cycles, limits.cycles, End::cycles_reached);
    reach(progress(end.advances), progress(next), limits.progress, End::progress_reached);
    reach(now.largest_k, then.largest_k, limits.toughness, End::toughness);
    const bool stalls = !(then.fastest > arrest_slowing * first_rate), runs_away = std::isinf(then.fastest);
    if (share > 1 && ((stalls && limits.ends_at_arrest) || (runs_away && limits.progress == infinity))) {
      share = 1;
      end.cause = stalls ? End::arrest : End::toughness;
    }
    end.advances = moved(end.advances, std::min(share, 1.) * cycles, velocities);
    end.cycles += std::min(share, 1.) * cycles;
    end.progress = progress(end.advances);
    end.samples.push_back(
        {end.cycles, end.progress, end.advances, share < 1 ? speeds(end.advances).k_max : then.k_max});
    if (share <= 1)
      return end;
    // Only points that the progress ignores are left to move, so it would never be reached.
    if (furthest(end.advances) > 100 * limits.progress) {
      end.cause = End::length;
      return end;
    }
    is_frozen = is_frozen || stalls || runs_away;
    now = is_frozen ? now : then;
    substep = std::min(2 * substep, longest);
  }
}

} // namespace fissura
