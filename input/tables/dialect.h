#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fissura {

/// How a table writes its fields and its numbers.
struct Dialect {
  /// A space stands for any run of blanks, and 0 for a table of one column.
  char separator = 0;
  char decimal_mark = '.';
  /// Whether a run of tabs is one separator.
  bool is_aligned = false;
  /// Whether the other mark sets thousands apart, even in a number without decimals.
  bool has_thousands = false;

  using Fields = std::vector<std::string_view>;
  /// Trimmed and unquoted, up to a comment, and without the empty ones at the end.
  void split(std::string_view line, Fields &fields) const;
  /// Thousands may be set apart by spaces or apostrophes, or by the other mark if there are decimals too. A percent
  /// sign is passed over.
  std::optional<double> number(std::string_view field) const;
};

/// The dialect of all the lines together. Throws an InputError, which begins with `place`, if two would fit.
Dialect find_dialect(const std::vector<std::string_view> &lines, const std::string &place);

bool has_percent_sign(std::string_view field);
/// Whether a field is a number in some dialect.
bool is_numeral(std::string_view field);
/// Whether it stands for no value, or is a spreadsheet's error such as #N/A.
bool is_missing(std::string_view field);
bool is_spreadsheet_error(std::string_view field);

/// The text after the signs that make a line a comment; nothing if it is none.
std::optional<std::string_view> as_comment(std::string_view line);

} // namespace fissura
