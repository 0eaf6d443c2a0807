#pragma once

#include "input/tables/heading.h"

namespace fissura {

/// The roles that a column of a load history may have. A plain list in `Columns` gives the first three.
const std::vector<std::string> &load_roles();

/// By the usual headings of test machines, rainflow counters, AFGROW and NASGRO; empty if it says none.
std::string load_role(const Heading &heading);

/// Whether it says that it is a force, a stress or a factor.
bool names_load(const Heading &heading);

/// Whether it is one of the columns that test machines and rainflow counters write beside the load.
bool is_usual_extra(const Heading &heading);

/// Whether it counts cycles, but not those of its row: so far, or until failure.
bool names_other_count(const Heading &heading);
/// Whether it counts half cycles.
bool counts_halves(const Heading &heading);

} // namespace fissura
