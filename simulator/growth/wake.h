#pragma once

#include "simulator/growth/planned_path.h"
#include "simulator/mechanics/discretization.h"
#include "simulator/mechanics/equilibrium.h"
#include "simulator/output/table.h"

namespace fissura {

struct WakeOptions {
  double load_ratio;
  /// Simulated at each length; and the increments from a peak to a valley.
  unsigned n_cycles, n_steps;
  /// By advance, the factor on the peak of one extra cycle.
  std::map<unsigned, double> overloads;
  /// Where stress and strain are recorded after every increment.
  std::vector<Vec> loop_points;
};

/// The elastic-plastic body of a fatigue analysis, in which cycles are simulated to find where the cracks open.
///
/// The mesh is refined and cut along the planned path before anything yields there, with the lips tied ahead of the
/// fronts. An advance only unties them: cells, integration points and plastic state stay as they are.
class Wake {
public:
  Wake(const Model &model, WakeOptions options, Journal &journal)
      : options(std::move(options)), model(model), journal(journal) {}

  static std::map<std::string, std::vector<std::string>> tables(const WakeOptions &options);

  /// How far yielding may reach ahead of a front with this K at the peak.
  double reach(double k) const;

  /// Must follow a change of `path`. Collective, as are the following.
  void replan();

  struct Outcome {
    /// For each front, the share of the peak load at which its crack opens in the last cycle.
    std::vector<double> openings;
    std::map<std::string, std::vector<Row>> rows;
  };

  /// Advances to the given cracks at the last peak, then cycles up to `peak`, the factor on the loads.
  Outcome simulate(const CrackSet &present, unsigned advance, double peak);

  /// At the last peak.
  Solution solution(const CrackSet &present) const;

  void transfer(Archive &archive);

  const WakeOptions options;
  PlannedPath path;

private:
  void build();
  void untie(const CrackSet &present, bool is_first);
  void load_to(double factor, unsigned n_steps);
  void record_loops();
  void record_lips(const CrackSet &present);
  std::vector<double> find_openings(const CrackSet &present, double peak);
  void store();

  const Model &model;
  Journal &journal;
  std::unique_ptr<Discretization> discretization;
  std::unique_ptr<Equilibrium> equilibrium;
  /// The equilibrium's state while there is none.
  std::string stored;
  /// The present factor on the loads, and the largest relative residual just after an advance.
  double load = 0, worst_misfit = 0;
  /// The advance and the cycle that are being simulated.
  Row label;
  Outcome outcome;
};

} // namespace fissura
