#include "simulator/interfaces/growth_law.h"

namespace {

using namespace fissura;

class Forman : public GrowthLawPlugin {
public:
  static std::vector<Entry> entries() {
    return PowerLaw::entries({Entry("Critical K", Entry::Type::number, "Kc.").above(0)});
  }

  explicit Forman(const Parameters &parameters) : law(parameters), critical(parameters.number("Critical K")) {}

  double rate(const Cycle &cycle) const override {
    const double margin = (1 - cycle.ratio()) * critical - cycle.range;
    return margin > 0 ? law(cycle.range) / margin : infinity;
  }
  bool includes_closure() const override { return true; }

private:
  PowerLaw law;
  double critical;
};

const Registration<Forman> registration("forman", "da/dN = C dK^m / ((1 - R) Kc - dK).");

} // namespace
