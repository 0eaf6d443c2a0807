#pragma once

#include "fracture/growth/growing_front.h"
#include "simulator/growth/advance_work.h"
#include "simulator/growth/mission.h"
#include "simulator/mechanics/discretization.h"
#include "simulator/mechanics/equilibrium.h"

namespace fissura {

/// G-theta on every front under one load, at the factor `level`.
struct LoadCase {
  std::string name;
  double level;
  std::vector<FrontResult> fronts;
  /// A state that is `solved` by itself cannot be scaled or added to others.
  enum class Cycling { cyclic, steady, solved } cycling = Cycling::solved;
  /// As `Model::factors` gives them, at that level.
  std::vector<double> factors;
};

/// Whether the points of a front must know the crack's size or their temperature.
bool needs_surroundings(const Model &model);

std::vector<FrontResult> integrate_fronts(const Solution &solution, Journal &journal);

/// The elastic state at the peak of the cycle, and what the whole cycle does to the fronts.
struct Peak {
  Peak(const Model &model, std::vector<Crack> cracks, Journal &journal)
      : discretization(model, std::move(cracks), journal) {}

  const Discretization discretization;
  std::optional<Equilibrium> equilibrium;
  std::optional<Solution> solution;
  /// On the loads.
  double factor = 1;
  std::vector<GrowingFront> fronts;
  EnergyState energy;
  /// The independent loads, and those that were solved by themselves.
  std::vector<LoadCase> cases, audited;
  double cycles_per_mission = 1;
};

struct PeakOptions {
  /// The factors on the loads at the two extremes of the cycle.
  double peak = 1, valley = 0;
  /// Both are scaled so that the largest K has this value.
  std::optional<double> constant_k;
  /// With contact, whether the valley is solved, as it must be unless cycles are simulated elsewhere.
  bool solves_valley = true;
  /// Whether fronts may kink, and whether each moves as a whole, by its mean K.
  bool kinks = true, keeps_fronts_straight = false;
  /// If no K is larger, it is all round-off, and is not audited.
  double negligible_k = 0;
  /// Whether there is a valley at all.
  bool counts_cycles = false;
  /// Instead of two extremes. Points differ in their counts, so its cycles are those of the point with the largest K at
  /// the first advance.
  std::shared_ptr<const Mission> mission;
  std::optional<double> cycles_per_mission;
};

/// Solves on a mesh that is refined until K passes its audit. Gives nothing if `is_wanted` turns the geometry down, and
/// throws a ComputationError if refining does not help. Collective.
std::unique_ptr<Peak> solve_peak(const Model &model, std::vector<Crack> cracks, const PeakOptions &options,
                                 Journal &journal, const std::function<bool(const Space &)> &is_wanted);

} // namespace fissura
