#pragma once

#include "simulator/model/model.h"

namespace fissura {

/// Warns if a residual stress is far from balanced, from one solve of the uncracked body. Collective.
void check_residual_stress(const Model &model, Journal &journal);

} // namespace fissura
