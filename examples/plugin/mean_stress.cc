#include "simulator/interfaces/postprocess.h"
#include "simulator/mechanics/solution.h"

namespace {

using namespace fissura;

class MeanStress : public PostprocessPlugin {
public:
  static std::vector<Entry> entries() { return {}; }
  explicit MeanStress(const Parameters & /*parameters*/) {}

  std::vector<std::string> columns() const override { return {"volume", "sxx", "syy", "szz"}; }

  std::vector<Row> evaluate(const Solution &solution, Journal & /*journal*/) const override {
    const double volume = solution.integrate([](const SolutionPoint &) { return 1.; });
    const Mat mean = solution.integrate([](const SolutionPoint &p) { return p.state.stress; }) / volume;
    return {{volume, mean[0][0], mean[1][1], mean[2][2]}};
  }
};

const Registration<MeanStress> registration("mean stress", "The volume, and the normal stresses averaged over it.");

} // namespace
