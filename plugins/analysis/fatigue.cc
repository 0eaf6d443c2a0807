#include "simulator/growth/growth_analysis.h"
#include "simulator/input/load_history.h"
#include "simulator/model/model.h"

#include <numeric>

namespace fissura {
namespace {

class Fatigue : public GrowthAnalysis {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    std::vector<Entry> all = GrowthAnalysis::entries();
    all.insert(
        all.end(),
        {Entry("Load ratio", Type::number, "R, the cycle's minimum over its maximum, which the loads give.")
             .by_default("0")
             .below(1),
         Entry(
             "Load history", Type::path,
             "Instead of one cycle, a table that repeats: a series of factors on the loads, which is rainflow-counted; "
             "cycles, as a maximum and a minimum or a range and a mean, with a count; or an AFGROW spectrum. "
             "The cycles add up linearly.")
             .optional("none"),
         Entry("History column", Type::text, "The heading or the number of the column that is the series of factors.")
             .optional("automatic"),
         Entry("Mission", Type::path,
               "Instead of one cycle, a table of states that repeats, with a column of factors for each Load or "
               "Support, headed by its name. Cycles are counted at each point of a front on its own history of K.")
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
        b(parameters.number("Elber B")), cycles{{parameters.number("Load ratio"), 1}}, counts{1} {
    if (parameters.has("Mission") && (parameters.has("Load history") || parameters.number("Load ratio") != 0))
      throw parameters.error("Mission", "it cannot be combined with a 'Load ratio' or a 'Load history'. Remove one.");
    if (parameters.has("Load history"))
      read_history();
    else if (parameters.has("History column"))
      throw parameters.error("History column", "there is no 'Load history' to choose from. Give one, or remove this.");
    normalise_cycles();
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

  std::string default_interface() const override { return wake_options ? "contact" : ""; }

  void check(const Model &model) const override {
    GrowthAnalysis::check(model);
    if (!model.growth_law)
      throw parameters.error("fatigue needs a growth law. Add 'subsection Growth law'.");
    if ((elber || wake_options) && model.growth_law->includes_closure())
      throw parameters.error(
          "Closure",
          "it cannot be combined with a growth law that has its own dependence on the load ratio. Set it to 'none'.");
    if (wake_options && (parameters.has("Mission") || model.has_steady_loads()))
      throw parameters.error("Closure", "computed closure cannot be combined with steady loads, residual stress or a "
                                        "'Mission'. Set it to 'elber' or 'none'.");
    std::vector<double> cyclic = model.factors(1, 1);
    add(cyclic, -1, model.factors(1, 0));
    if (!mission(model) && model.has_steady_loads() && case_name(model, cyclic).empty())
      throw parameters.error("every load is steady, so there is no cycle. Remove 'Cycling = steady' from one.");
  }

private:
  std::shared_ptr<const Mission> mission(const Model &model) const override {
    if (parameters.has("Mission") && !read_mission) {
      read_mission = std::make_shared<Mission>(parameters, model);
      parameters.report_reading("Mission", read_mission->summary);
    }
    return read_mission;
  }

  /// Makes the cycles shares of the peak, the largest first, and counts those that are alike. The peak is the highest
  /// factor, or the lowest if none is positive.
  void normalise_cycles() {
    double highest = -infinity, lowest = infinity;
    for (const LoadCycle &load : cycles) {
      highest = std::max(highest, load.high);
      lowest = std::min(lowest, load.low);
    }
    peak = highest > 0 ? highest : lowest;
    cycles_per_block = std::accumulate(counts.begin(), counts.end(), 0.);
    std::map<std::pair<double, double>, double> alike;
    for (std::size_t c = 0; c < cycles.size(); ++c) {
      const double low = cycles[c].low / peak, high = cycles[c].high / peak;
      alike[{-std::max(low, high), std::min(low, high)}] += counts[c];
    }
    cycles.clear();
    counts.clear();
    for (const auto &entry : alike)
      valley = std::min(valley, entry.first.second);
    for (const auto &[shares, count] : alike) {
      cycles.push_back({shares.second, -shares.first});
      counts.push_back(count);
    }
  }

  void read_wake_options() {
    if (parameters.number("Life tolerance") != 0.02)
      throw parameters.error("Life tolerance", "it cannot be combined with computed closure, whose advances are set by "
                                               "the cells. Remove it.");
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

  void read_history() {
    if (parameters.number("Load ratio") != 0)
      throw parameters.error("Load ratio",
                             "it cannot be combined with a 'Load history', whose cycles have their own. Remove one.");
    LoadHistory history = read_load_history(
        parameters.path("Load history"),
        parameters.has("History column") ? std::optional(parameters.text("History column")) : std::nullopt);
    if (history.cycles.empty())
      throw parameters.error("Load history", "it has no cycle. Give at least a peak and a valley.");
    parameters.report_reading("Load history", history.summary);
    cycles = std::move(history.cycles);
    counts = std::move(history.counts);
  }

  double peak_factor() const override { return peak; }
  double valley_factor() const override { return peak * valley; }
  bool counts_cycles() const override { return true; }

  /// K at a share of the peak, in the modes of the extreme that opens the point most. It is linear between the
  /// extremes, and passes through zero at zero load unless steady loads offset it.
  double k_at(const PointCycle &point, double share, bool is_offset) const {
    const double own = point.is_reversed ? valley : 1, other = point.is_reversed ? 1 : valley;
    if (own * other < 0 && !is_offset)
      return point.k_max * (share * own > 0 ? share / own : point.ratio * share / other);
    return point.k_max * (point.ratio + (1 - point.ratio) * (share - other) / (own - other));
  }

  Cycle cycle(const LoadCycle &load, const PointCycle &point, bool is_offset) const {
    double low = k_at(point, load.low, is_offset), high = k_at(point, load.high, is_offset);
    if (low > high)
      std::swap(low, high);
    // A smaller cycle may lie toward the other extreme, which opens a sheared crack too.
    if (point.other_share > 0 && !is_offset) {
      const double slope = point.other_share * point.k_max / (point.is_reversed ? 1 : valley);
      if (std::max(slope * load.low, slope * load.high) > high)
        std::tie(low, high) = std::minmax({slope * load.low, slope * load.high});
    }
    return between(low, high);
  }

  Cycle between(double low, double high) const {
    const double tensile = high - std::max(low, 0.);
    // Elber's line is a fit for R above -0.1. A compressive part never makes growth slower than R = 0 does.
    const double effective = high > 0 ? std::max((a + b * low / high) * (high - low), low < 0 ? a * high : 0) : 0;
    return {high, low, elber ? std::min(effective, tensile) : tensile};
  }

  Drive drive(const Model &model, double k_max, std::optional<double> opening) const override {
    return drive_cycle(model, {k_max, false, valley, 0, opening.value_or(-infinity)});
  }

  /// The columns are those of the largest cycle; the rate is the mean over all.
  Drive drive_cycle(const Model &model, const PointCycle &point) const override {
    if (wake_options) { // paths are planned before the opening is known
      const double opening = point.computed_opening().value_or(std::max(valley, 0.));
      const Cycle one{point.k_max, valley * point.k_max, (1 - opening) * point.k_max};
      return {one.k_min, one.k_max - one.range, one.range, one.range > 0 ? model.growth_law->rate(one) : 0};
    }
    const auto rate = [&](const Cycle &one) {
      return one.k_max > 0 && one.range > 0 ? model.growth_law->rate(one) : 0;
    };
    double sum = 0;
    if (point.spectrum) {
      for (const Spectrum::Level &level : point.spectrum->levels)
        sum += level.count * rate(between(level.low * point.k_max, level.high * point.k_max));
      const Cycle largest = between(point.ratio * point.k_max, point.k_max);
      return {largest.k_min, largest.k_max - largest.range, largest.range, sum};
    }
    const bool is_offset = model.has_steady_loads();
    for (unsigned c = 0; c < cycles.size(); ++c)
      sum += counts[c] * rate(cycle(cycles[c], point, is_offset));
    const Cycle largest = cycle(cycles[0], point, is_offset);
    return {largest.k_min, largest.k_max - largest.range, largest.range, sum / cycles_per_block};
  }

  mutable std::shared_ptr<const Mission> read_mission;
  bool elber;
  double a, b;
  std::vector<LoadCycle> cycles;
  std::vector<double> counts;
  /// The factor at the peak, and the lowest share of it in any cycle.
  double peak = 1, valley = 1;
};

const Registration<Fatigue>
    registration("fatigue", "The path and the life under cyclic loads. Each point advances by the Growth law.");

} // namespace
} // namespace fissura
