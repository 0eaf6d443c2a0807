#include "simulator/interfaces/support.h"
#include "simulator/model/boundary_points.h"

namespace fissura {
namespace {

class Normal : public SupportPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Boundary", Entry::Type::boundaries, "Faces of the surface."),
            Entry("Value", Entry::Type::function, "The outward displacement.").by_default("0")};
  }

  explicit Normal(const Parameters &parameters) {
    boundary_points(parameters); // refuses a group of nodes
    restraint.boundaries = parameters.names("Boundary");
    restraint.values = {parameters.function("Value")};
    restraint.is_normal = true;
  }
};

const Registration<Normal>
    registration("normal",
                 "A displacement along the normal, free along the surface: a sloped plane of symmetry, or a bore.");

} // namespace
} // namespace fissura
