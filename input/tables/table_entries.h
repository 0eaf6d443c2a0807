#pragma once

#include "input/parameters/parameters.h"
#include "input/tables/claims.h"

namespace fissura {

/// Adds `Columns` and `Ignored columns` to the entries of a block that reads a table. `roles` describes them.
std::vector<Entry> with_table_entries(std::vector<Entry> entries, const std::string &roles);

/// What those two entries say, with the block's units.
TableOptions table_options(const Parameters &parameters);
/// Refuses them in a block that is given no table.
void refuse_table_entries(const Parameters &parameters);

/// An entry such as `K scale`. Unless it is optional, 1 stands for none.
Scale scale_of(const Parameters &parameters, const std::string &entry);

/// Refuses an entry on a table's scale of temperature, whose `unit` is given, that is more likely meant in kelvins.
void check_temperature_scale(const Parameters &parameters, const std::string &entry, const std::string &unit);

} // namespace fissura
