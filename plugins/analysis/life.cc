#include "base/sets.h"
#include "base/text.h"
#include "input/parameters/distribution.h"
#include "simulator/growth/life_warnings.h"
#include "simulator/growth/load_case_table.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Beyond this share of the crack's size, a front's change of shape is warned of.
constexpr double tolerated_shape_change = 0.03;
/// Contact that was not solved may change the life by at most this share, which then counts as error.
constexpr double tolerated_contact_error = 0.03;
/// A quantile of the life is given if so many samples lie beyond it.
constexpr double least_samples_in_tail = 10;

/// As a block has that is only there because a run wrote it into parameters.prm.
bool has_defaults(const Parameters &block) {
  return std::all_of(block.entries.begin(), block.entries.end(),
                     [&](const Entry &entry) { return block.text(entry.name) == entry.default_value; });
}

class LifeAgain : public AnalysisPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    const std::string forms = ": `lognormal(median, s)`, where s is the standard deviation of the natural logarithm; "
                              "`uniform(low, high)`; or `weibull(scale, shape)`.";
    std::vector<Entry> all{
        Entry("Load cases", Type::path, "The load_cases.csv of an earlier fatigue run."),
        Entry("Load factor", Type::number, "On that run's cyclic loads. Its steady ones stay as they were.")
            .by_default("1"),
        Entry("Toughness", Type::number, "The life ends where the largest K of the cycle reaches this.")
            .optional("none")
            .above(0),
        Entry("Size", std::vector<std::string>(GaugeSizes::names.begin(), GaugeSizes::names.end()),
              "The column of that run's sizes.csv that all sizes here mean. With several fronts, the largest counts.")
            .by_default("size"),
        Entry("First size", Type::number, "The size at the start. If automatic, as in that run.")
            .optional("automatic")
            .above(0),
        Entry("Detectable size", Type::number, "The cycles from this size to the end are given too.")
            .optional("none")
            .above(0),
        Entry("Closure", {"none", "elber"}, "As in `fatigue`.").by_default("none")};
    for (const Entry &entry : CyclicLoad::entries())
      all.push_back(entry);
    all.insert(
        all.end(),
        {Entry("Coefficient distribution", Type::text, "Of a factor on the Growth law's rate" + forms).optional("none"),
         Entry("First size distribution", Type::text, "Of the first size, in the same forms.").optional("none"),
         Entry("Samples", Type::integer, "How many lives are drawn from those.")
             .by_default("100000")
             .at_least(20)
             .at_most(1e7),
         Entry("Seed", Type::integer, "The same seed draws the same lives.").by_default("1")});
    return all;
  }

  explicit LifeAgain(const Parameters &parameters) : parameters(parameters), load(parameters) {
    if (parameters.number("Load factor") == 0)
      throw parameters.error("Load factor", "it leaves no cycle. Give another.");
    for (const auto &[entry, usual] : {std::pair("Samples", 100000U), std::pair("Seed", 1U)})
      if (!has_scatter() && parameters.integer(entry) != usual)
        throw parameters.error(entry, "there is no distribution to draw from. Give one, or remove this.");
  }

  bool needs_mesh() const override { return false; }
  bool takes_retardation() const override { return true; }

  std::map<std::string, std::vector<std::string>> tables(const Model & /*model*/) const override {
    std::map<std::string, std::vector<std::string>> all{
        {"life",
         {"first_size", "cycles", "blocks", "last_size", "critical_size", "detectable_size", "cycles_from_detectable",
          "shape_change"}},
        {"curve", {"cycles", "blocks", "size", "K_max"}},
        {"strength", {"size", "K_max", "load_factor"}}};
    if (has_scatter())
      all["scatter"] = {"probability", "cycles", "blocks"};
    return all;
  }

  void check(const Model &model) const override {
    for (const Parameters &block : model.blocks)
      if (const std::string &kind = block.block.kind;
          !contains(std::vector<std::string>{"", "Analysis", "Growth law", "Retardation", "Check"}, kind) &&
          &block != model.materials[0].origin && !(kind == "Solver" && has_defaults(block)))
        throw block.error(
            "it cannot be combined with the analysis 'life', which solves nothing. It takes one Material, "
            "a Growth law and a Retardation. Remove it.");
    if (model.has_plasticity())
      throw model.materials[0].origin->error(
          "plasticity cannot be combined with the analysis 'life'. Use 'linear elastic'.");
    const std::filesystem::path path = parameters.path("Load cases");
    std::vector<RecordedAdvance> recorded = parse_load_cases(read_text(path, limits::table_bytes), path.string(),
                                                             model.materials[0].constants, model.scope.units);
    const std::vector<Driver> drivers = Replay::drivers(recorded[0]);
    std::vector<std::string> names;
    for (const Driver &driver : drivers)
      names.push_back(driver.name + (driver.is_steady ? " (steady)" : ""));
    load.use(model, drivers);
    require_solved_levels(recorded);
    if (!(recorded[0].fronts[0].gauge.values[measure()] > 0))
      throw parameters.error("Size", "that run has not measured it: a 2D crack has no ends, and a table of version 0.2 "
                                     "has only 'size'. Remove this, or run 'fatigue' again.");
    Replay::Rules rules{load.duty,
                        [this](const PointCycle &cycle) { return load.drive(cycle).rate; },
                        [this](double period, double factor) { return load.order(period, factor); },
                        needs_surroundings(model),
                        model.growth_law->depends_on_temperature(),
                        parameters.number("Load factor"),
                        toughness(),
                        measure()};
    replay.emplace(recorded, rules);
    rules.overlaps = Replay::Overlaps::at_worst;
    if (replay->has_overlaps)
      bound_overlaps(Replay(std::move(recorded), rules));
    const std::vector<double> &sizes = replay->sizes;
    recorded_size = sizes[0];
    parameters.report_reading("Load cases", fmt::format("{} advances, from a size of {:.4g} to {:.4g}, under {}",
                                                        sizes.size() - 1, sizes[0], sizes.back(), join(names)));
    for (const char *entry : {"First size", "Detectable size"})
      if (parameters.has(entry) && parameters.number(entry) >= sizes.back())
        throw parameters.error(
            entry, fmt::format("that run's fronts end at a size of {:.4g}. Give a smaller one.", sizes.back()));
    draw_samples();
  }

  void run(const Model &model, Results &results, Journal &journal) const override {
    const Journal::Phase phase(journal, "counting");
    journal.say(journal.notes["shapes"] = "The fronts' shapes are assumed to be those of the earlier run.");
    extend(journal);
    const Replay::Life life = replay->integrate(first_size(), 1);
    std::vector<Row> curve, strength;
    for (const Replay::Life::Point &point : life.curve)
      curve.push_back({point.cycles, point.cycles / replay->cycles_per_block, point.size, point.k_max});
    results.append("curve", curve);
    for (std::size_t a = 0; a < replay->sizes.size(); ++a)
      strength.push_back({replay->sizes[a], largest_k(replay->fronts[a]), replay->strength(a)});
    results.append("strength", strength);
    results.append("life", {summary(life)});
    if (has_scatter())
      results.append("scatter", quantiles(!model.retardation, journal));
    report(model, life, journal);
  }

private:
  bool has_scatter() const {
    return parameters.has("Coefficient distribution") || parameters.has("First size distribution");
  }
  double first_size() const { return parameters.optional_number("First size").value_or(recorded_size); }

  std::size_t measure() const {
    return std::find(GaugeSizes::names.begin(), GaugeSizes::names.end(), parameters.choice("Size")) -
           GaugeSizes::names.begin();
  }
  double toughness() const { return parameters.optional_number("Toughness").value_or(infinity); }

  void require_solved_levels(const std::vector<RecordedAdvance> &recorded) const {
    const LoadSequence &sequence = load.duty->sequence;
    for (const RecordedAdvance &advance : recorded) {
      const auto [lowest, highest] = std::minmax({advance.cases[0].level, advance.cases.back().level});
      for (const std::size_t s : {std::size_t{0}, sequence.n_states() - 1})
        if (const double factor = parameters.number("Load factor") * sequence.factor(s, 0);
            advance.cases[0].cycling == LoadCase::Cycling::solved &&
            std::abs(factor - std::clamp(factor, lowest, highest)) > 1e-6 * (highest - lowest))
          throw parameters.error(
              "Load cases", fmt::format("that run's modulus changes with its cyclic temperature, and it solved factors "
                                        "from {:g} to {:g}. A factor of {:g} cannot be combined with the analysis "
                                        "'life'. Run 'fatigue' with it.",
                                        lowest, highest, factor));
    }
  }

  /// Lips that close make K no sum of the recorded cases. That is refused if it may matter.
  void bound_overlaps(const Replay &at_worst) const {
    const Replay::Life life = replay->integrate(replay->sizes[0], 1), other = at_worst.integrate(replay->sizes[0], 1);
    const double change = std::abs(other.cycles() - life.cycles());
    if ((life.end.kind == Stop::arrest) != (other.end.kind == Stop::arrest) ||
        (life.end.kind != Stop::arrest && change > tolerated_contact_error * life.cycles()))
      throw parameters.error("Load cases", "these loads press the lips together in a way that the earlier run did not "
                                           "solve, so K is not in proportion to them. That contact cannot be combined "
                                           "with the analysis 'life'. Run 'fatigue' with these loads.");
    contact_error = change > 0 ? change / life.cycles() : 0;
  }

  void draw_samples() const {
    std::mt19937_64 random(parameters.integer("Seed"));
    const std::size_t n = has_scatter() ? parameters.integer("Samples") : 0;
    factors = Distribution(parameters, "Coefficient distribution", 1).draw(random, n);
    first_sizes = Distribution(parameters, "First size distribution", first_size()).draw(random, n);
  }

  void extend(Journal &journal) const {
    // Smaller flaws than this are given its life, which is shorter than theirs.
    const double floor = 1e-3 * recorded_size;
    double smallest = std::min(first_size(), parameters.optional_number("Detectable size").value_or(infinity));
    for (double &size : first_sizes)
      smallest = std::min(smallest, size = std::max(size, floor));
    if (smallest < (1 - 1e-6) * recorded_size)
      journal.warn(
          fmt::format("Below the earlier run's first size, {:.4g}, K is extrapolated as a power of the size. Run "
                      "'fatigue' from a smaller flaw to be sure of it.",
                      recorded_size));
    replay->extend_down_to(smallest);
  }

  /// Where the largest K first reaches the toughness, whether or not the crack gets there.
  double critical_size(const Replay::Life &life) const {
    if (life.end.kind == Stop::toughness && life.cycles() > 0)
      return life.curve.back().size;
    const double toughness = this->toughness();
    for (std::size_t a = 1; a < replay->sizes.size(); ++a)
      if (const double low = largest_k(replay->fronts[a - 1]), high = largest_k(replay->fronts[a]);
          low < toughness && high >= toughness)
        return replay->sizes[a - 1] + (replay->sizes[a] - replay->sizes[a - 1]) * (square(toughness) - square(low)) /
                                          (square(high) - square(low));
    return std::nan("");
  }

  Row summary(const Replay::Life &life) const {
    const double critical = critical_size(life),
                 detectable = parameters.optional_number("Detectable size").value_or(std::nan(""));
    double remaining = std::nan("");
    if (detectable > 0) {
      const Replay::Life rest = replay->integrate(detectable, 1);
      remaining = rest.end.kind == Stop::arrest ? infinity : rest.cycles();
    }
    const double cycles = life.end.kind == Stop::arrest ? infinity : life.cycles();
    return {
        first_size(), cycles,           cycles / replay->cycles_per_block, life.curve.back().size, critical, detectable,
        remaining,    life.shape_change};
  }

  std::vector<Row> quantiles(bool scales, Journal &journal) const {
    const std::vector<double> lives = scattered_lives(*replay, factors, first_sizes, scales);
    const auto n = static_cast<double>(lives.size());
    std::vector<Row> rows;
    for (const double p : {1e-5, 1e-4, 1e-3, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999})
      if (std::min(p, 1 - p) * n >= least_samples_in_tail - 1e-6) {
        const double cycles = lives[static_cast<std::size_t>(std::round(p * n)) - 1];
        rows.push_back({p, cycles, cycles / replay->cycles_per_block});
        if (p == 1e-3 || p == 0.05 || p == 0.5)
          journal.say(fmt::format("{:g} % of the lives end within {:.4g} cycles.", 100 * p, cycles));
      }
    return rows;
  }

  void warn_of_advances(const Model &model, const Replay::Life &life, Journal &journal) const {
    bool has_warned_of_yielding = false;
    for (std::size_t a = life.first; a <= life.last; ++a) {
      const auto reached =
          std::find_if(life.curve.begin(), life.curve.end() - 1,
                       [&](const Replay::Life::Point &point) { return point.size >= (1 - 1e-9) * replay->sizes[a]; });
      warn_of_advance(
          model,
          {static_cast<unsigned>(a), reached->cycles, replay->fronts[a], replay->has_leapt(a), &load, toughness()},
          has_warned_of_yielding, journal);
    }
  }

  void report(const Model &model, const Replay::Life &life, Journal &journal) const {
    warn_of_advances(model, life, journal);
    if (replay->is_out_of_phase)
      journal.warn("The modes are out of phase, so the direction of growth is doubtful, and the life with it.");
    if (life.shape_change > tolerated_shape_change)
      journal.warn(
          fmt::format("These rates would have changed the fronts' shapes, by up to {:.2g} % of the crack's size. "
                      "Run 'fatigue' with them to be sure of the life.",
                      100 * life.shape_change));
    if (life.end.kind == Stop::last_front)
      journal.warn(parameters.has("Toughness")
                       ? "The earlier run's fronts end before K reaches the 'Toughness', so all lives are lower bounds."
                       : "There is no 'Toughness', so all lives end at the earlier run's last front.");
    journal.notes["stop"] = life.end.text();
    journal.life = {life.cycles(), life.cycles() / replay->cycles_per_block,
                    life.cycles() > 0 ? life.error / life.cycles() + contact_error : 0,
                    life.end.kind != Stop::last_front, life.end.kind == Stop::arrest};
    warn_of_short_life(*journal.life, journal);
  }

  const Parameters &parameters;
  /// They are completed from the model, which is read after the Analysis.
  mutable CyclicLoad load;
  mutable std::optional<Replay> replay;
  mutable double recorded_size = 0, contact_error = 0;
  mutable std::vector<double> factors, first_sizes;
};

const Registration<LifeAgain>
    registration("life",
                 "A life again without a solve: another law, spectrum, load level or first size along the fronts "
                 "of an earlier fatigue run. It takes that run's Material, and no Mesh, Crack or Load.");

} // namespace
} // namespace fissura
