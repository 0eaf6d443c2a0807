#pragma once

#include "simulator/plugin.h"

namespace fissura {

/// Values from another analysis, anywhere in the body.
class FieldPlugin : public Plugin {
public:
  static constexpr const char *kind = "Field";

  /// One for each component; blank where the source does not name them.
  std::vector<std::string> components;

  /// Writes all components. Throws an InputError if `x` is far from where the field is known.
  virtual void evaluate(const Vec &x, double *values) const = 0;
};

/// The optional entry `Field`, by which a block takes its values from a Field block instead of its `Value`.
Entry field_entry(const std::string &description);

/// Each of these reads a block's `Value` or its `Field`, of which it must have one.
Function scalar_value(const Parameters &parameters);
/// The given components of a displacement.
std::vector<Function> field_components(const Parameters &parameters, const std::vector<unsigned> &components);
/// A `Value` is xx, yy, zz, xy, yz, xz; in 2D, the first four.
std::function<Mat(const Vec &)> stress_value(const Parameters &parameters);

} // namespace fissura
