#include "enrichment/sets.h"
#include "fracture/g_theta.h"
#include "simulator/mechanics/discretization.h"
#include "simulator/mechanics/equilibrium.h"
#include "simulator/output/results.h"
#include <fmt/format.h>

namespace fissura {
namespace {

class Static : public AnalysisPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    return {Entry("Load curve", Type::pairs,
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
  }

  explicit Static(const Parameters &parameters)
      : parameters(parameters), curve{parameters.has("Load curve") ? parameters.pairs("Load curve")
                                                                   : decltype(curve.points){{0, 0}, {1, 1}}},
        n_steps(parameters.integer("Steps")) {
    if (curve.points.size() < 2)
      throw parameters.error("Load curve", "it needs at least two points, such as '0, 0; 1, 1'.");
  }

  void run(const Model &model, Results &results, Journal &journal) const override {
    const std::vector<double> times = step_times(model);
    const Discretization discretization(model, model.cracks, journal);
    journal.say(
        fmt::format("{} cells, {} unknowns, {} rank(s)", journal.n_cells, journal.n_dofs, model.communicator.size));
    Equilibrium equilibrium(model, discretization.space, journal,
                            sub_grid_levels(model, discretization.space, times, journal));

    unsigned done = 0;
    const Results::Transfer state = [&](Archive &archive) {
      archive(done);
      equilibrium.transfer(archive);
    };
    if (times.size() > 1)
      results.start_or_resume(state);
    while (done < times.size()) {
      const double time = times[done];
      const std::string step = fmt::format("Step {} of {}, time {:.6g}", done + 1, times.size(), time);
      if (times.size() > 1)
        journal.begin(step, done, times.size());
      const Solution solution = [&] {
        try {
          return equilibrium.solve(model.factors(time, curve(time)));
        } catch (const ComputationError &error) {
          throw ComputationError(
              fmt::format("{}: {}{}", step, error.what(), done > 0 ? " The earlier steps are kept." : ""));
        }
      }();
      ++done;
      results.record(solution, done, time, done == times.size());
      if (times.size() > 1 && !results.checkpoint(state, done == times.size()))
        return;
    }
  }

private:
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
    const double peak =
        *std::max_element(times.begin(), times.end(), [&](double a, double b) { return curve(a) < curve(b); });
    Equilibrium elastic(model, space, journal);
    const Solution solution = elastic.solve(model.factors(peak, curve(peak)));
    double yield_stress = infinity, cells_per_zone = 1;
    for (const Model::Material &material : model.materials)
      yield_stress = std::min(yield_stress, material.law->yield_stress());
    for (unsigned f = 0; f < space.cracks.fronts.size(); ++f) { // Irwin's size of the plastic zone
      const double zone = g_theta(solution, f, {}).points[0].k.norm_square() / square(yield_stress) /
                          (model.plane_stress ? pi : 3 * pi);
      cells_per_zone = std::max(cells_per_zone, 2 * space.front_cell_size[f].max() / zone);
    }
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
