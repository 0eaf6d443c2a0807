#pragma once

#include "fracture/fatigue/trajectory.h"
#include "fracture/loading/duty.h"
#include "fracture/loading/rainflow.h"
#include "simulator/model/model.h"

namespace fissura {

/// In the order of `Problem::factors`.
std::vector<Driver> drivers_of(const Model &model);

/// How one point of a front responds to its K.
struct Drive {
  double k_min, k_open, range;
  /// Points advance in proportion to this.
  double rate;
};

/// The cycles that an Analysis block describes, and what they do to a point of a front.
class CyclicLoad {
public:
  /// The entries that this class reads, except `Closure`.
  static std::vector<Entry> entries();
  /// Throws an InputError.
  explicit CyclicLoad(const Parameters &analysis);

  /// Takes the model's Growth law and Retardation, and the loads that the cycles are of. Throws an InputError if they
  /// do not fit.
  void use(const Model &model, const std::vector<Driver> &drivers);
  /// Set by `use`.
  std::shared_ptr<const Duty> duty;

  /// `rate` is the mean over all cycles; the other members describe the largest cycle.
  Drive drive(const PointCycle &point) const;
  /// As `drive`, for a crack that is open above the share `opening` of K_max.
  Drive drive_open_from(const PointCycle &point, double opening) const;
  /// The warnings of the Growth law and the Retardation.
  std::vector<std::string> doubts(const PointCycle &point) const;
  /// Nothing without a Retardation. `period` is the number of cycles in the history or the mission, and
  /// `factor` multiplies all rates.
  std::optional<LoadOrder> order(double period, double factor = 1) const;

  /// Before `use`: the valleys and peaks of one block in turn, as shares of the highest, which comes last. A cycle that
  /// is listed with a count comes once.
  std::vector<double> turns() const;

  /// `peak` is the highest factor on the loads, or the lowest if none is positive. `valley` is the lowest share of
  /// `peak` in any cycle.
  double peak = 1, valley = 1;

private:
  void read_history();
  void find_extremes();
  Duty duty_of(const std::vector<Driver> &drivers) const;
  Cycle cycle(const Spectrum::Level &level, const PointCycle &point) const;
  Cycle between(double low, double high, double shear, const PointCycle &point) const;
  Drive described(const Cycle &largest, double rate) const;
  double rate(const Cycle &one) const { return one.k_max > 0 && one.range > 0 ? law->rate(one) : 0; }
  double grow_once(const Spectrum::Kind &kind, const PointCycle &point, double factor, PointMemory &memory) const;
  double apply(PointCycle point, double slope, double from, double to, double factor, PointMemory &memory) const;

  const Parameters &parameters;
  const bool elber;
  const double elber_a, elber_b;
  const GrowthLawPlugin *law = nullptr;
  const RetardationPlugin *retardation = nullptr;

  /// The history and the listed cycles as they were read, kept until `use`.
  std::vector<double> series, listed_counts;
  std::vector<LoadCycle> listed_cycles;
};

} // namespace fissura
