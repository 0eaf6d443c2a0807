#pragma once

#include "equilibrium/loads/resultants.h"
#include "input/units.h"

namespace fissura {

/// How a model's numbers are to be read.
struct Notation {
  unsigned dim;
  bool axisymmetric;
  /// Null unless the user has named them.
  const UnitSystem *units;
};

/// The unit of a column of the results, or of an axis of that name; empty for a pure number, and without `Units`.
std::string unit_of(const std::string &column, const Notation &notation);

/// "K1 [MPa√mm]", or just the name.
std::string with_unit(const std::string &column, const Notation &notation);

/// The unit after a space, to follow a number.
std::string after_number(const std::string &column, const Notation &notation);

/// "force (0, 100), moment 25 about the origin", with round-off as 0.
std::string describe(const Resultant &sum, const Notation &notation);

} // namespace fissura
