#include "simulator/interfaces/postprocess.h"

namespace fissura {
namespace {

class ProbeTable : public PostprocessPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Points", Entry::Type::points, "A point on a crack gives its positive lip.")};
  }

  explicit ProbeTable(const Parameters &parameters) : parameters(parameters) {
    for (const Vec &x : parameters.points("Points")) {
      probes.push_back({x});
      if (const Body *body = parameters.scope.body;
          body != nullptr && !body->bounds.contains(x, 0.5 * body->cell_size(x)))
        throw outside(x);
    }
  }

  std::vector<std::string> columns() const override {
    return {"x", "y", "z", "ux", "uy", "uz", "sxx", "syy", "szz", "sxy", "syz", "sxz", "plastic_strain"};
  }

  std::vector<Row> evaluate(const Solution &solution, Journal & /*journal*/) const override {
    const auto found = sample(solution.space(), probes, [&](const Basis &basis, unsigned) {
      return std::pair(solution.displacement(basis), solution.state(basis));
    });
    std::vector<Row> rows;
    for (unsigned p = 0; p < probes.size(); ++p) {
      const Vec &x = probes[p].point;
      if (!found[p])
        throw outside(x);
      const auto &[u, state] = *found[p];
      const Mat &s = state.stress;
      rows.push_back({x[0], x[1], x[2], u[0], u[1], u[2], s[0][0], s[1][1], s[2][2], s[0][1], s[1][2], s[0][2],
                      state.plastic_strain});
    }
    return rows;
  }

private:
  InputError outside(const Vec &x) const {
    return parameters.error("Points", "the point " + to_text(x, parameters.scope.dim) +
                                          " is outside the body. Move it onto or into the body.");
  }

  const Parameters &parameters;
  std::vector<Probe> probes;
};

const Registration<ProbeTable> registration("probe", "Displacement, stress and plastic strain at points.");

} // namespace
} // namespace fissura
