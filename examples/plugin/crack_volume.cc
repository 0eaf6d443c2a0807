#include "simulator/interfaces/postprocess.h"

namespace {

using namespace fissura;

class CrackVolume : public PostprocessPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Gauge point", Entry::Type::vector, "Where the stress is read.")};
  }
  explicit CrackVolume(const Parameters &parameters) : gauge(parameters.vector("Gauge point")) {}

  std::vector<std::string> columns() const override { return {"volume", "syy"}; }

  std::vector<Row> evaluate(const Solution &solution, Journal & /*journal*/) const override {
    double volume = 0;
    for_each_lip(solution.space(), [&](const Lip &lip) {
      lip.for_each([&](const Vec & /*x*/, double weight) {
        volume += weight * (solution.displacement(lip.plus) - solution.displacement(lip.minus)) * lip.facet.normal;
      });
    });
    const auto stresses = sample(solution.space(), {{gauge}},
                                 [&](const Basis &at, unsigned /*probe*/) { return solution.state(at).stress[1][1]; });
    return {{solution.communicator().sum(volume), stresses[0].value_or(std::nan(""))}};
  }

private:
  Vec gauge;
};

const Registration<CrackVolume> registration("crack volume",
                                             "The room between the lips, beside the stress at a gauge.");

} // namespace
