#include "simulator/interfaces/field.h"
#include "simulator/interfaces/load.h"

namespace fissura {
namespace {

class Pressure : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Boundary", Entry::Type::boundaries, "Where it acts."),
            Entry("Value", Entry::Type::function, "Positive inward.").optional("none"),
            field_entry("Instead, a Field block of one component.")};
  }

  explicit Pressure(const Parameters &parameters) {
    loading.boundaries = parameters.names("Boundary");
    loading.traction = [value = scalar_value(parameters)](const Vec &x, const Vec &normal) {
      return -value(x) * normal;
    };
  }
};

const Registration<Pressure> registration("pressure", "A pressure on boundaries.");

} // namespace
} // namespace fissura
