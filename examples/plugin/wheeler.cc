#include "simulator/interfaces/retardation.h"

namespace {

using namespace fissura;

/// After Wheeler (1972), with the factor on K. The state is how far the largest plastic zone so far still reaches.
class Wheeler : public RetardationPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Yield stress", Entry::Type::number, "It sizes the plastic zones.").above(0),
            Entry("Exponent", Entry::Type::number, "Of the ratio of the zones.").at_least(0)};
  }

  explicit Wheeler(const Parameters &parameters)
      : yield_stress(parameters.number("Yield stress")), exponent(parameters.number("Exponent")) {}

  Effect load(State &state, const Cycle &cycle, double /*valley_before*/) const override {
    const double zone = square(cycle.k_max / yield_stress) / (2 * pi);
    state.resize(1);
    state[0] = std::max(state[0], zone);
    const double factor = std::pow(zone / state[0], exponent);
    return {factor * cycle.k_max, factor * cycle.k_min};
  }

  void advance(State &state, double growth) const override { state[0] -= growth; }

private:
  double yield_stress, exponent;
};

const Registration<Wheeler> registration("wheeler", "K is lowered inside the plastic zone of an earlier overload.");

} // namespace
