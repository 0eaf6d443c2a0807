#include "base/sets.h"
#include "simulator/interfaces/support.h"

namespace fissura {
namespace {

class Displacement : public SupportPlugin {
public:
  static std::vector<Entry> entries() {
    Entry boundary("Boundary", Entry::Type::boundaries,
                   "Boundaries or groups of nodes; `everywhere` is the whole body.");
    boundary.choices = {"everywhere"};
    return Restraint::with_value_entries(boundary);
  }

  explicit Displacement(const Parameters &parameters) {
    restraint.boundaries = parameters.names("Boundary");
    restraint.everywhere = contains(restraint.boundaries, "everywhere");
    restraint.read_values(parameters);
  }
};

const Registration<Displacement>
    registration("displacement",
                 "A displacement on boundaries. On a cut boundary it may differ on each side of the crack.");

} // namespace
} // namespace fissura
