#include "base/sets.h"
#include "simulator/interfaces/field.h"
#include "simulator/interfaces/support.h"

namespace fissura {
namespace {

class Displacement : public SupportPlugin {
public:
  static std::vector<Entry> entries() {
    Entry boundary("Boundary", Entry::Type::boundaries,
                   "Boundaries or groups of nodes; `everywhere` is the whole body.");
    boundary.choices = {"everywhere"};
    std::vector<Entry> all = Restraint::with_value_entries(boundary);
    all.push_back(
        field_entry("Instead of a `Value`, a Field block of displacements, for the cut faces of a submodel."));
    return all;
  }

  explicit Displacement(const Parameters &parameters) {
    restraint.boundaries = parameters.names("Boundary");
    restraint.everywhere = contains(restraint.boundaries, "everywhere");
    restraint.read_values(parameters);
    if (parameters.has("Field"))
      restraint.values = field_components(parameters, restraint.components);
    restraint.is_cut_face = parameters.has("Field") && !restraint.everywhere;
  }
};

const Registration<Displacement>
    registration("displacement",
                 "A displacement on boundaries. On a cut boundary it may differ on each side of the crack.");

} // namespace
} // namespace fissura
