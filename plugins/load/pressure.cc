#include "simulator/interfaces/load.h"

namespace fissura {
namespace {

class Pressure : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Boundary", Entry::Type::boundaries, "Where it acts."),
            Entry("Value", Entry::Type::function, "Positive inward.")};
  }

  explicit Pressure(const Parameters &parameters) {
    loading.boundaries = parameters.names("Boundary");
    loading.traction = [value = parameters.function("Value")](const Vec &x, const Vec &normal) {
      return -value(x) * normal;
    };
  }
};

const Registration<Pressure> registration("pressure", "A pressure on boundaries.");

} // namespace
} // namespace fissura
