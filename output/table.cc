#include "output/table.h"

#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fissura {
namespace {

std::string csv_field(const Value &value) {
  if (const double *number = std::get_if<double>(&value))
    return std::isnan(*number) ? "" : fmt::format("{:.13g}", *number + 0.); // adding 0 turns -0 into 0
  std::string text = std::get<std::string>(value);
  if (text.find_first_of("=+-@") == 0) // a spreadsheet would run it as a formula
    text.insert(0, "'");
  if (text.find_first_of(",;#([\t\"\n") == std::string::npos ||
      (text[0] == '[' && text.back() == ']' && text.find_first_of(",;\"\n") == std::string::npos))
    return text;
  std::string quoted = "\"";
  for (const char c : text)
    quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

} // namespace

std::size_t Table::position(const std::string &column) const {
  return std::find(columns.begin(), columns.end(), column) - columns.begin();
}

double Table::number(const Row &row, const std::string &column) const {
  const double *value = std::get_if<double>(&row.at(position(column)));
  return value != nullptr ? *value : std::nan("");
}

std::string Table::text(const Row &row, const std::string &column) const {
  const Value &value = row.at(position(column));
  return std::holds_alternative<double>(value) ? csv_field(value) : std::get<std::string>(value);
}

std::string Table::csv() const {
  std::string text = join(columns, ",") + "\n";
  for (const Row &row : rows)
    for (std::size_t i = 0; i < row.size(); ++i)
      text += csv_field(row[i]) + (i + 1 < row.size() ? "," : "\n");
  return text;
}

} // namespace fissura
