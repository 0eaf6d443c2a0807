#pragma once

#include "simulator/growth/growth_rules.h"

namespace fissura {

/// Of cycles for which the Growth law or the Retardation may not hold.
void warn_of_law(const CyclicLoad &load, const std::vector<GrowingFront> &fronts, Journal &journal);

/// Says why the last advance's life may be too long, if it may. `has_leapt` tells that a ligament has just broken.
void warn_of_advance(const Model &model, const GrowthRules &rules, bool has_leapt, GrowthState &state,
                     Journal &journal);

/// Says whether the whole life is cut short, or misses its tolerance.
void warn_of_life(const GrowthRules &rules, const GrowthState &state, Journal &journal);

} // namespace fissura
