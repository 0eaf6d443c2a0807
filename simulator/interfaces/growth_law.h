#pragma once

#include "simulator/plugin.h"

namespace fissura {

/// One load cycle at one point of a front.
struct Cycle {
  double k_max, k_min;
  /// The range that drives growth: from where the crack opens, if closure is modelled, or else from K_min or 0.
  double range;
  /// The load ratio R.
  double ratio() const { return k_min / k_max; }
};

class GrowthLawPlugin : public Plugin {
public:
  static constexpr const char *kind = "Growth law";

  /// da/dN. It is asked only where `k_max` and `range` are positive.
  virtual double rate(const Cycle &cycle) const = 0;

  /// Whether the law itself accounts for the load ratio, so that it must not be combined with a closure model.
  virtual bool includes_closure() const { return false; }
};

} // namespace fissura
