#include "simulator/interfaces/material.h"

namespace {

using namespace fissura;

/// Von Mises plasticity with linear isotropic hardening. Its state is the plastic strain tensor, then its path length.
class LinearHardening : public MaterialPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Yield stress", Entry::Type::number, "At the start.").above(0),
            Entry("Plastic modulus", Entry::Type::number, "Its rise with plastic strain.").above(0)};
  }

  explicit LinearHardening(const Parameters &parameters)
      : initial(parameters.number("Yield stress")), modulus(parameters.number("Plastic modulus")) {}

  unsigned n_state() const override { return 7; }
  double yield_stress() const override { return initial; }

  MaterialResponse respond(const Elasticity &elasticity, const Symmetric &strain, double *state) const override {
    Symmetric plastic = unpack_symmetric(state);
    double &p = state[6];
    MaterialResponse response{elastic_tangent(elasticity) * (strain - plastic)};
    const double mu = elasticity.mu(), trial = std::sqrt(1.5) * deviator(response.stress).norm();
    if (const double dp = (trial - initial - modulus * p) / (3 * mu + modulus); dp > 1e-14) {
      const Symmetric normal = 1.5 / trial * deviator(response.stress);
      response.stress -= 2 * mu * dp * normal;
      response.tangent = elastic_tangent(elasticity) - 6 * mu * mu * dp / trial * dealii::deviator_tensor<3>() -
                         4 * mu * mu * (1 / (3 * mu + modulus) - dp / trial) * outer_product(normal, normal);
      plastic += dp * normal;
      pack_symmetric(plastic, state);
      p += dp;
    }
    response.plastic_strain = p;
    response.plastic_work = (initial + modulus * p / 2) * p;
    return response;
  }

private:
  double initial, modulus;
};

const Registration<LinearHardening> registration("linear hardening", "Von Mises plasticity with linear hardening.");

} // namespace
