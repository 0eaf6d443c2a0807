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

/// C ΔK^m above a threshold, on which most laws build.
struct PowerLaw {
  static std::vector<Entry> entries(const std::vector<Entry> &further = {}) {
    std::vector<Entry> all{
        Entry("Coefficient", Entry::Type::number, "C.").above(0), Entry("Exponent", Entry::Type::number, "m.").above(0),
        Entry("Threshold", Entry::Type::number, "No growth at or below this range of K.").by_default("0").at_least(0)};
    all.insert(all.end(), further.begin(), further.end());
    return all;
  }
  explicit PowerLaw(const Parameters &parameters)
      : coefficient(parameters.number("Coefficient")), exponent(parameters.number("Exponent")),
        threshold(parameters.number("Threshold")) {}

  double operator()(double range) const { return range > threshold ? coefficient * std::pow(range, exponent) : 0; }

  double coefficient, exponent, threshold;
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
