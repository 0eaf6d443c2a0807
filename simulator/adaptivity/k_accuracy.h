#pragma once

#include "simulator/mechanics/solution.h"

namespace fissura {

/// Whether the arc length lies in the tenth of a 3D front that is next to one of its ends.
inline bool is_in_last_tenth(const Front &front, double s) {
  return !front.closed && std::min(s, front.length() - s) < 0.1 * front.length();
}

/// The worst estimated errors of K, relative, in all tables that have a column K_error.
struct KAccuracy {
  /// Takes in a solution that has a `comparison`. Collective.
  void include(const Solution &solution, const Supports &supports);

  /// Of the points that count, and of those beside a free surface.
  double counted = 0, excluded = 0;
};

} // namespace fissura
