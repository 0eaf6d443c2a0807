#pragma once

#include "fracture/fatigue/front_cycle.h"
#include "fracture/fatigue/load_case.h"

namespace fissura {

/// K on all fronts in every state of the loads.
struct CyclicResponse {
  std::vector<LoadCase> cases;
  CaseWeights weights;
  std::vector<LoadSequence::Block> blocks;
  /// Whether the states are in the order of the one cyclic load, and K depends on nothing else.
  bool follows_load = false;
};

/// The cycles along all fronts.
struct FrontCount {
  struct Along {
    /// Each point in the state that it grows toward. Where opposite states open the crack about as much, as in reversed
    /// torsion, the whole front follows one of them.
    FrontResult peak;
    std::vector<PointCycle> cycles;
    /// The state in which this front has its largest K.
    std::size_t state = 0;
    bool is_out_of_phase = false;
  };
  std::vector<Along> fronts;
  /// The state with the largest K.
  std::size_t state = 0;
  /// The cycles of the life that one sequence of the loads stands for.
  double cycles_per_block = 1;
};

struct CountOptions {
  /// Points may differ in their counts of cycles. By default, the count of the point with the largest K is used.
  std::optional<double> cycles_per_block;
  bool keeps_order = false, needs_temperature = false;
};

FrontCount count_fronts(const CyclicResponse &response, const CountOptions &options);

/// The cycles of a block at the point with the largest K or, if all are shut, with the lowest. Contact is left out:
/// it adds ripples to K, which are no cycles of the loads.
double count_without_contact(const CyclicResponse &response);

} // namespace fissura
