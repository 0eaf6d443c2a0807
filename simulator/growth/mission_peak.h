#pragma once

#include "simulator/growth/peak.h"

namespace fissura {

/// Solves the mission's load cases, and counts the cycles at each point of each front. The solution is left at the
/// state with the largest K. Collective.
void solve_mission(const PeakOptions &options, Journal &journal, Peak &peak);

/// The rule for the direction of growth is then a guess.
void warn_of_phases(const CrackSet &cracks, unsigned front, Journal &journal);

} // namespace fissura
