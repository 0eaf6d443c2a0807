#pragma once

#include "base/tensors.h"
#include "fracture/loading/load_sequence.h"

#include <memory>
#include <optional>

namespace fissura {

/// A run of cycles of one kind, and its place in a sequence.
struct CycleRun {
  unsigned kind;
  /// The number of cycles from the start of the sequence to the last of these.
  double end;
};

/// The cycles of K at one point of a front in one sequence of the loads, as shares of its largest K.
struct Spectrum {
  struct Level {
    /// K_min, with its compression, and K_max.
    double low, high;
    /// What the range has beyond `high - max(low, 0)`, since lips that close do not stop shear.
    double shear;
    double count;
  };
  /// The largest comes first.
  std::vector<Level> levels;
  /// The count of all cycles, including those that never open the crack and so have no level.
  double n_cycles = 0;

  /// If the order matters: each different cycle, with the valley that comes just before its peak; and their order.
  struct Kind {
    Level cycle;
    double valley_before;
  };
  std::vector<Kind> kinds;
  std::shared_ptr<const std::vector<CycleRun>> order;
};

struct PointCount {
  /// Null if the crack is shut in every state.
  std::shared_ptr<Spectrum> spectrum;
  /// The state with the largest equivalent K.
  std::size_t peak = 0;
  /// Whether another state is large too, and would turn the crack another way.
  bool is_out_of_phase = false;
};

/// Counts the cycles of K = (K1, K2, K3) at points of fronts.
///
/// K is projected on the modes of its peak, and rainflow-counted. The range of a cycle is the equivalent K of the
/// difference of its two states, in which a negative K1 counts as 0. If the modes are not in proportion, the shears and
/// the equivalent K are counted too, and the count with the largest sum of cubed ranges is taken.
class CycleCounter {
public:
  /// If `follows_load`, the states are in the order of the one cyclic load. The blocks must outlive it.
  CycleCounter(const std::vector<LoadSequence::Block> &blocks, bool follows_load, bool keeps_order)
      : blocks(blocks), follows_load(follows_load), keeps_order(keeps_order) {}

  /// From K in each state.
  PointCount count(const std::vector<Vec> &k, double poisson);

private:
  /// The different cycles of a signal, by their states: low, high, the valley before, and where the lips that are shut
  /// in the low state are pressed most before they open again.
  struct Counting {
    std::vector<std::array<unsigned, 4>> kinds;
    std::vector<double> counts;
    std::shared_ptr<const std::vector<CycleRun>> order;
  };
  struct States;
  Counting count_signal(const std::vector<double> &signal, const std::vector<Vec> &k = {}) const;
  Spectrum spectrum_of(const Counting &counting, const States &states) const;

  const std::vector<LoadSequence::Block> &blocks;
  const bool follows_load, keeps_order;
  /// The countings of the load and of its opposite, which serve every point whose K only rises or falls with the load.
  std::array<std::optional<Counting>, 2> of_load;
};

} // namespace fissura
