#include "simulator/interfaces/field.h"
#include "simulator/interfaces/load.h"

namespace fissura {
namespace {

class ResidualStress : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Value", Entry::Type::functions, "xx, yy, zz, xy, yz, xz; in 2D the first four.").optional("none"),
            field_entry("Instead, a Field block of stresses.")};
  }

  explicit ResidualStress(const Parameters &parameters) {
    const bool plane_stress = parameters.scope.plane_stress;
    loading.initial_stress = [plane_stress, stress = stress_value(parameters)](const Vec &x) {
      Mat value = stress(x);
      value[2][2] *= plane_stress ? 0 : 1;
      return value;
    };
    if (const std::vector<Function> values = parameters.functions("Value");
        plane_stress && !values.empty() && (!values[2].is_constant() || values[2](Vec()) != 0))
      throw parameters.error("Value", "a zz component cannot be combined with plane stress. Make it 0.");
  }
};

const Registration<ResidualStress> registration(
    "residual stress",
    "An initial stress in the uncracked part, which the crack and yielding redistribute. It is always steady.");

} // namespace
} // namespace fissura
