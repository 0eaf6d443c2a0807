#include "equilibrium/equilibrium.h"
#include "equilibrium/vibration.h"
#include "simulator/mechanics/discretization.h"
#include <fmt/format.h>

namespace fissura {
namespace {

class Modal : public AnalysisPlugin {
public:
  static std::vector<Entry> entries() {
    return {
        Entry("Modes", Entry::Type::integer, "How many of the lowest modes.").by_default("6").at_least(1).at_most(1000),
        Entry("Prestress", Entry::Type::boolean, "Add the geometric stiffness of the static solution under the loads.")
            .by_default("false")};
  }

  explicit Modal(const Parameters &parameters)
      : parameters(parameters), n_modes(parameters.integer("Modes")), prestressed(parameters.boolean("Prestress")) {}

  std::map<std::string, std::vector<std::string>> tables(const Model & /*model*/) const override {
    return {{"modes", {"mode", "frequency"}}};
  }

  void check(const Model &model) const override {
    if (model.lip_action() == LipLaw::Action::any || model.has_plasticity())
      throw parameters.error("a modal analysis cannot be combined with plasticity, or with an Interface other than "
                             "'contact' or 'free': it is linear. Remove them.");
    for (const Material &material : model.materials)
      if (material.density == 0)
        throw material.origin->error("a modal analysis needs its 'Density'. Set it.");
  }

  double load_level() const override { return prestressed ? 1 : 0; }

  void run(const Model &model, Results &results, Journal &journal) const override {
    // A body that is free to move has no loaded state, unless that is asked for.
    const bool has_supports = !model.supports.empty();
    const bool is_loaded = !model.loads.empty() || std::any_of(model.supports.begin(), model.supports.end(),
                                                               std::mem_fn(&Model::Support::moves));
    const bool may_close = is_loaded && has_supports && model.lip_action() != LipLaw::Action::none;
    std::vector<Crack> open = model.cracks;
    for (Crack &crack : open)
      crack.has_interface = false;
    try {
      find_modes(model, open, prestressed || may_close, results, journal);
    } catch (const LipsOverlap &) {
      journal.say("The lips touch, so the modes are those about the loaded state with contact.");
      find_modes(model, model.cracks, true, results, journal);
    }
  }

private:
  void find_modes(const Model &model, const std::vector<Crack> &cracks, bool solves_loads, Results &results,
                  Journal &journal) const {
    const Discretization discretization(model, cracks, journal);
    journal.say(
        fmt::format("{} cells, {} unknowns, {} rank(s)", journal.n_cells, journal.n_dofs, model.communicator.size));
    const std::vector<double> factors = model.factors(1, 1);
    if (!solves_loads) {
      const LinearSystem system(model, discretization.space, Loads(model, factors), {}, journal);
      return write(model, system, natural_modes(system, nullptr, n_modes, journal), results, journal);
    }
    Equilibrium equilibrium(model, discretization.space, journal);
    const SolvedState loaded = equilibrium.solve(factors);
    equilibrium.free_solver();
    if (prestressed)
      results.tabulate({model, loaded}, 1, 1, true);
    write(model, equilibrium.system,
          natural_modes(equilibrium.system, prestressed ? &loaded : nullptr, n_modes, journal), results, journal);
  }

  /// In ParaView, mode k is at time k.
  void write(const Model &model, const LinearSystem &system, const std::vector<Mode> &modes, Results &results,
             Journal &journal) const {
    const Loads unloaded(model);
    results.state_name = [](unsigned k) { return fmt::format("in mode {}, whose size is arbitrary", k); };
    for (unsigned k = 1; k <= modes.size(); ++k) {
      const Mode &mode = modes[k - 1];
      journal.say(fmt::format("  mode {:>3}: {:.7g} Hz", k, mode.frequency));
      if (mode.frequency < 0)
        journal.warn("The pre-stress buckles the body. Buckled modes have a negative frequency, and those far past "
                     "buckling may be missed.");
      results.append("modes", {{static_cast<double>(k), mode.frequency}});
      results.draw({model, SolvedState(system, unloaded, mode.shape, Vector(system.layout.owned_size(), 0))}, k, k,
                   k == 1);
    }
    if (!prestressed && !model.postprocessors.empty())
      journal.warn("Postprocess tables hold the static solution, which is computed only with 'Prestress = true'; they "
                   "have no rows.");
  }

  const Parameters &parameters;
  unsigned n_modes;
  bool prestressed;
};

const Registration<Modal>
    registration("modal",
                 "Natural frequencies and mode shapes, about the loaded state: lips that the loads press together stay "
                 "together, and the others are open. A free body's rigid motions come first, "
                 "at 0 Hz, unless a `rigid modes` support removes them.");

} // namespace
} // namespace fissura
