#include "simulator/front_tables.h"
#include "simulator/interfaces/postprocess.h"
#include "simulator/mechanics/solution.h"
#include <fmt/format.h>

namespace fissura {
namespace {

class GTheta : public PostprocessPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    std::vector<Entry> all = FrontChoice::entries();
    all.insert(
        all.end(),
        {Entry("Inner radius", Type::number, "Of the ring around the front.").optional("automatic").at_least(0),
         Entry("Outer radius", Type::number, "A ring that is too large is shrunk, with a warning.")
             .optional("automatic")
             .above(0),
         Entry("Smoothing", {"spline", "lagrange", "node by node", "legendre"},
               "The functions along a 3D front: cubic B-splines, "
               "linear ones, linear ones with a lumped matrix, or polynomials (on a closed front, harmonics).")
             .by_default("spline"),
         Entry("Legendre degree", Type::integer, "The highest degree or harmonic.").by_default("5").at_most(20)});
    return all;
  }

  explicit GTheta(const Parameters &parameters) : name(parameters.block.name), choice(parameters) {
    const std::map<std::string, Smoothing> smoothings{{"spline", Smoothing::spline},
                                                      {"lagrange", Smoothing::lagrange},
                                                      {"node by node", Smoothing::node_by_node},
                                                      {"legendre", Smoothing::legendre}};
    options = {parameters.optional_number("Inner radius"), parameters.optional_number("Outer radius"), choice.n_points,
               smoothings.at(parameters.choice("Smoothing")), parameters.integer("Legendre degree")};
    if (options.inner_radius.value_or(0) >= options.outer_radius.value_or(infinity))
      throw parameters.error("Outer radius", "it is not above the inner radius. Raise it.");
  }

  std::vector<std::string> columns() const override { return g_theta_columns(); }

  bool uses_tip_field() const override { return true; }

  std::vector<Row> evaluate(const Solution &solution, Journal &journal) const override {
    const CrackSet &set = solution.space().cracks;
    std::vector<Row> rows;
    for (const unsigned f : choice.fronts(set)) {
      const Front &front = set.fronts[f];
      const FrontResult &result = solution.front_result(f, options);
      for (const std::string &warning : result.warnings)
        journal.warn(name + ": " + warning);
      warn_of_doubts(solution.model(), set, front, result.points, journal);
      if (!solution.model().has_plasticity() && !set.cracks[front.crack].cohesive &&
          !agrees_with_irwin(front, result.points))
        journal.warn(name + ": " + set.describe(front) +
                     ": G and G_irwin differ by over a fifth, so K is not reliable. Raise 'Front refinements', or set "
                     "a 'K tolerance'.");
      const std::vector<double> errors = solution.k_errors(f, options);
      for (unsigned i = 0; i < errors.size(); ++i)
        rows.push_back(g_theta_row(set.cracks[front.crack].name, front.number, result.points[i], errors[i]));
    }
    if (rows.empty())
      journal.warn(name + ": none of the chosen cracks has such a front inside the body, so the table has no rows.");
    return rows;
  }

private:
  /// G and K come from different integrals, which agree only if the field is resolved.
  static bool agrees_with_irwin(const Front &front, const std::vector<FrontPoint> &points) {
    double difference = 0, size = 0;
    for (const FrontPoint &point : points) {
      const double irwin = point.elasticity.release_rate(point.k);
      difference += std::abs(point.g - irwin);
      size += std::max(
          irwin, point.elasticity.release_rate(vec(point.t_stress * std::sqrt(front.clearance(point.frame.s)), 0, 0)));
    }
    return difference <= 0.2 * size;
  }

  static void warn_of_doubts(const Model &model, const CrackSet &set, const Front &front,
                             const std::vector<FrontPoint> &points, Journal &journal) {
    const double yield_stress = model.lowest_yield_stress();
    double largest = 0;
    for (const FrontPoint &point : points)
      largest =
          std::max({largest, point.k.norm(), std::abs(point.t_stress) * std::sqrt(front.clearance(point.frame.s))});
    for (const FrontPoint &point : points) {
      if (4 / pi * point.k.norm_square() / square(yield_stress) >
          front.clearance(point.frame.s)) // ASTM E647's criterion
        journal.warn(set.describe(front) +
                     ": small-scale yielding fails, since 4/pi (K / yield stress)^2 exceeds the distance "
                     "to the nearest surface or front. Use J, in the column G, rather than K.");
      if (point.k[0] < -0.02 * largest && !model.interfaces[front.crack])
        journal.warn(set.describe(front) +
                     ": K1 is negative, so the lips pass through each other. Add an Interface of 'Type = contact'.");
    }
  }

  std::string name;
  FrontChoice choice;
  GThetaOptions options;
};

const Registration<GTheta>
    registration("g theta", "G, K1, K2, K3, the T-stress and the kink angle along the fronts, by domain integrals.");

} // namespace
} // namespace fissura
