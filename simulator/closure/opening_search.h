#pragma once

#include "contact/lips.h"
#include "fracture/propagation/growing_front.h"

namespace fissura {

/// Finds, on the way up from a valley, the load at which the last contact behind each station of each front is lost.
///
/// The K of the contact pressures falls about linearly to 0 as the load rises. Each increment aims just short of where
/// the last two put that zero, so a few suffice and the result does not move in steps.
class OpeningSearch {
public:
  /// The lips are at the `valley`. No increment is longer than `longest_step`.
  OpeningSearch(const Lips &lips, const std::vector<GrowingFront> &fronts, double cell_size, double valley, double top,
                double longest_step);

  bool is_done() const;
  double next_load() const;
  /// Looks at the lips' current state, under `next_load()`. If it has passed an opening by too much, the result is
  /// false, and the increment must be taken back.
  bool accepts();

  /// By station, front after front: the valley if it was open there, and infinity if it is still shut.
  std::vector<double> openings;

private:
  /// The contact K at each station, up to a constant factor.
  std::vector<double> contact() const;
  double finest_step() const;

  const Lips &lips;
  const double top, longest_step, tolerance;
  /// By station: the multipliers behind it, with their weights.
  std::vector<std::vector<std::pair<unsigned, double>>> behind;
  double negligible_pressure = 0;
  /// The last accepted load, and the lowest that was turned down.
  double load, refused = infinity;
  /// By station: the contact K at `load`, and the load at which it is expected to vanish.
  std::vector<double> last_contact, expected;
};

} // namespace fissura
