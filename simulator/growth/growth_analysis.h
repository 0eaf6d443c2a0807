#pragma once

#include "simulator/growth/wake.h"
#include "simulator/interfaces/analysis.h"

namespace fissura {

/// What the analyses that grow cracks share: solve, find K, move the fronts, and checkpoint, advance after advance.
class GrowthAnalysis : public AnalysisPlugin {
public:
  static std::vector<Entry> entries();
  explicit GrowthAnalysis(const Parameters &parameters);

  std::map<std::string, std::vector<std::string>> tables(const Model &model) const override;
  void check(const Model &model) const override;
  void run(const Model &model, Results &results, Journal &journal) const override;

  /// How one point of a front responds to its K.
  struct Drive {
    double k_min, k_open, range;
    /// Points advance in proportion to this.
    double rate;
  };

protected:
  /// `k_max` is the equivalent K at `peak_factor()`, and `opening` the share of it at which the crack opens, if that
  /// is computed.
  virtual Drive drive(const Model &model, double k_max, std::optional<double> opening) const = 0;
  virtual double peak_factor() const { return 1; }
  /// Whether the rate is an advance per cycle.
  virtual bool counts_cycles() const = 0;

  const Parameters &parameters;
  /// Set if closure is computed.
  std::optional<WakeOptions> wake_options;
  /// An advance is no longer than the growth in so many cycles.
  double cycles_per_advance = infinity;

private:
  struct State;
  struct FrontDrive;
  void advance(const Model &model, Results &results, Journal &journal, State &state, Wake *wake) const;
  /// The elastic solution at the peak, and its factor on the loads.
  std::pair<Solution, double> solve_peak(Equilibrium &equilibrium, const Model &model, Journal &journal) const;
  void prepare_wake(const Model &model, const Space &space, const std::vector<FrontDrive> &fronts, Journal &journal,
                    State &state, Wake &wake) const;
  std::vector<Row> growth_rows(const CrackSet &set, const std::vector<FrontDrive> &fronts, Journal &journal,
                               State &state) const;
  bool keeps_fronts_straight(const Model &model) const { return wake_options && model.scope.dim == 3; }

  // In front_motion.cc.
  std::vector<FrontDrive> measure_fronts(const Solution &solution, Journal &journal) const;
  static double largest_k(const std::vector<FrontDrive> &fronts);
  /// Returns the front that moves most. `openings` is empty unless closure is computed.
  unsigned drive_fronts(const Model &model, const std::vector<double> &openings, std::vector<FrontDrive> &fronts) const;
  void count_cycles(const CrackSet &set, const std::vector<FrontDrive> &fronts, State &state) const;
  std::vector<FrontAdvance> share_out(const Model &model, const CrackSet &set, const std::vector<FrontDrive> &fronts,
                                      unsigned leader, double length, State &state) const;
  void move_fronts(const Model &model, const Space &space, const std::vector<FrontDrive> &fronts, unsigned leader,
                   State &state) const;
  void plan_path(const Model &model, const Space &present, std::vector<FrontDrive> fronts, State future, double length,
                 PlannedPath &path) const;

  unsigned n_advances;
  double toughness;
  bool straight;
};

} // namespace fissura
