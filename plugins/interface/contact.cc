#include "simulator/interfaces/interface.h"

namespace fissura {
namespace {

class Contact : public InterfacePlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Friction coefficient", Entry::Type::number, "Coulomb's.").by_default("0").at_least(0),
            Entry("Augmentation", Entry::Type::number,
                  "A factor on the automatic value. It changes the iterations, not the results.")
                .by_default("1")
                .above(0)};
  }

  explicit Contact(const Parameters &parameters)
      : friction(parameters.number("Friction coefficient")), factor(parameters.number("Augmentation")) {}

  double augmentation_factor() const override { return factor; }

  Action action() const override { return friction > 0 ? Action::friction : Action::contact; }
  LipResponse respond(const LipTrial &trial) const override { return coulomb_contact(trial, friction); }

private:
  double friction, factor;
};

const Registration<Contact> registration("contact",
                                         "Unilateral contact with Coulomb friction, by an augmented Lagrangian.");

} // namespace
} // namespace fissura
