#include "simulator/interfaces/load.h"

namespace fissura {
namespace {

class Gravity : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Value", Entry::Type::functions, "The acceleration, by component.")};
  }

  explicit Gravity(const Parameters &parameters) { loading.acceleration = parameters.vector_function("Value"); }
};

const Registration<Gravity> registration("gravity", "A force per mass, which needs each material's density.");

} // namespace
} // namespace fissura
