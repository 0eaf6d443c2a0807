#pragma once

#include "simulator/growth/peak.h"

namespace fissura {

/// The cycle at each point of a front, from K at the highest and the lowest factor on the loads.
std::vector<PointCycle> cycles_between(const FrontResult &peak, const FrontResult &valley);

/// What the two extremes of a cycle do to each point of a front: its K, its kink, the doubt of both, and its ligament.
GrowingFront measure_front(const Space &space, unsigned front, const FrontResult &peak, const FrontResult &valley,
                           const PeakOptions &options);

} // namespace fissura
