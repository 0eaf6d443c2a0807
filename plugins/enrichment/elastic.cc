#include "enrichment/tip_functions.h"
#include "simulator/interfaces/enrichment.h"

namespace fissura {

namespace {

class Elastic : public EnrichmentPlugin {
public:
  static std::vector<Entry> entries() { return {}; }
  explicit Elastic(const Parameters & /*parameters*/) {}

  std::shared_ptr<const TipFunctions> functions(const std::vector<Medium> & /*materials*/) const override {
    return elastic_tip_functions();
  }
};

const Registration<Elastic> registration("elastic", "The four functions that span the elastic tip field.");

} // namespace

} // namespace fissura
