#include "simulator/interfaces/analysis.h"

namespace {

using namespace fissura;

class CriticalLoad : public AnalysisPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Toughness", Entry::Type::number, "The K1 at which the part breaks.").above(0),
            Entry("Step", Entry::Type::number, "Of the factor on the loads.").by_default("0.1").above(0)};
  }

  explicit CriticalLoad(const Parameters &parameters)
      : toughness(parameters.number("Toughness")), increment(parameters.number("Step")) {}

  std::map<std::string, std::vector<std::string>> tables(const Model & /*model*/) const override {
    return {{"critical", {"factor"}}};
  }

  void run(const Model &model, Results &results, Journal &journal) const override {
    StaticSolver solver(model, journal);
    double k_before = 0;
    unsigned step = 0;
    const Results::Transfer state = [&](Archive &archive) {
      archive(step, k_before);
      solver.transfer(archive);
    };
    if (results.start_or_resume(state))
      ++step;
    for (; step <= most_steps; ++step) {
      const double factor = step * increment;
      const Solution solution = solver.solve(factor);
      double k = 0;
      for (const FrontValue &point : solution.stress_intensities())
        k = std::max(k, point.k[0]);
      results.record(solution, step, factor, k >= toughness);
      if (k >= toughness)
        return results.append("critical", {{std::max(factor - increment * (k - toughness) / (k - k_before), 0.)}});
      k_before = k;
      if (!results.checkpoint(state, false))
        return;
    }
    throw ComputationError("K has not reached the 'Toughness'. Raise the 'Step'.");
  }

private:
  static constexpr unsigned most_steps = 100;
  double toughness, increment;
};

const Registration<CriticalLoad> registration("critical load", "Raises the loads until K1 reaches the toughness.");

} // namespace
