#pragma once

#include "equilibrium/solved_state.h"
#include "simulator/model/model.h"

namespace fissura {

/// The worst estimated errors of K, relative, in all tables that have a column K_error.
struct KAccuracy {
  /// Takes in a solution that has a `comparison`. Collective.
  void include(const Model &model, const SolvedState &solution, const Supports &supports);

  /// The worst error at the points that count toward the tolerance, and at those beside a free surface.
  double counted = 0, excluded = 0;
};

} // namespace fissura
