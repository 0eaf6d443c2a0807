#pragma once

#include "input/parameters/parameters.h"

namespace fissura {

/// The unit of a column of the results, or of an axis of that name; empty for a pure number, and without `Units`.
std::string unit_of(const std::string &column, const Scope &scope);

/// "K1 [MPa√mm]", or just the name.
std::string with_unit(const std::string &column, const Scope &scope);

/// The unit after a space, to follow a number.
std::string after_number(const std::string &column, const Scope &scope);

} // namespace fissura
