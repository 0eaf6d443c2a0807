#pragma once

#include "simulator/plugin.h"

namespace [[gnu::visibility("default")]] fissura {

/// A SupportCondition that can read itself from the usual entries.
struct Restraint : SupportCondition {
  /// The entries `Components` and `Value`, which most supports have.
  static std::vector<Entry> with_value_entries(const Entry &where);
  void read_values(const Parameters &parameters);
};

/// A plugin fills in `restraint` when it is built.
class SupportPlugin : public Plugin {
public:
  static constexpr const char *kind = "Support";
  Restraint restraint;
};

} // namespace fissura
