#pragma once

#include "fracture/growing_crack.h"
#include "simulator/interfaces/analysis.h"

namespace fissura {

class Solution;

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
  /// `k_max` is the equivalent K at `peak_factor()`.
  virtual Drive drive(const Model &model, double k_max) const = 0;
  virtual double peak_factor() const { return 1; }
  /// Whether the rate is an advance per cycle.
  virtual bool counts_cycles() const = 0;

  const Parameters &parameters;

private:
  struct State;
  struct FrontDrive;
  std::vector<FrontDrive> drive_fronts(const Model &model, const Solution &solution, Journal &journal) const;
  void count_cycles(const CrackSet &set, const std::vector<FrontDrive> &fronts, State &state) const;
  void plan_advance(const Model &model, const Space &space, const std::vector<FrontDrive> &fronts, State &state) const;
  void advance(const Model &model, Results &results, Journal &journal, State &state) const;

  unsigned n_advances;
  double toughness;
  bool straight;
};

} // namespace fissura
