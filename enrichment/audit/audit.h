#pragma once

#include <string>

namespace fissura {

/// One of the checks that a run makes on its own geometry and results.
struct AuditCheck {
  std::string name;
  double value = 0, limit = 0;
  /// What is wrong and where, for the user, if it has failed.
  std::string finding;

  bool passed() const { return value <= limit; }
  /// NaN is the worst of all.
  bool is_worse_than(const AuditCheck &other) const { return !(value / limit <= other.value / other.limit); }
};

} // namespace fissura
