#pragma once

#include "fracture/propagation/growing_crack.h"

namespace fissura {

/// The merges, link-ups and break-throughs of an advance, as clauses. `grown` is the geometry of the cracks `after`.
std::vector<std::string> describe_events(const GrowthEvents &events, const CrackSet &before,
                                         const std::vector<GrowingCrack> &grown, const CrackSet &after);

} // namespace fissura
