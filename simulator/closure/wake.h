#pragma once

#include "equilibrium/equilibrium.h"
#include "fracture/propagation/growing_front.h"
#include "simulator/closure/enriched_wake.h"

namespace fissura {

struct WakeOptions {
  /// One cycle or one block of them, as shares of the highest peak: valleys and peaks in turn, and that peak last.
  std::vector<double> turns;
  /// The cycles that are simulated at each crack length, and the increments from a peak to a valley.
  unsigned n_cycles, n_steps;
  /// By advance, the factor on the peak of one extra cycle.
  std::map<unsigned, double> overloads;
  /// Where stress and strain are recorded after every increment.
  std::vector<Vec> loop_points;

  double valley() const { return *std::min_element(turns.begin(), turns.end()); }
};

/// The elastic-plastic body of a fatigue analysis, in which cycles are simulated to find where the cracks open.
///
/// The mesh is refined and cut along the planned path before anything yields there, with the lips tied ahead of the
/// fronts. An advance only unties them: cells, integration points and plastic state stay as they are.
class Wake {
public:
  /// With `is_coarse`, the cells are twice as large as the path asks for.
  Wake(const Model &model, WakeOptions options, bool is_coarse, Journal &journal)
      : options(std::move(options)), model(model), is_coarse(is_coarse), journal(journal) {}

  static std::map<std::string, std::vector<std::string>> tables(const WakeOptions &options);

  /// How far yielding may reach ahead of a front with this K at the peak.
  double reach(double k) const;

  /// Must follow a change of `path`. Collective, as are the following.
  void replan();

  struct Outcome {
    /// By station, front after front: the share of the peak load at which the crack opens in the last cycle.
    std::vector<double> openings;
    std::map<std::string, std::vector<Row>> rows;
  };

  /// Advances to the given cracks at the last peak, then cycles up to `peak`, the factor on the loads.
  Outcome simulate(const CrackSet &present, const std::vector<GrowingFront> &fronts, unsigned advance, double peak);

  /// Builds the model if need be.
  std::size_t n_unknowns();

  /// At the last peak.
  SolvedState solution(const CrackSet &present) const;

  void transfer(Archive &archive);

  const WakeOptions options;
  PlannedPath path;

private:
  void build();
  double cell_size() const { return (is_coarse ? 2 : 1) * path.cell_size; }
  bool is_intact(const CrackSet &present, const MultiplierSpace::Multiplier &multiplier) const;
  void untie(const CrackSet &present, bool is_first);
  void load_to(double factor, unsigned n_steps, bool is_last = false);
  void record_loops();
  void record_lips(const CrackSet &present);
  std::vector<double> find_openings(const std::vector<GrowingFront> &fronts, double top, double longest_step);
  void store();

  const Model &model;
  const bool is_coarse;
  Journal &journal;
  std::unique_ptr<Discretization> discretization;
  /// Null without HRR functions.
  std::unique_ptr<EnrichedWake> enriched;
  std::unique_ptr<Equilibrium> equilibrium;
  /// The saved state of `equilibrium`, while that is null.
  std::string stored;
  /// The present factor on the loads, and the largest relative residual just after an advance.
  double load = 0, worst_misfit = 0;
  /// The advance and the cycle that are being simulated.
  Row label;
  Outcome outcome;
};

} // namespace fissura
