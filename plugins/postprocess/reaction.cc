#include "simulator/interfaces/postprocess.h"

namespace fissura {
namespace {

class Reaction : public PostprocessPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Boundary", Entry::Type::boundaries, "Boundaries or groups of nodes that a Support holds.")};
  }

  explicit Reaction(const Parameters &parameters) : boundaries(parameters.names("Boundary")) {}

  std::vector<std::string> columns() const override { return {"fx", "fy", "fz"}; }

  std::vector<Row> evaluate(const Solution &solution, Journal & /*journal*/) const override {
    const Vec force = solution.reaction(boundaries);
    return {{force[0], force[1], force[2]}};
  }

private:
  std::vector<std::string> boundaries;
};

const Registration<Reaction> registration("reaction",
                                          "The resultant force that the supports on a boundary exert on the body.");

} // namespace
} // namespace fissura
