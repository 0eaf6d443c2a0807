#include "simulator/interfaces/load.h"

namespace fissura {
namespace {

class Traction : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Boundary", Entry::Type::boundaries, "Where it acts."),
            Entry("Value", Entry::Type::functions, "The force per area, by component.")};
  }

  explicit Traction(const Parameters &parameters) {
    loading.boundaries = parameters.names("Boundary");
    loading.traction = [value = parameters.vector_function("Value")](const Vec &x, const Vec &) { return value(x); };
  }
};

const Registration<Traction> registration("traction", "A force per area on boundaries.");

} // namespace
} // namespace fissura
