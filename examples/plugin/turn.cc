#include "simulator/interfaces/support.h"

namespace {

using namespace fissura;

class Turn : public SupportPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Boundary", Entry::Type::boundaries, "The faces that are turned."),
            Entry("Angle", Entry::Type::number, "In radians; it must be small.")};
  }

  explicit Turn(const Parameters &parameters) {
    restraint.boundaries = parameters.names("Boundary");
    for (unsigned d = 0; d < parameters.scope.dim; ++d) {
      restraint.components.push_back(d);
      restraint.values.emplace_back(
          [d, spin = parameters.number("Angle") * axis(2)](const Vec &x) { return cross(spin, x)[d]; });
    }
  }
};

const Registration<Turn> registration("turn", "Faces turn rigidly about the z axis.");

} // namespace
