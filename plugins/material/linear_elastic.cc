#include "simulator/interfaces/material.h"

namespace fissura {
namespace {

class LinearElastic : public MaterialPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Yield stress", Entry::Type::number,
                  "The material does not yield, but a warning says when the plastic zone would no longer be small.")
                .optional("none")
                .above(0)};
  }
  explicit LinearElastic(const Parameters &parameters)
      : limit(parameters.optional_number("Yield stress").value_or(infinity)) {}

  double yield_stress() const override { return limit; }

private:
  double limit;
};

const Registration<LinearElastic> registration("linear elastic", "Isotropic linear elasticity.");

} // namespace
} // namespace fissura
