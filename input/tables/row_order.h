#pragma once

#include "input/tables/claims.h"

namespace fissura {

/// Whether a heading is that of a time or a date.
bool names_time(const Heading &heading);

/// The rows in the order of time. It takes the columns of the role "time"; without one, a column that numbers the rows
/// orders them. Throws an InputError if the times leave the order open.
std::vector<unsigned> order_in_time(Claims &claims);

} // namespace fissura
