#include "simulator/interfaces/load.h"
#include "simulator/model/boundary_points.h"

namespace fissura {
namespace {

class Rotation : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Angular velocity", Entry::Type::text,
                  "In radians per unit time: a vector; in 2D one number, about z, or in axisymmetry about the axis."),
            Entry("Center", Entry::Type::vector, "A point of the axis.").optional("origin")};
  }

  explicit Rotation(const Parameters &parameters) {
    const Vec centre = parameters.has("Center") ? parameters.vector("Center") : Vec();
    Vec spin = axial_vector(parameters, "Angular velocity");
    if (parameters.scope.axisymmetric) {
      if (centre[0] != 0)
        throw parameters.error("Center", "in axisymmetry it must lie on the axis, x = 0. Remove it.");
      spin = spin[2] * axis(1);
    }
    loading.acceleration = [=](const Vec &x) { return cross(cross(spin, x - centre), spin); };
  }
};

const Registration<Rotation>
    registration("rotation", "The centrifugal force of a steady spin, which needs each material's density. "
                             "A factor on it is one on the square of the speed.");

} // namespace
} // namespace fissura
