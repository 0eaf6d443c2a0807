#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace fissura {

/// Columns of numbers from a table as spreadsheets and instruments export it.
struct NumberTable {
  /// The requested columns, in the order asked for. A missing value is NaN.
  std::vector<std::vector<double>> rows;
  /// The line of the file that each row stands on.
  std::vector<std::size_t> lines;
};

/// A column, by the names that may head it. Units in brackets after a name are ignored.
using ColumnNames = std::vector<std::string>;

/// Fields are separated by commas, semicolons, tabs or spaces; except with commas, decimals may be written with a
/// comma. Title rows above the header, comments after '#' and empty rows are skipped. If `by_position`, a table with
/// other headings or none is accepted when it has just the requested number of columns.
NumberTable parse_table(const std::string &text, const std::string &place, const std::vector<ColumnNames> &columns,
                        bool by_position);

NumberTable read_table(const std::filesystem::path &path, const std::vector<ColumnNames> &columns, bool by_position);

/// Throws an InputError that names the first row with a missing value.
void require_complete(const NumberTable &table, const std::filesystem::path &path);

} // namespace fissura
