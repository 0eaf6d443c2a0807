#include "simulator/input/text_table.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>

namespace fissura {
namespace {

constexpr std::size_t most_title_lines = 500, sampled_rows = 2000;

bool is_summary(std::string_view field) {
  static const std::vector<std::string> words{"total", "sum", "mean", "average", "maximum", "minimum"};
  return contains(words, Heading(field).key());
}

} // namespace

std::vector<double> NumberTable::column(std::size_t c) const {
  std::vector<double> values;
  values.reserve(rows.size());
  for (const std::vector<double> &row : rows)
    values.push_back(row[c]);
  return values;
}

TextTable::TextTable(std::string_view text, std::string file, const Test &is_known)
    : place(std::move(file)), lines(split_lines(text)), dialect(find_dialect(lines, place)) {
  find_numeric_columns();
  find_rows(find_header(is_known));
  if (row_lines.empty())
    throw error("the table has no rows of numbers. Check that it is the right file.");
  preamble.assign(lines.begin(), lines.begin() + static_cast<long>(row_lines[0] - 1));
}

InputError TextTable::error(std::size_t line, const std::string &problem) const {
  InputError failure(fmt::format("{}{}: {}", place, line > 0 ? fmt::format(":{}", line) : "", problem));
  return failure;
}

// By a vote of the rows that have the commonest width.
void TextTable::find_numeric_columns() {
  struct Votes {
    std::size_t n_rows = 0, last = 0;
    std::vector<long> for_numbers;
  };
  std::map<std::size_t, Votes> by_width;
  Dialect::Fields fields;
  for (std::size_t i = 0; i < lines.size(); i += i < most_title_lines ? 1 : 1 + lines.size() / sampled_rows) {
    dialect.split(as_comment(lines[i]) ? "" : lines[i], fields);
    if (std::none_of(fields.begin(), fields.end(), is_numeral))
      continue;
    Votes &votes = by_width[fields.size()];
    ++votes.n_rows;
    votes.last = i;
    votes.for_numbers.resize(fields.size());
    for (std::size_t c = 0; c < fields.size(); ++c)
      votes.for_numbers[c] += is_numeral(fields[c]) ? 1 : is_missing(fields[c]) ? 0 : -1;
  }
  const auto commonest = std::max_element(by_width.begin(), by_width.end(), [](const auto &a, const auto &b) {
    return std::pair(a.second.n_rows, a.second.last) < std::pair(b.second.n_rows, b.second.last);
  });
  if (commonest != by_width.end())
    for (const long votes : commonest->second.for_numbers)
      numeric.push_back(votes >= 0);
}

TextTable::Kind TextTable::kind_of(const Dialect::Fields &fields) const {
  bool has_number = false, has_word = false;
  for (std::size_t c = 0; c < fields.size(); ++c)
    if (c >= numeric.size() || numeric[c]) {
      const bool is_value = is_numeral(fields[c]) || is_spreadsheet_error(fields[c]);
      has_number = has_number || is_value;
      has_word = has_word || (!is_value && !is_missing(fields[c]) && c < numeric.size());
    }
  return fields.empty() ? Kind::blank : !has_number ? Kind::words : has_word ? Kind::mixed : Kind::numbers;
}

std::vector<Heading> TextTable::as_headings(std::string_view line) const {
  Dialect::Fields fields;
  dialect.split(as_comment(line).value_or(line), fields);
  if (dialect.separator == '\t' && fields.size() == 1 && numeric.size() > 1)
    Dialect{' '}.split(as_comment(line).value_or(line), fields);
  std::vector<Heading> found;
  for (const std::string_view field : fields)
    if (dialect.separator != 0 && !found.empty() && found.back().unit.empty() && fields.size() > numeric.size() &&
        !field.empty() && (field[0] == '[' || field[0] == '('))
      found.back() = Heading(found.back().text + " " + std::string(field));
    else
      found.emplace_back(field);
  return found;
}

std::size_t TextTable::find_header(const Test &is_known) {
  Dialect::Fields fields;
  const auto kind_at = [&](std::size_t i) {
    dialect.split(as_comment(lines[i]) ? "" : lines[i], fields);
    return kind_of(fields);
  };
  std::size_t first_row = 0;
  while (first_row < lines.size() && (kind_at(first_row) != Kind::numbers || fields.size() < numeric.size()))
    ++first_row;

  // The line of words with most known headings; else the last that has one for each column, and is not of units.
  std::pair<std::size_t, bool> best{0, false};
  for (std::size_t i = 0, n_rows = 0; i < std::min(lines.size(), most_title_lines) && n_rows < 3; ++i) {
    const Kind kind = kind_at(i);
    n_rows += kind == Kind::numbers && fields.size() >= numeric.size() ? 1 : 0;
    const std::vector<Heading> found = as_headings(lines[i]);
    const auto count = [&](const Test &test) {
      return static_cast<std::size_t>(std::count_if(found.begin(), found.end(), test));
    };
    const std::size_t n_known = count(is_known);
    const bool is_comment = as_comment(lines[i]).has_value();
    if (found.size() < std::max<std::size_t>(numeric.size(), 1) || kind == Kind::numbers || kind == Kind::mixed ||
        (is_comment && (found.size() > numeric.size() || n_known == 0)) ||
        (i > first_row && (n_known == 0 || is_comment || best.first > 0)) ||
        (has_header && count([](const Heading &h) { return h.text.empty() || as_unit(h.text); }) == found.size()))
      continue;
    if (const std::pair merit(n_known, !is_comment); merit >= best) {
      best = merit;
      headings = found;
      has_header = true;
      header_line = i + 1;
    }
  }
  headings.resize(std::max(headings.size(), numeric.size()));
  numeric.resize(headings.size(), false);
  if (has_header)
    return header_line;
  // A row that starts with a number is data: a fault in it must be reported, not skipped as a title.
  for (std::size_t i = 0; i < first_row; ++i)
    if (kind_at(i) != Kind::blank && is_numeral(fields[0]))
      return i;
  return first_row;
}

void TextTable::find_rows(std::size_t first) {
  // Test machines repeat the titles and the header between runs of rows.
  std::set<std::string> titles;
  const auto without_digits = [](std::string_view line) {
    std::string text(line);
    text.erase(
        std::remove_if(text.begin(), text.end(), [](char c) { return contains(std::string_view("0123456789.,:"), c); }),
        text.end());
    return text;
  };
  std::size_t end = lines.size();
  Dialect::Fields fields;
  while (
      end > first && lines[end - 1].find_first_of("0123456789#") == std::string_view::npos &&
      (dialect.split(lines[end - 1], fields), !std::all_of(fields.begin(), fields.end(), is_missing) || fields.empty()))
    --end; // a closing remark
  for (std::size_t i = 0; i < end; ++i) {
    dialect.split(as_comment(lines[i]) ? "" : lines[i], fields);
    const Kind kind = kind_of(fields);
    const bool is_rule = lines[i].size() > 2 && lines[i].find_first_not_of("-=_+| \t") == std::string_view::npos;
    const bool has_text =
        kind == Kind::mixed || (kind == Kind::words && !std::all_of(fields.begin(), fields.end(), is_missing));
    if (kind == Kind::blank || is_rule)
      continue;
    const bool is_units = i >= first && has_header && row_lines.empty() && kind != Kind::numbers &&
                          std::all_of(fields.begin(), fields.end(), [](std::string_view field) {
                            return as_unit(field) || field.find_first_of("0123456789") == std::string_view::npos;
                          });
    for (std::size_t c = 0; is_units && c < std::min(fields.size(), headings.size()); ++c)
      if (headings[c].unit.empty())
        headings[c].unit = as_unit(fields[c]).value_or(std::string(fields[c]));
    if (i < first || is_units)
      titles.insert(without_digits(lines[i]));
    else if (!has_text || titles.count(without_digits(lines[i])) == 0)
      row_lines.push_back(i + 1);
  }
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

unsigned TextTable::named(const std::string &name) const {
  const Heading wanted(name);
  for (const Test &test :
       {Test([&](const Heading &h) { return h.text == name; }), Test([&](const Heading &h) { return h.name == name; }),
        Test([&](const Heading &h) { return fold(h.text) == fold(name); }),
        Test([&](const Heading &h) { return h.key() == wanted.key() && wanted.unit.empty(); })})
    if (const auto column = only(find(test), "'" + excerpt(name) + "'", "Give its number, counted from 1."))
      return *column;
  if (const double number = parse_number(name).value_or(0);
      number >= 1 && number <= static_cast<double>(headings.size()) && number == std::floor(number))
    return static_cast<unsigned>(number) - 1;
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
  for (unsigned c = 0; c < std::min<std::size_t>(headings.size(), 30); ++c)
    names.push_back(describe(c));
  return "Its columns are " + join(names) + ".";
}

NumberTable TextTable::numbers(const std::vector<unsigned> &columns) const {
  NumberTable table{{}, row_lines};
  table.rows.reserve(row_lines.size());
  Dialect::Fields fields;
  for (const std::size_t line : row_lines) {
    dialect.split(lines[line - 1], fields);
    if (fields.size() > headings.size() || (dialect.separator == ' ' && fields.size() < headings.size()))
      throw error(line, fmt::format("the row has {} fields, but the table has {} columns. With decimal commas or empty "
                                    "fields, separate the fields by semicolons.",
                                    fields.size(), headings.size()));
    if (!is_numeral(fields[0]) && is_summary(fields[0]))
      throw error(line, fmt::format("the row '{}' sums up the others. Remove it.", excerpt(fields[0])));
    fields.resize(headings.size());
    std::vector<double> &row = table.rows.emplace_back();
    for (const unsigned c : columns) {
      const std::optional<double> value = dialect.number(fields[c]);
      if (!value && !is_missing(fields[c]))
        throw error(line, fmt::format("'{}' in {} is {}", excerpt(fields[c]), describe(c),
                                      is_spreadsheet_error(fields[c])
                                          ? "a spreadsheet's error, not a number. Mend that cell, and export again."
                                          : "not a number. Write it without units or thousands separators."));
      row.push_back(value.value_or(std::nan("")));
    }
  }
  std::vector<std::string> names;
  for (const unsigned c : columns)
    names.push_back(describe(c));
  table.summary = fmt::format("{} rows of {}{}", row_lines.size(), join(names),
                              dialect.decimal_mark == ',' ? ", with decimal commas" : "");
  return table;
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
  }
  return found;
}

double TextTable::conversion_factor(unsigned column, unsigned reference, const std::string &remedy) const {
  const std::string &from = headings[column].unit, &to = headings[reference].unit;
  if (const auto factor = from.empty() || to.empty() ? 1 : conversion(from, to))
    return *factor;
  throw error(fmt::format("{} is in '{}' and {} in '{}', which cannot be converted. {}", describe(column),
                          excerpt(from), describe(reference), excerpt(to), remedy));
}

} // namespace fissura
