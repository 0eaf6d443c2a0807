#include "plasticity/material_point.h"

namespace fissura {
namespace {

constexpr double proof_strain = 0.002;
/// The cells at a growing tip reach some times the strain at the proof stress, and see tens of smaller loops.
constexpr double tip_strain = 8, loop_amplitude = 3;
constexpr unsigned settling_cycles = 3, n_cycles = 20, steps_per_stroke = 40, most_steps = 100000;

struct ShearTest {
  const MaterialLaw &law;
  const Elasticity &elasticity;
  std::vector<double> state = std::vector<double>(law.n_state(), 0);
  double shear = 0, stress = 0, plastic_strain = 0;

  void step(double change) {
    Symmetric strain;
    strain[0][1] = shear += change;
    const MaterialResponse response = law.respond(elasticity, strain, state.data());
    stress = std::sqrt(3.) * response.stress[0][1];
    plastic_strain = response.plastic_strain;
  }
  void stroke(double end) {
    const double change = (end - shear) / steps_per_stroke;
    for (unsigned i = 0; i < steps_per_stroke; ++i)
      step(change);
  }
  void flow_to_proof(double change) {
    const double end = plastic_strain + proof_strain;
    for (unsigned i = 0; i < most_steps && plastic_strain < end; ++i)
      step(change);
  }
};

double cyclic_hardening(ShearTest test, bool forgets) {
  const double amplitude = loop_amplitude * test.shear;
  double settled = 0, range = 0;
  for (unsigned cycle = 1; cycle <= n_cycles; ++cycle) {
    test.stroke(amplitude);
    range = test.stress;
    if (forgets)
      test.law.forget_cycles(test.state.data());
    test.stroke(-amplitude);
    range -= test.stress;
    settled = cycle == settling_cycles ? range : settled;
  }
  return range / settled - 1;
}

} // namespace

Flow measure_flow(const MaterialLaw &law, const Elasticity &elasticity) {
  ShearTest proof{law, elasticity};
  const double step = (law.yield_stress() / elasticity.mu() + proof_strain) / 500;
  proof.flow_to_proof(step);
  if (proof.plastic_strain == 0) // a plugin need not report it
    return {law.yield_stress(), law.yield_stress(), 0, 0};
  ShearTest back = proof;
  back.stroke(tip_strain * proof.shear);
  const double peak = back.stress;
  back.flow_to_proof(-step);
  return {proof.stress, (peak - back.stress) / 2, cyclic_hardening(proof, false), cyclic_hardening(proof, true)};
}

} // namespace fissura
