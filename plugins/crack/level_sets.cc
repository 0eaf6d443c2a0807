#include "enrichment/cracks/level_set_surface.h"
#include "simulator/interfaces/crack.h"

namespace fissura {
namespace {

class LevelSets : public CrackPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Normal level set", Entry::Type::function, "Zero on the crack's surface. It need not be a distance."),
            Entry("Tangent level set", Entry::Type::function, "Negative on the crack, and zero at its fronts.")
                .optional("none")};
  }

  explicit LevelSets(const Parameters &parameters) : normal(unchecked(parameters.function("Normal level set"))) {
    if (parameters.has("Tangent level set"))
      tangent = unchecked(parameters.function("Tangent level set"));
  }

  void shape(const Body &body, Crack &crack) const override {
    crack.surface = std::make_shared<LevelSetSurface>(normal, tangent, body);
  }

private:
  /// The search for fronts strays outside the body, where a level set need not be defined.
  static LevelSetSurface::Function unchecked(const Function &function) {
    return [function](const Vec &x) { return function.unchecked(x); };
  }

  LevelSetSurface::Function normal, tangent;
};

const Registration<LevelSets>
    registration("level sets",
                 "Any crack, from two formulas. With no tangent level set it is an interface with no front.");

} // namespace
} // namespace fissura
