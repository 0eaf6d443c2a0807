#include "enrichment/basis.h"
#include "simulator/interfaces/postprocess.h"

namespace fissura {
namespace {

class Norms : public PostprocessPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Exact displacement", Entry::Type::functions,
                  "By component. It gives the columns `l2_error` and `energy_error`.")
                .optional("none")};
  }

  explicit Norms(const Parameters &parameters) {
    if (parameters.has("Exact displacement"))
      exact = parameters.vector_function("Exact displacement");
  }

  std::vector<std::string> columns() const override { return {"energy", "l2_norm", "l2_error", "energy_error"}; }

  std::vector<Row> evaluate(const Solution &solution, Journal & /*journal*/) const override {
    const auto [energy, l2_norm, l2_error, energy_error] = solution.integrate([&](const SolutionPoint &p) {
      const Mat strain_error = exact ? symmetric(p.state.displacement_gradient - exact_gradient(p.basis)) : Mat();
      return std::array{p.state.energy, p.displacement.norm_square(),
                        exact ? (p.displacement - exact(p.x)).norm_square() : 0,
                        scalar_product(p.state.elasticity.stress(strain_error), strain_error)};
    });
    const auto if_known = [&](double squared) { return exact ? std::sqrt(squared) : std::nan(""); };
    const std::array row{energy, std::sqrt(l2_norm), if_known(l2_error), if_known(energy_error)};
    return {Row(row.begin(), row.end())};
  }

private:
  /// By the one-sided difference that is smaller, since the other may step across the crack.
  Mat exact_gradient(const Basis &basis) const {
    const double step = 1e-8 * basis.space.mesh.body.bounds.diagonal();
    const Vec u = exact(basis.x);
    Mat columns;
    for (unsigned d = 0; d < basis.space.mesh.dim; ++d) {
      const Vec after = (exact(basis.x + step * axis(d)) - u) / step,
                before = (u - exact(basis.x - step * axis(d))) / step;
      columns[d] = after.norm() < before.norm() ? after : before;
    }
    if (basis.space.axisymmetric)
      columns[2][2] = u[0] / basis.x[0];
    return transpose(columns);
  }

  VectorFunction exact;
};

const Registration<Norms> registration(
    "norms",
    "The strain energy and the L2 norm of the computed displacement, and its errors if the exact one is known.");

} // namespace
} // namespace fissura
