#pragma once

#include "fracture/fatigue/trajectory.h"
#include "fracture/propagation/growing_crack.h"

namespace fissura {

/// Whether the front is a 2D tip whose next advance turns so sharply that K leaps at its start.
bool is_kinking_tip(const GrowingFront &front);

/// One advance of all fronts, by a predictor and a corrector of second order in shape and cycles.
///
/// The predictor extrapolates K and the direction from the last advance. The corrector interpolates them between this
/// advance's two ends, and counts the cycles. Where it would have put the fronts elsewhere, the next advance makes up
/// for that, so that one solve for each advance is enough.
class GrowthStep {
public:
  /// Some point must grow. Unless it `steers_ahead`, each advance has just the kink that K asks for at its start.
  /// With an `order`, cycles are taken one by one, and the law serves only to weigh points and to estimate errors.
  GrowthStep(const std::vector<GrowingFront> &fronts, RateLaw law, bool steers_ahead,
             std::optional<LoadOrder> order = {});

  struct Move {
    Trajectory::End end;
    /// By front.
    std::vector<FrontAdvance> advances;
    /// The advance of the point that goes furthest.
    double length = 0;
    /// The share of the move that was already made before the first cycle.
    double skipped = 0;
  };
  /// The predictor. If called again after `correct`, it uses what the corrector has learnt.
  Move predict(const StepLimits &limits) const;

  struct Correction {
    double cycles = 0;
    /// The estimated errors of the cycles: from the size of the step, and from K.
    double step_error = 0, k_error = 0;
    /// The error of the cycles if all the change of K had come at once where the crack kinks sharply.
    double kink_error = 0;
    /// Set if K has passed the limits' toughness: the cycles that were counted beyond it.
    std::optional<double> cycles_too_many;
    /// The share of the move after which growth stopped; and the cycles up to there, if K falls and it does stop.
    double share_until_arrest = 1;
    std::optional<double> cycles_until_stall;
    /// As shares of the crack's size: the estimated error of its shape, and how far the move is from the corrected
    /// one, along its rays and across them.
    double shape_error = 0, lag = 0, aside = 0;
    /// The largest angle by which a point has missed its direction, where the T-stress makes that hard to foresee.
    double veer = 0;
    /// `lag`, plus the lag that is left from earlier advances.
    double whole_lag = 0;
    /// Whether the order of the cycles has stopped all growth for good.
    bool is_arrested = false;
    /// Along the corrected trajectory.
    std::vector<Trajectory::Sample> samples;
    /// The largest K at each sample, raised to meet that of the solved fronts at both ends.
    std::vector<double> largest_k;
  };
  /// `arrived` are the fronts after the move; it sets their trends and extensions. After an event, such as a
  /// break-through, they tell nothing about the trend.
  Correction correct(const Move &move, const StepLimits &limits, bool had_event, std::vector<GrowingFront> &arrived);
  /// After `correct`: the progress of the whole move.
  double span() const { return trajectory.span; }

private:
  using Values = Trajectory::Values;
  /// A station's ray, and the fronts where it ends.
  struct Arrival {
    bool is_found = false;
    PointCycle cycle;
    /// The direction of growth there, as a kink of the station.
    double direction = 0;
    bool has_kink = false;
  };
  std::vector<Arrival> find_arrivals(const Move &move, const std::vector<GrowingFront> &arrived) const;
  void learn(const Move &move, const std::vector<Arrival> &arrivals);
  Values bends(bool is_estimate) const;
  /// Puts the cycles in order into `mean`, the end of the trajectory with cycles in any order.
  void correct_order(const Values &start, const StepLimits &limits, Trajectory::End &mean, Correction &result) const;
  void find_largest_k(const Move &move, double last_k, double toughness, Correction &result) const;
  void hand_on(const Move &move, const std::vector<Trend> &trends, const std::vector<PointMemory> &memories,
               const std::vector<Arrival> &arrivals, std::vector<GrowingFront> &arrived) const;
  Values head_start() const;
  bool has_trend(unsigned station) const { return fronts[front_of[station]].has_trend && last_progress > 0; }
  double size_share(const Values &distances, const std::vector<Arrival> &arrivals) const;

  const std::vector<GrowingFront> &fronts;
  /// All stations, front after front, and the front of each.
  std::vector<const Station *> stations;
  std::vector<unsigned> front_of;
  RateTable rates;
  Trajectory trajectory;
  const bool steers_ahead;
  const std::optional<LoadOrder> order;
  /// The progress of the last advance, and the slopes of ln K² and of the direction that are expected from it.
  double last_progress = 0;
  Values expected_slopes, expected_turns;
  /// The turn of the direction for each unit of progress if the point went straight on, as far as it is known.
  Values turns;
  /// Whether K has asked for a kink, at the start or at the end of an attempt. If not, a plane crack stays plane.
  std::vector<bool> is_curving;
};

} // namespace fissura
