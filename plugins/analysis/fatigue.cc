#include "simulator/growth/growth_analysis.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Each cycle of a history is simulated at each advance.
constexpr std::size_t most_simulated_cycles = 25;

class Fatigue : public GrowthAnalysis {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    std::vector<Entry> all = GrowthAnalysis::entries();
    for (const Entry &entry : CyclicLoad::entries())
      all.push_back(entry);
    all.insert(all.end(),
               {Entry("Closure", {"none", "elber", "computed"},
                      "With `none` the range of K runs from the minimum, or from 0 if that is negative. With "
                      "`elber` it is U times the whole range, with U = A + B R. With `computed` it runs from where the "
                      "lips part in cycles simulated with plasticity and contact.")
                    .by_default("none"),
                Entry("Life tolerance", Type::number,
                      "The relative error that is allowed in the life, and in a front's shape beside the crack's size. "
                      "It sizes the advances unless an `Increment` is given, and a larger error gets a warning.")
                    .by_default("0.02")
                    .at_least(1e-5)
                    .at_most(0.5),
                Entry("Maximum cycles", Type::number,
                      "Growth stops after so many, and the life is marked incomplete. It may be raised with --resume.")
                    .optional("none")
                    .above(0),
                Entry("Cycles per advance", Type::number,
                      "An advance is the growth in this many cycles, if that is less than the `Increment`.")
                    .optional("none")
                    .above(0),
                Entry("Simulated cycles", Type::integer,
                      "With computed closure: the cycles, or the blocks of a history, at each length.")
                    .by_default("2")
                    .at_least(1)
                    .at_most(1000),
                Entry("Steps", Type::integer, "With computed closure: the increments from a peak to a valley.")
                    .by_default("4")
                    .at_least(1)
                    .at_most(1000),
                Entry("Overloads", Type::pairs,
                      "With computed closure: `advance, factor; ...`. At that advance, one more cycle reaches the "
                      "factor times the peak.")
                    .optional("none"),
                Entry("Loop points", Type::points,
                      "With computed closure: points whose stress and strain go to loops.csv after every increment.")
                    .optional("none")});
    return all;
  }

  explicit Fatigue(const Parameters &parameters) : GrowthAnalysis(parameters), load(parameters) {
    life_tolerance = parameters.number("Life tolerance");
    maximum_cycles = parameters.optional_number("Maximum cycles").value_or(infinity);
    cycles_per_advance = parameters.optional_number("Cycles per advance").value_or(infinity);
    if (parameters.choice("Closure") == "computed")
      read_wake_options();
    for (const char *entry : {"Overloads", "Loop points"})
      if (parameters.has(entry) && !wake_options)
        throw parameters.error(entry,
                               "it cannot be combined with a closure that is not computed. Set 'Closure = computed'.");
  }

  bool takes_retardation() const override { return true; }
  std::string default_interface() const override { return wake_options ? "contact" : ""; }

  void check(const Model &model) const override {
    GrowthAnalysis::check(model);
    if (wake_options)
      check_closure(model);
    load.use(model, drivers_of(model));
    if (model.has_steady_loads() && load.duty->cyclic[0].name.empty())
      throw parameters.error("every load is steady, so there is no cycle. Remove 'Cycling = steady' from one.");
  }

private:
  void check_closure(const Model &model) const {
    if (parameters.has("Mission"))
      throw parameters.error("Closure",
                             "computed closure cannot be combined with a 'Mission'. Set it to 'elber' or 'none'.");
    const auto cracks = model.blocks_of("Crack");
    const auto is_plastic = [&](unsigned c) {
      return model.cracks[c].tip_functions && model.cracks[c].tip_functions->is_plastic;
    };
    for (unsigned c = 0; c < cracks.size(); ++c)
      if (is_plastic(c) && model.scope.dim == 3)
        throw cracks[c]->error("Tip enrichment",
                               fmt::format("'{}' cannot be combined with computed closure in 3D. Remove it.",
                                           cracks[c]->choice("Tip enrichment")));
      else if (is_plastic(c) != is_plastic(0))
        throw cracks[c]->error("Tip enrichment",
                               fmt::format("with computed closure, '{}' on one crack cannot be combined with "
                                           "another kind on another. Give it to all, or to none.",
                                           cracks[is_plastic(c) ? c : 0]->choice("Tip enrichment")));
  }

  void read_wake_options() {
    if (parameters.number("Life tolerance") != 0.02)
      throw parameters.error("Life tolerance", "it cannot be combined with computed closure, whose advances are set by "
                                               "the cells. Remove it.");
    if (load.turns().size() > 2 * most_simulated_cycles)
      throw parameters.error("Load history", fmt::format("a history of over {} cycles cannot be combined with computed "
                                                         "closure. Use the Retardation 'strip yield'.",
                                                         most_simulated_cycles));
    wake_options = {load.turns(),
                    parameters.integer("Simulated cycles"),
                    parameters.integer("Steps"),
                    {},
                    parameters.points("Loop points")};
    for (const auto &[advance, factor] : parameters.pairs("Overloads")) {
      if (advance < 0 || advance > 1e6 || advance != std::floor(advance) || factor <= 1)
        throw parameters.error("Overloads", "each needs a whole advance and a factor above 1, such as '20, 2'.");
      wake_options->overloads[static_cast<unsigned>(advance)] = factor;
    }
  }

  double load_level() const override { return std::abs(load.peak) * std::max(1., -load.valley); }
  std::shared_ptr<const Duty> duty(const Model & /*model*/) const override { return load.duty; }
  bool counts_cycles() const override { return true; }
  const CyclicLoad *cyclic_load() const override { return &load; }

  // With computed closure, paths are planned before the opening is known.
  Drive drive(const Model & /*model*/, const PointCycle &point) const override {
    return wake_options ? load.drive_open_from(point, point.computed_opening().value_or(0)) : load.drive(point);
  }

  /// It is completed from the model, which is read after the Analysis.
  mutable CyclicLoad load;
};

const Registration<Fatigue>
    registration("fatigue", "The path and the life under cyclic loads. Each point advances by the Growth law.");

} // namespace
} // namespace fissura
