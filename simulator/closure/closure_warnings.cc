#include "simulator/closure/computed_closure.h"

#include <fmt/format.h>

namespace fissura {
namespace {

constexpr double negligible_hardening = 0.01;
/// An error of this share of the open range is a third of a cubic law's rate.
constexpr double large_error = 0.1;
/// Measured in 3D on one core: the seconds of an advance, its unknowns, and the power of the unknowns in the cost.
constexpr double measured_seconds = 6, measured_unknowns = 7e3, cost_power = 1.7;

} // namespace

void warn_of_closure_model(const Model &model, Journal &journal) {
  if (!model.has_plasticity())
    return;
  for (const Material &material : model.materials) {
    if (!std::isfinite(material.law->yield_stress()))
      continue;
    const Flow flow = measure_flow(*material.law, material.constants);
    if (flow.remembered_hardening > negligible_hardening)
      journal.warn(fmt::format("Material {} hardens from cycle to cycle. Finer cells take more cycles, so K_open may "
                               "not settle on them. Give its stable cyclic curve by kinematic hardening instead.",
                               material.origin->name()));
    else if (flow.cyclic_hardening > negligible_hardening)
      journal.notes["isotropic hardening"] = "it follows the net plastic strain, and does not add up over the cycles";
  }
  if (!model.plane_stress)
    journal.warn("K_open is known to settle on finer cells only in plane stress. Here it may be off by more than "
                 "'K_open_error'.");
}

void warn_of_opening(double opening, double error, bool is_shut, Journal &journal) {
  if (is_shut)
    journal.warn("A crack stays shut up to the peak, or so nearly that the error of K_open hides the rest. It is taken "
                 "as arrested, but may only be delayed for very long: count on no more than the cycles so far.");
  else if (error > large_error * (1 - opening))
    journal.warn(fmt::format("At some advances 'K_open_error' is above {:g} % of the open range of K, which makes "
                             "their cycles uncertain. Raise 'Front refinements'.",
                             100 * large_error));
}

void announce_cost(const Model &model, std::size_t n_unknowns, double advances_in_zone, Journal &journal) {
  const double minutes =
      measured_seconds / 60 * std::pow(static_cast<double>(n_unknowns) / measured_unknowns, cost_power);
  if (model.scope.dim == 3 && model.has_plasticity() && minutes > 1)
    journal.say(
        fmt::format("Computed closure has {} unknowns. Expect about {:.0f} minutes for each advance on one core, "
                    "and {:.0f} advances until K_open has settled. Cells that are long along the front cost less.",
                    n_unknowns, minutes, std::ceil(advances_in_zone)));
}

} // namespace fissura
