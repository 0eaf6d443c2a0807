#pragma once

#include "fracture/growth/growing_front.h"
#include "simulator/growth/wake.h"
#include "simulator/interfaces/analysis.h"

namespace fissura {

struct AdvanceOptions;
struct GrowthState;
struct Peak;
struct PeakOptions;

/// What the analyses that grow cracks share: move the fronts, solve, count the cycles and checkpoint, advance after
/// advance.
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
  /// For an analysis that has a use for the valley too.
  virtual Drive drive_cycle(const Model &model, const PointCycle &cycle) const {
    return drive(model, cycle.k_max, cycle.computed_opening());
  }
  /// The factors on the loads at the two extremes. Results are written at the first.
  virtual double peak_factor() const { return 1; }
  virtual double valley_factor() const { return 0; }
  /// Whether the rate is an advance per cycle.
  virtual bool counts_cycles() const = 0;

  const Parameters &parameters;
  /// Set if closure is computed.
  std::optional<WakeOptions> wake_options;
  /// An advance is no longer than the growth in so many cycles.
  double cycles_per_advance = infinity;
  /// Set if advances are to be sized by their errors, unless an increment is given.
  std::optional<double> life_tolerance;
  double maximum_cycles = infinity, cycles_per_block = 1;

private:
  PeakOptions peak_options(const Model &model) const;
  double rate(const Model &model, const PointCycle &cycle) const;
  void advance(const Model &model, Results &results, Journal &journal, GrowthState &state, Wake *wake) const;
  AdvanceOptions advance_options(const Model &model, const GrowthState &state) const;
  /// Solves the state's own geometry: at advance 0, and after a checkpoint of format 1.
  std::unique_ptr<Peak> solve_first(const Model &model, GrowthState &state, Journal &journal) const;
  void require_rates(const Model &model, const std::vector<GrowingFront> &fronts) const;
  unsigned last_advance() const;
  void prepare_wake(const Model &model, const Peak &peak, Journal &journal, GrowthState &state, Wake &wake) const;
  void record(const Model &model, const Peak &peak, Wake::Outcome outcome, const Wake *wake, const GrowthState &state,
              Results &results, Journal &journal) const;
  void find_end(const Model &model, GrowthState &state) const;
  /// Which limit the state has reached; empty if none.
  std::string limit_reached(const GrowthState &state) const;
  void report_life(const GrowthState &state, Journal &journal) const;
  void warn_of_errors(const GrowthState &state, Journal &journal) const;
  bool is_sized_by_error() const { return life_tolerance && !wake_options && !parameters.has("Increment"); }

  std::optional<unsigned> n_advances;
  double toughness, maximum_extension;
};

} // namespace fissura
