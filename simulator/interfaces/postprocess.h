#pragma once

#include "base/journal.h"
#include "output/table.h"
#include "simulator/mechanics/solution.h"
#include "simulator/plugin.h"

namespace [[gnu::visibility("default")]] fissura {

class PostprocessPlugin : public Plugin {
public:
  static constexpr const char *kind = "Postprocess";

  /// The columns of its table that follow `step` and `time`.
  virtual std::vector<std::string> columns() const = 0;

  /// With computed closure, the table is made from the elastic solution if this is true, and else from the plastic one.
  virtual bool uses_tip_field() const { return false; }

  /// The rows for one step, the same on every rank. Collective.
  virtual std::vector<Row> evaluate(const Solution &solution, Journal &journal) const = 0;
};

} // namespace fissura
