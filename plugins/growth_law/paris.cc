#include "simulator/interfaces/growth_law.h"

namespace fissura {
namespace {

class Paris : public GrowthLawPlugin {
public:
  static std::vector<Entry> entries() { return PowerLaw::entries(); }
  explicit Paris(const Parameters &parameters) : law(parameters) {}

  double rate(const Cycle &cycle) const override { return law(cycle.range); }

private:
  PowerLaw law;
};

const Registration<Paris> registration("paris", "da/dN = C (range of K)^m.");

} // namespace
} // namespace fissura
