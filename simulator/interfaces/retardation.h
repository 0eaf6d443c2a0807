#pragma once

#include "simulator/interfaces/growth_law.h"

namespace [[gnu::visibility("default")]] fissura {

/// How earlier cycles change the growth in later ones. Each point of a front has its own state, which moves with the
/// front and goes into checkpoints.
class RetardationPlugin : public Plugin {
public:
  static constexpr const char *kind = "Retardation";

  /// Empty where the material has seen no load. A state's size must not grow with the number of cycles.
  using State = std::vector<double>;

  /// A cycle as the growth law is to see it.
  struct Effect {
    double k_max, k_min;
    /// Only the part of the cycle above this drives growth.
    double k_open = -infinity;
  };

  /// Called once before any cycle, with the model's Growth law, which lives as long as this plugin.
  virtual void use(const GrowthLawPlugin & /*law*/) const {}

  /// K falls to `valley_before`, and rises to the cycle's peak, which is positive. `cycle.k_min` is the valley that
  /// rainflow counting pairs with that peak.
  virtual Effect load(State &state, const Cycle &cycle, double valley_before) const = 0;

  /// Updates the state after the point has grown by `growth`.
  virtual void advance(State &state, double growth) const = 0;

  /// Whether `load` sets `k_open`. If so, the plugin must not be combined with any other closure model.
  virtual bool is_closure() const { return false; }

  /// Why the retardation model may not hold for this cycle, as warnings.
  virtual std::vector<std::string> doubts(const Cycle & /*cycle*/) const { return {}; }

protected:
  static Entry constraint_entry(const std::string &meaning) {
    return Entry("Constraint factor", Entry::Type::number, meaning + " If automatic, 1 in plane stress, and else 3.")
        .optional("automatic")
        .at_least(1);
  }
  /// The `Constraint factor`; if it is left out, the value that retards least.
  static double constraint_of(const Parameters &parameters) {
    return parameters.optional_number("Constraint factor").value_or(parameters.scope.plane_stress ? 1 : 3);
  }
};

} // namespace fissura
