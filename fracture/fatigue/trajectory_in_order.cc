#include "fracture/fatigue/trajectory.h"

#include <algorithm>

namespace fissura {
namespace {

/// A limit is met within this share of a sub-step.
constexpr double limit_tolerance = 1e-3;
/// Within a sub-step, a point's K follows its own growth by no more than this share.
constexpr double largest_change = 0.05;
/// Growth is arrested if it has stood still for so many repeats of the order.
constexpr double idle_periods = 3;

double furthest(const Trajectory::Values &values) { return *std::max_element(values.begin(), values.end()); }

} // namespace

PointCycle Trajectory::cycle_at(unsigned station, double k_max, double progress) const {
  const Point &point = points[station];
  const double share = std::clamp(progress / span, 0., 1.);
  const auto blend = [&](double PointCycle::*member) {
    return point.first.*member + share * (point.last.*member - point.first.*member);
  };
  PointCycle cycle = share < 0.5 && point.first.spectrum ? point.first : point.last;
  cycle.k_max = k_max;
  cycle.temperature = blend(&PointCycle::temperature);
  cycle.size = span < infinity ? blend(&PointCycle::size) : cycle.size * (1 + std::max(progress, 0.) / point.size);
  return cycle;
}

// All points go through the same cycles, in runs that grow the leading one by about a sub-step. A run that goes too
// far is made again from copies of the memories.
Trajectory::End Trajectory::follow_in_order(const LoadOrder &order, const Values &head_start,
                                            const StepLimits &limits) const {
  const double substep = longest_substep(limits);
  Speeds now;
  End end = start(head_start, now);
  for (const GrowingFront &front : fronts)
    for (const Station &station : front.stations) {
      end.memories.push_back(station.memory);
      end.samples[0].k_open.push_back(station.memory.k_open);
    }
  const double first_rate = now.fastest;
  Values heading = now.rates;
  double run = substep / first_rate, last_growth_at = 0;
  for (unsigned n_overshoots = 0;;) {
    Values probe = end.advances, growth;
    for (std::size_t i = 0; i < probe.size(); ++i)
      probe[i] += substep * heading[i] / furthest(heading);
    const Values k_ahead = speeds(probe).k_max;
    const double middle = (end.progress + progress(probe)) / 2;
    const bool is_last_run = run >= limits.cycles - end.cycles;
    const double until = is_last_run ? limits.cycles : end.cycles + run;
    run = until - end.cycles;

    std::vector<PointMemory> memories = end.memories;
    Values next = end.advances;
    for (unsigned i = 0; i < points.size(); ++i) {
      const double k = now.k_max[i], slope = k > 0 && heading[i] > 0 ? (k_ahead[i] / k - 1) / (probe[i] - next[i]) : 0;
      growth.push_back(order.apply(cycle_at(i, k, middle),
                                   std::clamp(slope * substep, -largest_change, largest_change) / substep,
                                   order.start + end.cycles, order.start + until, memories[i]));
      next[i] += growth.back();
    }
    const double most = furthest(growth);
    if (std::isinf(most) && run <= 1) {
      end.cause = End::toughness;
      return end;
    }
    if (most > 2 * substep) {
      run *= std::max(substep / most, 0.25);
      continue;
    }

    const Speeds then = speeds(next);
    double share = infinity;
    End::Cause cause = End::length;
    const auto reach = [&](double from, double to, double limit, End::Cause own) {
      if (const double part = from >= limit ? 0 : to > from ? (limit - from) / (to - from) : infinity; part < share)
        std::tie(share, cause) = std::pair(part, own);
    };
    reach(furthest(end.advances), furthest(next), std::min(limits.length, 100 * limits.progress), End::length);
    reach(end.progress, progress(next), limits.progress, End::progress_reached);
    reach(now.largest_k, then.largest_k, limits.toughness, End::toughness);
    const bool has_arrived = share < infinity && std::abs(1 - share) * most < limit_tolerance * substep;
    if (share == 0) {
      end.cause = cause;
      return end;
    }
    if (share < 1 && !has_arrived) { // the growth may all be at the start of the run
      run *= n_overshoots++ > 0 ? std::min(share, 0.5) : share;
      continue;
    }

    n_overshoots = 0;
    last_growth_at = most > 0 ? until : last_growth_at;
    heading = most > 0 ? growth : heading;
    now = then;
    end.advances = next;
    end.cycles = until;
    end.progress = progress(next);
    end.memories = std::move(memories);
    Sample &sample = end.samples.emplace_back(Sample{end.cycles, end.progress, next, now.k_max});
    for (const PointMemory &memory : end.memories)
      sample.k_open.push_back(memory.k_open);
    if (has_arrived || is_last_run) {
      end.cause = is_last_run ? End::cycles_reached : cause;
      return end;
    }
    if (until - last_growth_at > idle_periods * order.period || !(now.fastest > arrest_slowing * first_rate)) {
      end.cycles = last_growth_at;
      end.cause = End::arrest;
      return end;
    }
    run *= std::min({substep / most, share - 1, 2.});
  }
}

} // namespace fissura
