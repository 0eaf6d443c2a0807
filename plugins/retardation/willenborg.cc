#include "simulator/interfaces/retardation.h"

namespace fissura {
namespace {

class Willenborg : public RetardationPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    return {Entry("Yield stress", Type::number, "It sizes the zones.").above(0),
            Entry("Shut-off ratio", Type::number, "S: an overload of so many times the peak stops growth.")
                .by_default("3")
                .above(1),
            constraint_entry("alpha: a peak K makes a zone of (K / yield stress)^2 / (alpha pi).")};
  }

  explicit Willenborg(const Parameters &parameters)
      : zone_per_k2(1 / (constraint_of(parameters) * pi * square(parameters.number("Yield stress")))),
        share(1 / (parameters.number("Shut-off ratio") - 1)) {}

  /// The state is how far the overload's zone still reaches, r_ol - Δa. The K whose zone reaches as far is
  /// K_ol √(1 - Δa / r_ol).
  Effect load(State &state, const Cycle &cycle, double /*valley_before*/) const override {
    state.resize(1);
    if (const double zone = zone_per_k2 * square(cycle.k_max); zone >= state[0]) {
      state[0] = zone;
      return {cycle.k_max, cycle.k_min};
    }
    const double lowering = share * (std::sqrt(state[0] / zone_per_k2) - cycle.k_max);
    return {std::max(cycle.k_max - lowering, 0.), std::max(cycle.k_min - lowering, 0.)};
  }

  void advance(State &state, double growth) const override { state[0] -= growth; }

private:
  double zone_per_k2, share;
};

const Registration<Willenborg>
    registration("willenborg", "The generalised Willenborg model: inside the plastic zone of an overload, both ends of "
                               "a cycle are lowered. Underloads have no effect.");

} // namespace
} // namespace fissura
