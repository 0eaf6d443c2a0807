#pragma once

#include "fracture/fatigue/growth_step.h"
#include "simulator/growth/cyclic_load.h"
#include "simulator/growth/load_case_table.h"
#include "simulator/growth/mission_peak.h"

namespace fissura {

/// Growth along the fronts of an earlier run, under other cycles or by another law. Nothing is solved.
///
/// A crack's size is that of the largest one at first, plus the longest step of any point in each advance.
class Replay {
public:
  /// `level` is a factor on the cyclic loads. `mission` may be null.
  Replay(const Model &model, std::vector<RecordedAdvance> recorded, const CyclicLoad &load, const Mission *mission,
         double level, double toughness);

  /// Adds smaller fronts of the first one's shape, down to this size.
  void extend_down_to(double size);

  struct Life {
    struct Point {
      double cycles, size, k_max;
    };
    std::vector<Point> curve;
    enum class End { toughness, arrest, last_front } end = End::last_front;
    /// In cycles.
    double error = 0;
    /// How far the new rates would have moved a front from its recorded place, as a share of the crack's size.
    double shape_change = 0;
    /// The fronts that it passed.
    std::size_t first = 0, last = 0;

    double cycles() const { return curve.back().cycles; }
  };
  /// From a size between the first and the last, with all rates multiplied by `factor`.
  Life integrate(double first_size, double factor) const;

  /// The factor on the cyclic loads, as they are in this replay, at which K reaches the toughness on the fronts of
  /// one advance. NaN if none does.
  double strength(std::size_t advance) const;

  /// By advance, with their cycles.
  std::vector<std::vector<GrowingFront>> fronts;
  std::vector<double> sizes;
  double cycles_per_block;
  bool is_out_of_phase = false;

private:
  void prepare();
  std::vector<GrowingFront> loaded(const RecordedAdvance &advance, double factor, MissionCount *count) const;
  /// Points the stations of both ends along the rays between them.
  GrowthStep::Move move_between(std::vector<GrowingFront> &from, std::vector<GrowingFront> &to,
                                std::size_t advance) const;

  const Model &model;
  std::vector<RecordedAdvance> recorded;
  const CyclicLoad &load;
  const Mission *const mission;
  const double level, toughness;
};

} // namespace fissura
