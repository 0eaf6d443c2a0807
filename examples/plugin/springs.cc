#include "simulator/interfaces/interface.h"

namespace {

using namespace fissura;

class Springs : public InterfacePlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Stiffness", Entry::Type::number, "Traction over jump.").above(0)};
  }
  explicit Springs(const Parameters &parameters) : stiffness(parameters.number("Stiffness")) {}

  LipResponse respond(const LipTrial &trial) const override {
    LipResponse response;
    response.traction = stiffness * trial.jump;
    response.d_jump = stiffness * identity();
    return response;
  }

private:
  double stiffness;
};

const Registration<Springs> registration("springs",
                                         "Linear springs between the lips, such as fibres that bridge them.");

} // namespace
