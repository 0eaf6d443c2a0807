#pragma once

#include "fracture/propagation/growing_front.h"

#include <functional>
#include <map>

namespace fissura {

/// da/dN at a point.
using RateLaw = std::function<double(const PointCycle &)>;

/// A rate law, tabulated in K on demand, since each value is costly with a long load history.
class RateTable {
public:
  explicit RateTable(RateLaw law) : law(std::move(law)) {}
  double operator()(PointCycle cycle, double k_max);

private:
  RateLaw law;
  std::map<decltype(PointCycle().shape()), std::map<int, double>> nodes;
};

/// Where a trajectory of growth ends: at the first of these that it reaches.
struct StepLimits {
  /// The advance of the point that goes furthest.
  double length = infinity;
  double cycles = infinity, toughness = infinity, progress = infinity;
  /// Whether the trajectory ends where all growth stops; else it goes on at the last rates.
  bool ends_at_arrest = false;
};

/// Cycles in the order of a history or a mission.
struct LoadOrder {
  /// Takes a point through the cycles between two counts from the start of the life, and returns its growth. Its K
  /// changes by the share `slope` for each length that it grows.
  std::function<double(const PointCycle &, double slope, double from, double to, PointMemory &)> apply;
  /// The order repeats after `period` cycles, and `start` cycles have passed.
  double period = 1, start = 0;
};

/// How fronts grow between two solves, cycles and shape together, on a model of K that needs no solve.
///
/// Each station moves along its own ray. K² there is a function of the progress, a weighted mean of all advances, times
/// the effect of the front's change of shape by Rice's first-order formula (1985), with its ends as mirrors. That
/// effect damps ripples at the rate at which they truly decay, so no advance is too long to be stable.
class Trajectory {
public:
  /// Values are by station, front after front.
  using Values = std::vector<double>;

  Trajectory(const std::vector<GrowingFront> &fronts, RateTable &rates);

  /// At progress x, K² without the effect of shape is `start (1 + x / size)^power exp(slope x + bend x (x - span))`: a
  /// small crack's K² grows with its size, and a parabola stands for the rest. If `start` is 0, K² is `rise x`.
  struct Point {
    double start = 0, size = infinity, power = 0, slope = 0, bend = 0, rise = 0;
    /// The cycles at the start and at `span`. Their rates are blended.
    PointCycle first, last;

    double squared_k(double x, double span) const;
  };
  std::vector<Point> points;
  double span = infinity;

  /// The state after a sub-step.
  struct Sample {
    double cycles, progress;
    /// By station; the openings only if cycles are taken in order.
    Values advances, k_max, k_open;
  };
  struct End {
    Values advances;
    double cycles = 0, progress = 0;
    enum Cause { length, cycles_reached, toughness, progress_reached, arrest } cause = length;
    /// From the start to the end.
    std::vector<Sample> samples;
    /// By station, if cycles are taken in order.
    std::vector<PointMemory> memories;
  };
  /// Starts from these advances.
  End follow(const Values &head_start, const StepLimits &limits) const;
  /// As `follow`, but cycle by cycle, from the stations' memories.
  End follow_in_order(const LoadOrder &order, const Values &head_start, const StepLimits &limits) const;

  double progress(const Values &advances) const;
  /// The factor on K² that the change of shape causes.
  Values shape_effect(const Values &advances) const;
  /// Each station's share in the progress.
  Values weights;

private:
  struct Speeds {
    Values rates, k_max;
    double fastest = 0, largest_k = 0;
  };
  /// Growth that has slowed by this factor counts as arrested.
  static constexpr double arrest_slowing = 1e-4;
  /// The trajectory's first state. The head start alone must not end the trajectory.
  End start(const Values &head_start, Speeds &speeds) const;
  double longest_substep(const StepLimits &limits) const;
  PointCycle cycle_at(unsigned station, double k_max, double progress) const;
  Speeds speeds(const Values &advances) const;
  double blended_rate(const Point &point, double k, double progress) const;

  const std::vector<GrowingFront> &fronts;
  RateTable &rates;
  /// For each front, the first row of the circulant matrix that takes a ripple to its relative change of K.
  std::vector<Values> kernels;
  double closest_stations = infinity;
};

} // namespace fissura
