#pragma once

#include "equilibrium/solved_state.h"

namespace fissura {

struct Mode {
  /// In Hz; negative if the pre-stress has buckled the mode.
  double frequency;
  /// A local vector.
  Vector shape;
};

/// The `n` lowest modes with a consistent mass, and the geometric stiffness of `prestress` if that is not null.
/// Lips that press on each other in the system's last state stay together, and with friction they stick.
/// Free rigid motions come first, at 0 Hz, unless a support removes them. Collective.
std::vector<Mode> natural_modes(const LinearSystem &system, const SolvedState *prestress, unsigned n, Journal &journal);

} // namespace fissura
