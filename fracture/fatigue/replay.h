#pragma once

#include "fracture/fatigue/front_count.h"
#include "fracture/fatigue/life_integrator.h"
#include "fracture/loading/duty.h"

namespace fissura {

/// One advance of an earlier run.
struct RecordedAdvance {
  /// The stations have no cycles or directions. Their trends say how far each point has come.
  std::vector<GrowingFront> fronts;
  /// At the factor 1, unless they are solved states.
  std::vector<LoadCase> cases;
  /// Whether a ligament broke on the way here.
  bool has_leapt = false;
};

/// Growth along the fronts of an earlier run, under other cycles or by another law. Nothing is solved.
///
/// The size in an advance is the largest that the gauge has read so far, on any front.
class Replay {
public:
  /// How to treat lips that overlap in states that the earlier run did not solve.
  enum class Overlaps { neglected, at_worst };
  struct Rules {
    std::shared_ptr<const Duty> duty;
    RateLaw law;
    /// The order for `period` cycles in a block and `factor` on all rates; nothing if cycles add up in any order.
    std::function<std::optional<LoadOrder>(double period, double factor)> order;
    /// Whether the law depends on the crack's size, and on the temperature.
    bool needs_size = false, needs_temperature = false;
    /// A factor on the cyclic loads.
    double level = 1, toughness = infinity;
    /// Which of the GaugeSizes is the crack's size.
    std::size_t measure = 0;
    Overlaps overlaps = Overlaps::neglected;
  };
  Replay(std::vector<RecordedAdvance> recorded, Rules rules);

  /// The loads of an earlier run, which a mission may name.
  static std::vector<Driver> drivers(const RecordedAdvance &advance);

  /// Adds smaller fronts of the first one's shape, down to this size.
  void extend_down_to(double size);

  struct Life {
    struct Point {
      double cycles, size, k_max;
    };
    std::vector<Point> curve;
    Stop end;
    /// The estimated error of the life, in cycles.
    double error = 0;
    /// How far the new rates would have moved a front from its recorded place, as a share of the crack's size.
    double shape_change = 0;
    /// The range of recorded advances that the life has passed through.
    std::size_t first = 0, last = 0;

    double cycles() const { return curve.back().cycles; }
  };
  /// From a size between the first and the last, with all rates multiplied by `factor`.
  Life integrate(double first_size, double factor) const;

  /// The factor on the cyclic loads, as they are in this replay, at which K reaches the toughness on the fronts of
  /// one advance. NaN if none does.
  double strength(std::size_t advance) const;

  bool has_leapt(std::size_t advance) const { return recorded[advance].has_leapt; }

  /// By advance, with their cycles.
  std::vector<std::vector<GrowingFront>> fronts;
  std::vector<double> sizes;
  double cycles_per_block = 1;
  bool is_out_of_phase = false;
  /// Whether the lips overlap in a state that the earlier run's contact does not cover.
  bool has_overlaps = false;

private:
  class Source;
  void prepare();
  /// With this further factor on the cyclic loads. Overlaps are looked for only if `lips_overlap` is given.
  CyclicResponse respond(const RecordedAdvance &advance, double factor, bool *lips_overlap) const;
  CaseWeights weigh(const std::vector<LoadCase> &cases, const LoadSequence &sequence, double factor) const;
  /// Points the stations of both ends along the rays between them.
  GrowthStep::Move move_between(std::vector<GrowingFront> &from, std::vector<GrowingFront> &to,
                                std::size_t advance) const;

  std::vector<RecordedAdvance> recorded;
  const Rules rules;
};

/// The life for each pair of a factor on the rates and a first size, in rising order; infinite after an arrest. They
/// are interpolated between a few integrations. `scales` says that a life is in inverse proportion to the factor.
std::vector<double> scattered_lives(const Replay &replay, const std::vector<double> &factors,
                                    const std::vector<double> &first_sizes, bool scales);

} // namespace fissura
