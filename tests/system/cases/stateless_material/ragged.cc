#include "simulator/interfaces/postprocess.h"

namespace {

using namespace fissura;

/// A table that breaks its contract: its row is short of a value.
class Ragged : public PostprocessPlugin {
public:
  static std::vector<Entry> entries() { return {}; }
  explicit Ragged(const Parameters & /*parameters*/) {}

  std::vector<std::string> columns() const override { return {"a", "b"}; }
  std::vector<Row> evaluate(const Solution & /*solution*/, Journal & /*journal*/) const override { return {Row{1.}}; }
};

struct Lopsided : Ragged {
  using Ragged::Ragged;
  std::vector<Row> evaluate(const Solution &solution, Journal & /*journal*/) const override {
    if (solution.communicator().rank + 1 == solution.communicator().size)
      throw ComputationError("the last rank alone fails.");
    return {};
  }
};

const Registration<Lopsided> lopsided("lopsided", "It throws on one rank.");
const Registration<Ragged> registration("ragged", "Rows that do not fit their columns.");

} // namespace
