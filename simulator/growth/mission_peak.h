#pragma once

#include "simulator/growth/peak.h"

namespace fissura {

/// The cycles of a mission along all fronts.
struct MissionCount {
  /// By front, each point in its own highest and lowest state.
  std::vector<FrontResult> peaks, valleys;
  /// By front and point.
  std::vector<std::vector<std::shared_ptr<const Spectrum>>> spectra;
  std::vector<unsigned> fronts_out_of_phase;
  /// The state with the largest K, and the cycles that the spectra's counts are shares of.
  std::size_t state = 0;
  double cycles_per_mission = 1;
};

/// `cases` are those of the mission. Unless they are given, its cycles are those of the point with the largest K.
MissionCount count_mission(const Mission &mission, const std::vector<LoadCase> &cases,
                           std::optional<double> cycles_per_mission, bool keeps_order);

/// Solves the mission's load cases, and counts the cycles at each point of each front. The solution is left at the
/// state with the largest K. Collective.
void solve_mission(const Model &model, const PeakOptions &options, Journal &journal, Peak &peak);

/// The rule for the direction of growth is then a guess.
void warn_of_phases(const CrackSet &cracks, unsigned front, Journal &journal);

} // namespace fissura
