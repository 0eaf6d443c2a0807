#include "base/sets.h"
#include "simulator/adaptivity/adapted_mesh.h"
#include <fmt/format.h>

namespace fissura {
namespace {

class Static : public AnalysisPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    std::vector<Entry> all{
        Entry("Load curve", Type::pairs,
              "`time, factor; ...`, for the loads and supports that have no curve of their own. If automatic it "
              "is `0, 0; 1, 1`, and the times of their curves end segments too.")
            .optional("automatic"),
        Entry("Steps", Type::integer, "Equal steps in each segment of the curve.")
            .by_default("1")
            .at_least(1)
            .at_most(100000),
        Entry("Sub-grid levels", Type::integer,
              "With plasticity: how often cells with tip functions are halved for integration. If "
              "automatic, until two sub-cells span the plastic zone that an elastic solve predicts.")
            .optional("automatic")
            .at_most(4)};
    for (const Entry &entry : KTolerance::entries())
      all.push_back(entry);
    return all;
  }

  explicit Static(const Parameters &parameters)
      : parameters(parameters), curve{parameters.has("Load curve") ? parameters.pairs("Load curve")
                                                                   : decltype(curve.points){{0, 0}, {1, 1}}},
        n_steps(parameters.integer("Steps")) {
    if (curve.points.size() < 2)
      throw parameters.error("Load curve", "it needs at least two points, such as '0, 0; 1, 1'.");
  }

  void check(const Model &model) const override {
    if (!model.is_adapted())
      return;
    if (std::any_of(model.cracks.begin(), model.cracks.end(), [](const Crack &crack) { return crack.cohesive; }))
      throw parameters.error("K tolerance",
                             "it cannot be combined with a cohesive Interface. Raise 'Front refinements' instead.");
    if (!model.has_plasticity() &&
        std::none_of(model.postprocessors.begin(), model.postprocessors.end(),
                     [](const auto &block) { return contains(block.plugin->columns(), "K_error"); }))
      throw parameters.error("K tolerance", "no table has K. Add a Postprocess block of 'Type = g theta'.");
  }

  double load_level() const override {
    double level = std::numeric_limits<double>::min();
    for (const auto &[time, factor] : curve.points)
      level = std::max(level, std::abs(factor));
    return level;
  }

  std::vector<double> highest_factors(const Model &model) const override {
    std::vector<double> highest(model.loads.size(), -infinity);
    for (const double time : step_times(model))
      for (std::size_t l = 0; l < highest.size(); ++l)
        highest[l] = std::max(highest[l], model.factors(time, curve(time))[l]);
    return highest;
  }

  void run(const Model &model, Results &results, Journal &journal) const override {
    const std::vector<double> times = step_times(model);
    std::unique_ptr<Solver> solver;
    unsigned done = 0;
    const Results::Transfer state = [&](Archive &archive) {
      bool have_touched = solver && solver->have_touched;
      archive(done, have_touched);
      if (!archive.loading)
        return solver->transfer(archive);
      // A state from another mesh would only be inherited from the nearest points.
      const auto stored_unknowns = journal.n_dofs;
      solver = make_solver(model, times, have_touched, journal);
      if (solver->have_touched != have_touched || journal.n_dofs != stored_unknowns)
        repeat_steps(model, times, done, *solver);
      else
        solver->transfer(archive);
      // That leaves it unread; and up to format 5, a `K tolerance` stored the state of a second mesh too.
      archive.bytes.resize(archive.bytes.size() - archive.unread().size());
    };
    bool is_resumed = false;
    if (times.size() > 1) {
      results.pictured_step = peak_step(model, times);
      results.state_name = [](unsigned step) { return fmt::format("at the peak load, in step {}", step); };
      is_resumed = results.start_or_resume(state);
    }
    if (is_resumed)
      results.announce_resumption(fmt::format("step {} of {}", done, times.size()));
    else
      solver = make_solver(model, times, false, journal);
    const auto solve_step = [&](const std::vector<double> &factors) -> const SolvedState & {
      try {
        return solver->solve(factors);
      } catch (const LipsOverlap &) {
        solver.reset();
        solver = make_solver(model, times, true, journal);
        repeat_steps(model, times, done, *solver);
        return solver->solve(factors);
      }
    };
    while (done < times.size()) {
      const double time = times[done];
      const std::string step = fmt::format("Step {} of {}, time {:.6g}", done + 1, times.size(), time);
      if (times.size() > 1)
        journal.begin(step, done, times.size());
      const SolvedState &solution = [&]() -> decltype(auto) {
        try {
          return solve_step(model.factors(time, curve(time)));
        } catch (const ComputationError &error) {
          throw ComputationError(
              fmt::format("{}: {}{}", step, error.what(), done > 0 ? " The earlier steps are kept." : ""));
        }
      }();
      ++done;
      results.record({model, solution}, done, time, done == times.size());
      if (times.size() > 1 && !results.checkpoint(state, done == times.size()))
        return;
    }
  }

private:
  /// On one mesh, or on the one that meets the `K tolerance`.
  struct Solver {
    /// Until they have, the default contact of the lips is left out.
    bool have_touched;
    std::optional<Discretization> discretization;
    std::optional<Equilibrium> equilibrium;
    std::optional<SolvedState> solution;
    std::optional<AdaptedMesh> adapted;

    const SolvedState &solve(const std::vector<double> &factors) {
      return adapted ? adapted->solve(factors) : solution.emplace(equilibrium->solve(factors));
    }
    void transfer(Archive &archive) { adapted ? adapted->transfer(archive) : equilibrium->transfer(archive); }
  };

  std::unique_ptr<Solver> make_solver(const Model &model, const std::vector<double> &times, bool have_touched,
                                      Journal &journal) const {
    auto solver = std::make_unique<Solver>();
    solver->have_touched = have_touched;
    const std::vector<Crack> cracks = have_touched ? model.cracks : model.presumed_open(model.cracks);
    if (have_touched)
      journal.say("The lips touch, so they are solved with contact.");
    try {
      if (const std::optional<KTolerance> wanted = KTolerance::read(model, parameters)) {
        solver->adapted.emplace(
            model, cracks, load_cases(model, times, !has_lip_laws(cracks) && !model.has_plasticity()), *wanted,
            [&](const Space &space) { return sub_grid_levels(model, space, times, journal); }, journal);
        if (times.size() > 1)
          solver->adapted->unload();
      } else {
        const Space &space = solver->discretization.emplace(model, cracks, journal).space;
        solver->equilibrium.emplace(model, space, journal, sub_grid_levels(model, space, times, journal));
      }
    } catch (const LipsOverlap &) {
      solver.reset();
      return make_solver(model, times, true, journal);
    }
    journal.say(
        fmt::format("{} cells, {} unknowns, {} rank(s)", journal.n_cells, journal.n_dofs, model.communicator.size));
    return solver;
  }

  /// Brings a new solver to the state after so many steps.
  void repeat_steps(const Model &model, const std::vector<double> &times, unsigned n, Solver &solver) const {
    for (unsigned step = 0; step < n && (model.has_plasticity() || model.has_interfaces()); ++step)
      solver.solve(model.factors(times[step], curve(times[step])));
  }

  /// The peak; then further steps until all are combinations of these or, if the response is not linear, the step at
  /// which each load is largest.
  std::vector<std::vector<double>> load_cases(const Model &model, const std::vector<double> &times,
                                              bool is_linear) const {
    std::vector<std::vector<double>> cases{peak_factors(model, times)}, directions;
    for (std::size_t l = 0; !is_linear && l < cases[0].size(); ++l) {
      std::vector<double> largest = cases[0];
      for (const double time : times)
        if (const std::vector<double> factors = model.factors(time, curve(time));
            std::abs(factors[l]) > std::abs(largest[l]))
          largest = factors;
      find_or_append(cases, largest);
    }
    const auto is_new = [&](Vector rest) {
      const double before = dot(rest, rest);
      for (const Vector &direction : directions)
        add(rest, -dot(rest, direction) / dot(direction, direction), direction);
      const bool is_independent = dot(rest, rest) > 1e-12 * before;
      if (is_independent)
        directions.push_back(rest);
      return is_independent;
    };
    is_new(cases[0]);

    for (const double time : times)
      if (const std::vector<double> factors = model.factors(time, curve(time)); is_linear && is_new(factors))
        cases.push_back(factors);
    return cases;
  }

  /// The last of those with the largest loads, counted from 1.
  unsigned peak_step(const Model &model, const std::vector<double> &times) const {
    const std::vector<double> peak = peak_factors(model, times);
    unsigned step = times.size();
    while (model.factors(times[step - 1], curve(times[step - 1])) != peak)
      --step;
    return step;
  }

  /// At the step whose factors add up to most or, if none is positive, to least.
  std::vector<double> peak_factors(const Model &model, const std::vector<double> &times) const {
    std::map<double, std::vector<double>> by_sum;
    for (const double time : times) {
      const std::vector<double> factors = model.factors(time, curve(time));
      by_sum[std::accumulate(factors.begin(), factors.end(), 0.)] = factors;
    }
    return by_sum.rbegin()->first > 0 ? by_sum.rbegin()->second : by_sum.begin()->second;
  }

  std::vector<double> step_times(const Model &model) const {
    std::vector<double> corners;
    const auto add_corners = [&](const LoadCurve &of) {
      for (const auto &point : of.points)
        corners.push_back(point[0]);
    };
    add_corners(curve);
    for (unsigned l = 0; !parameters.has("Load curve") && l < model.loads.size() + model.supports.size(); ++l)
      add_corners(l < model.loads.size() ? model.loads[l].curve : model.supports[l - model.loads.size()].curve);
    sort_unique(corners);
    std::vector<double> times;
    for (unsigned c = 1; c < corners.size(); ++c)
      for (unsigned step = 1; step <= n_steps; ++step)
        times.push_back(corners[c - 1] + (corners[c] - corners[c - 1]) * step / n_steps);
    return times;
  }

  unsigned sub_grid_levels(const Model &model, const Space &space, const std::vector<double> &times,
                           Journal &journal) const {
    if (parameters.has("Sub-grid levels"))
      return parameters.integer("Sub-grid levels");
    if (!model.has_plasticity() || space.cracks.fronts.empty() || space.mesh.dim == 3)
      return 0;
    Equilibrium elastic(model, space, journal);
    const SolvedState solution = elastic.solve(peak_factors(model, times));
    double cells_per_zone = 1;
    for (unsigned f = 0; f < space.cracks.fronts.size(); ++f)
      cells_per_zone = std::max(cells_per_zone, 2 * space.front_cell_size[f].max() /
                                                    model.plastic_zone(g_theta(solution, f, {}).points[0].k.norm()));
    return static_cast<unsigned>(std::min(std::ceil(std::log2(cells_per_zone)), 2.));
  }

  const Parameters &parameters;
  LoadCurve curve;
  unsigned n_steps;
};

const Registration<Static> registration(
    "static", "Equilibrium at each step of a load curve: linear, or by Newton's method with contact and plasticity.");

} // namespace
} // namespace fissura
