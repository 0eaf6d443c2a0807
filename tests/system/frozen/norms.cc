#include "simulator/interfaces/postprocess.h"
#include "simulator/mechanics/solution.h"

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
    const Space &space = solution.space();
    Vector sums(4, 0);
    space.mesh.communicator.together([&] {
      for_each_piece(space, [&](Basis &basis, const Piece &piece) {
        for (const CellPoint &point : Integration(basis, 1).volume(piece)) {
          basis.evaluate(point.xi);
          const PointState state = solution.state(basis);
          const Vec u = solution.displacement(basis);
          sums[0] += point.weight * state.energy;
          sums[1] += point.weight * u.norm_square();
          if (!exact)
            continue;
          const Mat strain = symmetric(state.displacement_gradient - exact_gradient(basis));
          sums[2] += point.weight * (u - exact(basis.x)).norm_square();
          sums[3] += point.weight * scalar_product(state.elasticity.stress(strain), strain);
        }
      });
    });
    space.mesh.communicator.sum(sums);
    for (unsigned k = 1; k < sums.size(); ++k)
      sums[k] = k == 1 || exact ? std::sqrt(sums[k]) : std::nan("");
    return {Row(sums.begin(), sums.end())};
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
