#include "simulator/growth/closure_warnings.h"

#include "simulator/mechanics/flow.h"

#include <fmt/format.h>

namespace fissura {
namespace {

constexpr double negligible_hardening = 0.01;
/// The opening load is bracketed to 0.5 % of the peak. Above this share of it, that is a third of a cubic law's rate.
constexpr double nearly_shut = 0.95;

} // namespace

void warn_of_closure_model(const Model &model, const WakeOptions &options, Journal &journal) {
  if (!model.has_plasticity())
    return;
  journal.warn("The life's estimated error leaves out that of K_open. To find it, halve the cells and the advances.");
  for (const Model::Material &material : model.materials)
    if (std::isfinite(material.law->yield_stress()) &&
        measure_flow(*material.law, material.constants).cyclic_hardening > negligible_hardening)
      journal.warn(fmt::format("Material {} hardens from cycle to cycle. Finer cells take more cycles, so K_open may "
                               "not settle on them. Give its stable cyclic curve by 'Kinematic modulus' instead.",
                               material.parameters->block.name));
  if (!model.plane_stress)
    journal.warn("K_open is known to settle on finer cells only in plane stress. Here it may be far off, usually low.");
  if (!options.overloads.empty())
    journal.warn("The delay after an overload does not settle on finer cells. Do not count on it for the life.");
  for (const Parameters *crack : model.blocks_of("Crack"))
    if (crack->choice("Tip enrichment") == "hrr")
      journal.warn(fmt::format("'Tip enrichment = hrr' of Crack {} has no effect on the opening load: the plastic wake "
                               "is resolved by cells alone.",
                               crack->block.name));
}

void warn_of_openings(const std::vector<double> &openings, Journal &journal) {
  if (std::any_of(openings.begin(), openings.end(), [](double opening) { return opening > nearly_shut; }))
    journal.warn(fmt::format("A crack has opened only above {:g} % of the peak. Its cycles there may be wrong by a "
                             "large factor, or it may have arrested.",
                             100 * nearly_shut));
}

} // namespace fissura
