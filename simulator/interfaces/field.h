#pragma once

#include "simulator/plugin.h"

namespace [[gnu::visibility("default")]] fissura {

/// Values from another analysis, anywhere in the body.
class FieldPlugin : public Plugin {
public:
  static constexpr const char *kind = "Field";

  /// The name of each component; blank where the source does not name them.
  std::vector<std::string> components;
  static constexpr std::size_t most_components = 16;
  /// The source's unit, if it has one; and the factor by which the values have been converted from it.
  std::string source_unit;
  double conversion = 1;

  /// Writes all components. Throws an InputError if `x` is far from where the field is known.
  virtual void evaluate(const Vec &x, double *values) const = 0;

  /// The source's values, point by point, which reveal the layout of a tensor with unnamed components. May be empty.
  virtual const std::vector<double> &known_values() const;
};

/// The optional entry `Field`, by which a block takes its values from a Field block instead of its `Value`.
Entry field_entry(const std::string &description);

/// Each of these reads a block's `Value` or its `Field`, of which it must have one.
Function scalar_value(const Parameters &parameters);
/// The temperature above a `Reference`, which is on the scale of the Field's file.
Function temperature_rise(const Parameters &parameters);
/// The given components of a displacement.
std::vector<Function> field_components(const Parameters &parameters, const std::vector<unsigned> &components);
/// A `Value` is xx, yy, zz, xy, yz, xz; in 2D, the first four.
std::function<Mat(const Vec &)> stress_value(const Parameters &parameters);

} // namespace fissura
