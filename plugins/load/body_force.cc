#include "simulator/interfaces/load.h"

namespace fissura {
namespace {

class BodyForce : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Value", Entry::Type::functions, "The force per volume, by component.")};
  }

  explicit BodyForce(const Parameters &parameters) { loading.body_force = parameters.vector_function("Value"); }
};

const Registration<BodyForce> registration("body force", "A force on the whole body.");

} // namespace
} // namespace fissura
