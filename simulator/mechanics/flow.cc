#include "simulator/mechanics/flow.h"

namespace fissura {
namespace {

constexpr double proof_strain = 0.002;
/// Cells at a growing tip see loops of some times the strain at the proof stress, and tens of them.
constexpr double loop_amplitude = 3;
constexpr unsigned settling_cycles = 3, n_cycles = 20, steps_per_stroke = 40, most_steps = 100000;

} // namespace

Flow measure_flow(const MaterialPlugin &law, const Elasticity &elasticity) {
  std::vector<double> state(law.n_state(), 0);
  MaterialResponse response;
  double shear = 0;
  const auto stress_after = [&](double step) {
    Symmetric strain;
    strain[0][1] = shear += step;
    response = law.respond(elasticity, strain, state.data());
    return std::sqrt(3.) * response.stress[0][1];
  };
  double proof = law.yield_stress();
  const double step = (proof / elasticity.mu() + proof_strain) / 500;
  for (unsigned i = 0; i < most_steps && response.plastic_strain < proof_strain; ++i)
    proof = stress_after(step);
  if (response.plastic_strain == 0) // a plugin need not report it
    return {law.yield_stress(), 0};

  const double amplitude = loop_amplitude * shear;
  double settled = 0, range = 0;
  for (unsigned cycle = 1; cycle <= n_cycles; ++cycle) {
    range = 0;
    for (const double sign : {1, -1}) {
      const double stroke = (sign * amplitude - shear) / steps_per_stroke;
      for (unsigned i = 1; i < steps_per_stroke; ++i)
        stress_after(stroke);
      range += sign * stress_after(stroke);
    }
    settled = cycle == settling_cycles ? range : settled;
  }
  return {proof, range / settled - 1};
}

} // namespace fissura
