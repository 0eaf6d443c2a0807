#pragma once

#include "simulator/growth/growth_rules.h"

namespace fissura {

/// What the analyses that grow cracks share: their entries and refusals. A derived class says how a point responds to
/// its K, and a `Growth` does the rest.
class GrowthAnalysis : public AnalysisPlugin {
public:
  static std::vector<Entry> entries();
  explicit GrowthAnalysis(const Parameters &parameters);

  std::map<std::string, std::vector<std::string>> tables(const Model &model) const override;
  void check(const Model &model) const override;
  std::vector<double> highest_factors(const Model &model) const override;
  void check_cracks(const Model &model, const CrackSet &cracks) const override;
  bool needs_k() const override { return true; }
  void run(const Model &model, Results &results, Journal &journal) const override;
  GrowthRules rules(const Model &model) const;

protected:
  virtual Drive drive(const Model &model, const PointCycle &cycle) const = 0;
  virtual std::shared_ptr<const Duty> duty(const Model &model) const = 0;
  /// Whether the rate is an advance per cycle.
  virtual bool counts_cycles() const = 0;
  /// For the cycles in their order, and for the law's warnings.
  virtual const CyclicLoad *cyclic_load() const { return nullptr; }

  const Parameters &parameters;
  /// Set if closure is computed.
  std::optional<WakeOptions> wake_options;
  /// An advance is no longer than the growth in so many cycles.
  double cycles_per_advance = infinity;
  /// Set if advances are to be sized by their errors, unless an increment is given.
  std::optional<double> life_tolerance;
  double maximum_cycles = infinity;
};

} // namespace fissura
