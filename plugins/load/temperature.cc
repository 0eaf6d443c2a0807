#include "simulator/interfaces/load.h"

namespace fissura {
namespace {

class Temperature : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Value", Entry::Type::function, "The rise above the stress-free state.")};
  }

  explicit Temperature(const Parameters &parameters) { loading.temperature = parameters.function("Value"); }
};

const Registration<Temperature> registration("temperature",
                                             "A temperature field, which needs each material's thermal expansion.");

} // namespace
} // namespace fissura
