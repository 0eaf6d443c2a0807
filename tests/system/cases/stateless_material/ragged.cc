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

const Registration<Ragged> registration("ragged", "Rows that do not fit their columns.");

} // namespace
