#pragma once

#include "base/tensors.h"
#include "fracture/fatigue/rainflow.h"

namespace fissura {

/// The cycles of K at one point of a front in one mission, as shares of its largest K.
struct Spectrum {
  struct Level {
    double low, high, count;
  };
  std::vector<Level> levels;
  /// With those that never open the crack, which have no level.
  double n_cycles = 0;
  /// Each of them in its place, if the order matters.
  std::vector<OrderedCycle> order;
};

/// The equivalent K of each state; 0 where the crack is shut.
std::vector<double> equivalent_history(const std::vector<Vec> &k, double poisson);

/// Whether two states are both large, and would turn the crack in different directions.
bool are_out_of_phase(const Vec &peak, const Vec &other, double poisson);

struct PointCount {
  Spectrum spectrum;
  /// The state with the lowest K in the modes of the peak.
  std::size_t valley;
  bool is_out_of_phase;
};

/// Rainflow-counts K = (K1, K2, K3), projected on the modes of the state `peak`. If the modes are out of phase, the
/// equivalent K is counted too, and the count with the larger sum of cubed ranges is taken.
PointCount count_at_point(const std::vector<Vec> &k, const std::vector<double> &equivalent, std::size_t peak,
                          double poisson, bool keeps_order = false);

} // namespace fissura
