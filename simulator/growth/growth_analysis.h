#pragma once

#include "simulator/growth/growth_rules.h"
#include "simulator/interfaces/analysis.h"

namespace fissura {

/// What the analyses that grow cracks share: their entries and refusals. A derived class says how a point responds to
/// its K, and a `Growth` does the rest.
class GrowthAnalysis : public AnalysisPlugin {
public:
  static std::vector<Entry> entries();
  explicit GrowthAnalysis(const Parameters &parameters);

  std::map<std::string, std::vector<std::string>> tables(const Model &model) const override;
  void check(const Model &model) const override;
  void check_cracks(const Model &model, const CrackSet &cracks) const override;
  double load_level() const override { return std::max(std::abs(peak_factor()), std::abs(valley_factor())); }
  bool needs_k() const override { return true; }
  void run(const Model &model, Results &results, Journal &journal) const override;

  using Drive = fissura::Drive;

protected:
  /// `k_max` is the equivalent K at `peak_factor()`, and `opening` the share of it at which the crack opens, if that
  /// is computed.
  virtual Drive drive(const Model &model, double k_max, std::optional<double> opening) const = 0;
  /// For an analysis that has a use for the valley too.
  virtual Drive drive_cycle(const Model &model, const PointCycle &cycle) const {
    return drive(model, cycle.k_max, cycle.computed_opening());
  }
  /// The factors on the loads at the two extremes. Results are written at the first.
  virtual double peak_factor() const { return 1; }
  virtual double valley_factor() const { return 0; }
  /// Instead of those, if there is one.
  virtual std::shared_ptr<const Mission> mission(const Model & /*model*/) const { return nullptr; }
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
  double maximum_cycles = infinity, cycles_per_block = 1;
};

} // namespace fissura
