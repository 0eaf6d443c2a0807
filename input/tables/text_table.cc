#include "input/tables/text_table.h"

#include "base/text.h"

#include <fmt/format.h>

#include <cmath>

namespace fissura {
namespace {

constexpr double per_cent = 0.01;
constexpr std::size_t most_listed_columns = 30;

double share_of(const Heading &heading) { return parse_unit(heading.unit).value_or(Unit()).multiplier; }

} // namespace

std::vector<double> NumberTable::column(std::size_t c) const {
  std::vector<double> values;
  values.reserve(rows.size());
  for (const std::vector<double> &row : rows)
    values.push_back(row[c]);
  return values;
}

void NumberTable::select(const std::vector<unsigned> &chosen) {
  NumberTable kept;
  for (const unsigned r : chosen) {
    kept.rows.push_back(std::move(rows[r]));
    kept.lines.push_back(lines[r]);
  }
  *this = std::move(kept);
}

InputError TextTable::error(std::size_t line, const std::string &problem) const {
  InputError failure(fmt::format("{}{}: {}", place, line > 0 ? fmt::format(":{}", line) : "", problem));
  return failure;
}

std::vector<unsigned> TextTable::find(const Test &test) const {
  std::vector<unsigned> found;
  for (unsigned c = 0; has_header && c < headings.size(); ++c)
    if (test(headings[c]))
      found.push_back(c);
  return found;
}

std::optional<unsigned> TextTable::only(const std::vector<unsigned> &candidates, const std::string &meaning,
                                        const std::string &remedy) const {
  if (candidates.size() > 1)
    throw error(
        fmt::format("both {} and {} may be {}. {}", describe(candidates[0]), describe(candidates[1]), meaning, remedy));
  return candidates.empty() ? std::nullopt : std::optional(candidates[0]);
}

std::vector<unsigned> TextTable::all_named(const std::string &name) const {
  const Heading wanted(name);
  for (const Test &test :
       {Test([&](const Heading &h) { return h.text == name; }), Test([&](const Heading &h) { return h.name == name; }),
        Test([&](const Heading &h) { return fold(h.text) == fold(name); }),
        Test([&](const Heading &h) { return h.key() == wanted.key() && !h.words.empty() && wanted.unit.empty(); })})
    if (std::vector<unsigned> found = find(test); !found.empty())
      return found;
  if (const double number = parse_number(name).value_or(0);
      number >= 1 && number <= static_cast<double>(headings.size()) && number == std::floor(number))
    return {static_cast<unsigned>(number) - 1};
  return {};
}

unsigned TextTable::named(const std::string &name) const {
  if (const auto column = only(all_named(name), "'" + excerpt(name) + "'", "Give its number, counted from 1."))
    return *column;
  throw error(
      fmt::format("there is no column '{}'. {} Give one of these, or its number.", excerpt(name), list_columns()));
}

std::string TextTable::describe(unsigned column) const {
  return headings[column].text.empty() ? fmt::format("column {}", column + 1)
                                       : "'" + excerpt(headings[column].text) + "'";
}

std::string TextTable::list_columns() const {
  if (!has_header)
    return fmt::format("It has {} column{} and no header row.", headings.size(), headings.size() == 1 ? "" : "s");
  std::vector<std::string> names;
  for (unsigned c = 0; c < std::min(headings.size(), most_listed_columns); ++c)
    names.push_back(describe(c));
  return "Its columns are " + join(names) + ".";
}

NumberTable TextTable::numbers(const std::vector<unsigned> &columns) const {
  NumberTable table{{}, row_lines};
  table.rows.reserve(row_lines.size());
  std::vector<double> shares;
  for (const unsigned c : columns)
    shares.push_back(share_of(headings[c]));
  // For each column: whether it has had a number without a percent sign, and one with it.
  std::vector<std::array<bool, 2>> has_had(columns.size());
  Dialect::Fields fields;
  for (const std::size_t line : row_lines) {
    dialect.split(lines[line - 1], fields);
    fields.resize(headings.size());
    std::vector<double> &row = table.rows.emplace_back(columns.size());
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const std::string_view field = fields[columns[i]];
      const std::optional<double> value = dialect.number(field);
      if (!value && !is_missing(field))
        throw error(line, fmt::format("'{}' in {} is {}", excerpt(field), describe(columns[i]),
                                      is_spreadsheet_error(field)
                                          ? "a spreadsheet's error, not a number. Mend that cell, and export again."
                                          : "not a number. Write it without units or thousands separators."));
      has_had[i][has_percent_sign(field) ? 1 : 0] |= value.value_or(0) != 0;
      if (has_had[i][0] && has_had[i][1] && shares[i] != per_cent)
        throw error(line, fmt::format("{} has numbers with a percent sign and without one. Write them all alike.",
                                      describe(columns[i])));
      row[i] = value.value_or(std::nan("")) / (has_percent_sign(field) ? 100 : 1 / shares[i]);
    }
  }
  return table;
}

std::optional<double> TextTable::number(std::string_view field, unsigned column) const {
  const std::optional<double> value = dialect.number(field);
  return value ? std::optional(*value * (has_percent_sign(field) ? per_cent : share_of(headings[column]))) : value;
}

NumberTable TextTable::complete_numbers(const std::vector<unsigned> &columns) const {
  NumberTable table = numbers(columns);
  for (std::size_t r = 0; r < table.rows.size(); ++r)
    for (std::size_t c = 0; c < columns.size(); ++c)
      if (std::isnan(table.rows[r][c]))
        throw error(table.lines[r],
                    fmt::format("a value is missing in {}. Fill it in, or remove the row.", describe(columns[c])));
  return table;
}

std::vector<std::string> TextTable::texts(unsigned column) const {
  std::vector<std::string> found;
  Dialect::Fields fields;
  for (const std::size_t line : row_lines) {
    dialect.split(lines[line - 1], fields);
    found.emplace_back(column < fields.size() ? fields[column] : "");
    for (std::size_t at = 0; (at = found.back().find("\"\"", at)) != std::string::npos;)
      found.back().erase(at++, 1);
  }
  return found;
}

} // namespace fissura
