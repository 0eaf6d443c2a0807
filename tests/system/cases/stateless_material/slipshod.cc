#include "simulator/interfaces/enrichment.h"

namespace {

using namespace fissura;

/// Its gradient lacks the derivative by θ.
struct SlipshodFunction : TipFunctions {
  SlipshodFunction() : TipFunctions(1, 0.5) {}
  void evaluate(const Polar &at, Values &values, Gradients &gradients) const override {
    values[0] = std::sqrt(at.r) * std::sin(at.theta / 2);
    gradients[0] = at.gradient(values[0] / (2 * at.r), 0);
  }
};

struct Slipshod : EnrichmentPlugin {
  static std::vector<Entry> entries() { return {}; }
  explicit Slipshod(const Parameters & /*parameters*/) {}
  std::shared_ptr<const TipFunctions> functions(const std::vector<Medium> & /*materials*/) const override {
    return std::make_shared<SlipshodFunction>();
  }
};

const Registration<Slipshod> registration("slipshod", "A function with a wrong gradient.");

} // namespace
