#pragma once

#include "simulator/closure/planned_path.h"
#include "simulator/growth/advance.h"

namespace fissura {

/// Finds where the cracks of a solved state go in the next `length`, and adds that to `path`. In small-scale yielding
/// the elastic K sets the direction, so elastic solves are enough. Collective.
void plan_path(const Model &model, const Space &present, GrowthState future, const AdvanceOptions &options,
               double length, PlannedPath &path);

} // namespace fissura
