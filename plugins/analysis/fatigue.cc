#include "fracture/rainflow.h"
#include "simulator/growth/growth_analysis.h"
#include "simulator/input/csv.h"
#include "simulator/model.h"

namespace fissura {
namespace {

class Fatigue : public GrowthAnalysis {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    std::vector<Entry> all = GrowthAnalysis::entries();
    all.insert(all.end(),
               {Entry("Load ratio", Type::number, "R, the cycle's minimum over its maximum, which the loads give.")
                    .by_default("0")
                    .below(1),
                Entry("Load history", Type::path,
                      "Instead of one cycle: a CSV table of factors on the loads, which repeats. It is "
                      "rainflow-counted, and its cycles add up linearly.")
                    .optional("none"),
                Entry("Closure", {"none", "elber", "computed"},
                      "With `none` the range of K runs from the minimum, or from 0 if that is negative. With "
                      "`elber` it is U times the whole range, with U = A + B R. With `computed` it runs from where the "
                      "lips part in cycles simulated with plasticity and contact.")
                    .by_default("none"),
                Entry("Elber A", Type::number, "A; the default is Elber's, for 2024-T3.")
                    .by_default("0.5")
                    .above(0)
                    .at_most(1),
                Entry("Elber B", Type::number, "B.").by_default("0.4"),
                Entry("Cycles per advance", Type::number,
                      "An advance is the growth in this many cycles, if that is less than the `Increment`.")
                    .optional("none")
                    .above(0),
                Entry("Simulated cycles", Type::integer, "With computed closure: the cycles at each length.")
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

  explicit Fatigue(const Parameters &parameters)
      : GrowthAnalysis(parameters), elber(parameters.choice("Closure") == "elber"), a(parameters.number("Elber A")),
        b(parameters.number("Elber B")), cycles{{parameters.number("Load ratio"), 1}} {
    if (parameters.has("Load history")) {
      if (parameters.number("Load ratio") != 0)
        throw parameters.error("Load ratio",
                               "it cannot be combined with a 'Load history', whose cycles have their own. Remove one.");
      cycles = rainflow(read_history(parameters.path("Load history")));
    }
    std::stable_sort(cycles.begin(), cycles.end(), [](const LoadCycle &p, const LoadCycle &q) {
      return std::pair(p.high, -p.low) > std::pair(q.high, -q.low);
    });
    if (cycles.empty() || cycles[0].high <= 0)
      throw parameters.error("Load history",
                             "it has no cycle that reaches a positive factor. Give at least a peak and a valley.");
    cycles_per_advance = parameters.optional_number("Cycles per advance").value_or(infinity);
    if (parameters.choice("Closure") == "computed")
      read_wake_options();
    for (const char *entry : {"Overloads", "Loop points"})
      if (parameters.has(entry) && !wake_options)
        throw parameters.error(entry,
                               "it cannot be combined with a closure that is not computed. Set 'Closure = computed'.");
  }

  std::string default_interface() const override { return wake_options ? "contact" : ""; }

  void check(const Model &model) const override {
    GrowthAnalysis::check(model);
    if (!model.growth_law)
      throw parameters.error("fatigue needs a growth law. Add 'subsection Growth law'.");
    if ((elber || wake_options) && model.growth_law->includes_closure())
      throw parameters.error(
          "Closure",
          "it cannot be combined with a growth law that has its own dependence on the load ratio. Set it to 'none'.");
  }

private:
  void read_wake_options() {
    if (parameters.has("Load history"))
      throw parameters.error("Load history",
                             "it cannot be combined with computed closure. Give a 'Load ratio' and 'Overloads'.");
    wake_options = {parameters.number("Load ratio"),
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

  static std::vector<double> read_history(const std::filesystem::path &path) {
    const ColumnNames factor{"factor", "load", "stress", "force", "value"};
    const NumberTable table = [&] {
      try {
        return read_table(path, {factor}, true);
      } catch (const InputError &one_column) {
        try {
          return read_table(path, {{"time"}, factor}, true);
        } catch (const InputError &) {
          throw one_column;
        }
      }
    }();
    require_complete(table, path);
    std::vector<double> history;
    history.reserve(table.rows.size());
    for (const auto &row : table.rows)
      history.push_back(row.back());
    return history;
  }

  double peak_factor() const override { return cycles[0].high; }
  bool counts_cycles() const override { return true; }

  Cycle cycle(const LoadCycle &load, double k_peak) const {
    const double high = k_peak * load.high / peak_factor(), low = k_peak * load.low / peak_factor(),
                 tensile = high - std::max(low, 0.);
    // Elber's line is a fit for R above -0.1. A compressive part never makes growth slower than R = 0 does.
    const double effective = std::max((a + b * load.low / load.high) * (high - low), low < 0 ? a * high : 0);
    return {high, low, elber ? std::min(effective, tensile) : tensile};
  }

  /// The columns are those of the largest cycle; the rate is the mean over all.
  Drive drive(const Model &model, double k_max, std::optional<double> opening) const override {
    if (opening) {
      const Cycle one{k_max, cycles[0].low * k_max, (1 - *opening) * k_max};
      return {one.k_min, k_max - one.range, one.range, one.range > 0 ? model.growth_law->rate(one) : 0};
    }
    double sum = 0;
    for (const LoadCycle &load : cycles)
      if (const Cycle one = cycle(load, k_max); one.k_max > 0 && one.range > 0)
        sum += model.growth_law->rate(one);
    const Cycle largest = cycle(cycles[0], k_max);
    return {largest.k_min, largest.k_max - largest.range, largest.range, sum / static_cast<double>(cycles.size())};
  }

  bool elber;
  double a, b;
  std::vector<LoadCycle> cycles;
};

const Registration<Fatigue>
    registration("fatigue", "The path and the life under cyclic loads. Each point advances by the Growth law.");

} // namespace
} // namespace fissura
