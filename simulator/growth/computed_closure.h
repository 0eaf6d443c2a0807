#pragma once

#include "simulator/growth/advance.h"
#include "simulator/growth/growth_rules.h"

namespace fissura {

/// Throws an InputError if a front is curved.
void require_straight_fronts(const Parameters &analysis, const CrackSet &cracks);

/// Plans the path far enough ahead of the fronts, simulates cycles in the wake, and gives each point of `peak` its
/// opening load. `step` is the advance that led there, if any. Collective.
Wake::Outcome compute_closure(const Model &model, const GrowthRules &rules, const Advance *step, Peak &peak,
                              GrowthState &state, Wake &wake, Journal &journal);

} // namespace fissura
