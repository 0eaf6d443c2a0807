#pragma once

#include "fracture/fatigue/course.h"
#include "simulator/interfaces/retardation.h"

namespace fissura {

struct Model;

/// How one point of a front responds to its K.
struct Drive {
  double k_min, k_open, range;
  /// Points advance in proportion to this.
  double rate;
};

/// The cycles that an Analysis block describes, and what they do to a point of a front.
class CyclicLoad {
public:
  /// Those that it reads, but for `Closure`.
  static std::vector<Entry> entries();
  /// Throws an InputError.
  explicit CyclicLoad(const Parameters &analysis);

  /// Takes the model's Growth law and Retardation, or throws an InputError if they do not fit. `has_steady_loads` says
  /// that K does not vanish with the cyclic ones.
  void use(const Model &model, bool has_steady_loads);

  /// The rate is the mean over all cycles, and the rest is that of the largest.
  Drive drive(const PointCycle &point) const;
  /// The same, for a crack that is open from this share of K_max on.
  Drive drive_open_from(const PointCycle &point, double opening) const;
  /// The warnings of the Growth law and the Retardation.
  std::vector<std::string> doubts(const PointCycle &point) const;
  /// Nothing without a Retardation. `period` is the number of cycles in the history or the mission, and
  /// `factor` multiplies all rates.
  std::optional<LoadOrder> order(double period, double factor = 1) const;

  /// Before `use`: the valleys and peaks of one block in turn, as shares of the highest, which comes last. A cycle that
  /// is listed with a count comes once.
  std::vector<double> turns() const;

  /// The factor on the loads at the peak, which is the highest, or the lowest if none is positive. And the lowest share
  /// of it in any cycle.
  double peak = 1, valley = 1;
  double cycles_per_block = 1;

private:
  void read_history();
  void normalise_cycles();
  void keep_order();
  double k_at(const PointCycle &point, double share) const;
  Cycle cycle(const LoadCycle &load, const PointCycle &point) const;
  Cycle between(double low, double high, const PointCycle &point) const;
  Drive described(const Cycle &largest, double rate) const;
  double rate(const Cycle &one) const { return one.k_max > 0 && one.range > 0 ? law->rate(one) : 0; }
  /// Calls `visit` with each kind of cycle at a point, and its share of all.
  template <typename Visitor>
  void for_each_cycle(const PointCycle &point, const Visitor &visit) const;
  double grow_once(const OrderedCycle &load, const PointCycle &point, double factor, PointMemory &memory) const;
  double apply(PointCycle point, double slope, double from, double to, double factor, PointMemory &memory) const;

  const Parameters &parameters;
  const bool elber;
  const double elber_a, elber_b;
  const GrowthLawPlugin *law = nullptr;
  const RetardationPlugin *retardation = nullptr;
  bool is_offset = false;

  /// As shares of the peak, the largest first.
  std::vector<LoadCycle> cycles;
  std::vector<double> counts;
  /// As they were read, until their order is known to be needed or not.
  std::vector<double> series, listed_counts;
  std::vector<LoadCycle> listed_cycles;
  /// In the order of the peaks of K: where K rises with the load, and where it falls.
  std::array<std::vector<OrderedCycle>, 2> orders;
};

} // namespace fissura
