#pragma once

#include "simulator/mechanics/equilibrium.h"

namespace fissura {

/// Warns if a residual stress is far from balanced, from one solve of the uncracked body. Collective.
void check_residual_stress(const Model &model, Journal &journal);

/// Warns if the crack changes the forces on a submodel's cut faces by much. `reactions` is an owned vector. Collective.
void check_submodel(const LinearSystem &system, const std::vector<double> &factors, const Vector &reactions,
                    Journal &journal);

} // namespace fissura
