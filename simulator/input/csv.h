#pragma once

#include "simulator/input/text_table.h"

#include <filesystem>

namespace fissura {

/// A column, by the names that may head it, the best first. Case, punctuation and units do not count.
using ColumnNames = std::vector<std::string>;

/// The columns with these names. If `by_position`, a table with other headings or none is accepted when it has just
/// the requested number of columns. Numbers in per cent are divided by 100; other units are left as they are.
NumberTable parse_table(const std::string &text, const std::string &place, const std::vector<ColumnNames> &columns,
                        bool by_position);

NumberTable read_table(const std::filesystem::path &path, const std::vector<ColumnNames> &columns, bool by_position);

/// Throws an InputError that names the first row with a missing value.
void require_complete(const NumberTable &table, const std::filesystem::path &path);

} // namespace fissura
