#include "simulator/input/csv.h"

#include "base/errors.h"
#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fissura {
namespace {

using Fields = std::vector<std::string>;

Fields split_fields(std::string_view line, char separator) {
  Fields fields(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '#' && !quoted)
      break;
    if (c == '"')
      quoted = !quoted;
    else if (quoted || (c != separator && (separator != ' ' || c != '\t')))
      fields.back() += c;
    else if (separator != ' ' || !fields.back().empty())
      fields.emplace_back();
  }
  for (std::string &field : fields)
    field = trim(field);
  while (!fields.empty() && fields.back().empty())
    fields.pop_back();
  return fields;
}

std::optional<double> parse_field(std::string field) {
  if (field.find('.') == std::string::npos)
    std::replace(field.begin(), field.end(), ',', '.');
  return parse_number(field);
}

bool is_missing(const std::string &field) {
  const std::string word = fold(field);
  return word.empty() || word == "nan" || word == "-nan" || word == "na" || word == "n/a" || word == "null" ||
         word == "-";
}

/// Where the table starts, how its fields are separated, and which of them are wanted.
struct Layout {
  std::size_t first_line;
  char separator;
  std::size_t n_fields;
  std::vector<std::size_t> positions;
};

constexpr std::size_t max_title_lines = 200;

std::optional<Layout> find_header(const std::vector<std::string_view> &lines, const std::vector<ColumnNames> &columns,
                                  const std::string &place) {
  for (std::size_t i = 0; i < std::min(lines.size(), max_title_lines); ++i)
    for (const char separator : {';', '\t', ',', ' '}) {
      // Some programs write the header as a comment.
      Fields names =
          split_fields(lines[i].substr(std::min(lines[i].find_first_not_of("#% "), lines[i].size())), separator);
      for (std::string &name : names)
        name = fold(name.substr(0, name.find_first_of("[(")));
      if (separator == ' ')
        names.erase(std::remove(names.begin(), names.end(), ""), names.end());
      Layout layout{i + 1, separator, names.size(), {}};
      for (const ColumnNames &column : columns)
        if (const auto match = std::find_first_of(names.begin(), names.end(), column.begin(), column.end());
            match != names.end())
          layout.positions.push_back(match - names.begin());
      if (layout.positions.size() < columns.size())
        continue;
      for (const std::size_t position : layout.positions)
        if (std::count(names.begin(), names.end(), names[position]) > 1)
          throw InputError(
              fmt::format("{}:{}: two columns are headed '{}'. Rename one.", place, i + 1, names[position]));
      return layout;
    }
  return {};
}

std::optional<Layout> find_first_row(const std::vector<std::string_view> &lines, std::size_t n_columns) {
  for (std::size_t i = 0; i < std::min(lines.size(), max_title_lines); ++i)
    for (const char separator : {';', '\t', ',', ' '}) {
      const Fields fields = split_fields(lines[i], separator);
      if (fields.empty() || !parse_field(fields[0]) || (fields.size() == 1 && separator != ' '))
        continue;
      if (separator == ',' && fields.size() != n_columns && split_fields(lines[i], ' ').size() == n_columns)
        continue;
      // A row that starts with a number is data: a fault in it must be reported, not skipped as a title.
      Layout layout{i, separator, n_columns, {}};
      for (std::size_t c = 0; c < n_columns; ++c)
        layout.positions.push_back(c);
      return layout;
    }
  return {};
}

} // namespace

NumberTable parse_table(const std::string &text, const std::string &place, const std::vector<ColumnNames> &columns,
                        bool by_position) {
  const std::vector<std::string_view> lines = split_lines(text);
  std::optional<Layout> layout = find_header(lines, columns, place);
  if (!layout && by_position)
    layout = find_first_row(lines, columns.size());
  std::vector<std::string> wanted;
  wanted.reserve(columns.size());
  for (const ColumnNames &column : columns)
    wanted.push_back(column[0]);
  if (!layout)
    throw InputError(fmt::format("{}: no header row was found. The table needs the columns {}.", place, join(wanted)));

  NumberTable table;
  std::string marks; // the decimal marks seen
  for (std::size_t i = layout->first_line; i < lines.size(); ++i) {
    Fields fields = split_fields(lines[i], layout->separator);
    if (fields.empty() || fields[0].rfind('%', 0) == 0)
      continue;
    if (fields.size() > layout->n_fields)
      throw InputError(fmt::format("{}:{}: the row has {} fields, but the table has {} columns. With decimal commas, "
                                   "separate the fields by semicolons.",
                                   place, i + 1, fields.size(), layout->n_fields));
    fields.resize(layout->n_fields);
    if (table.rows.empty() && std::none_of(fields.begin(), fields.end(), [](const std::string &f) {
          return f.find_first_of("0123456789") != std::string::npos;
        }))
      continue; // a row of units
    std::vector<double> &row = table.rows.emplace_back();
    table.lines.push_back(i + 1);
    for (std::size_t c = 0; c < columns.size(); ++c) {
      const std::string &field = fields[layout->positions[c]];
      const std::optional<double> value = parse_field(field);
      if (!value && !is_missing(field))
        throw InputError(fmt::format("{}:{}: '{}' in column {} is not a number. Write it without units or thousands "
                                     "separators.",
                                     place, i + 1, excerpt(field), wanted[c]));
      if (const std::size_t mark = field.find_first_of(".,");
          mark != std::string::npos && marks.find(field[mark]) == std::string::npos)
        marks += field[mark];
      if (marks.size() > 1)
        throw InputError(fmt::format("{}:{}: '{}' is ambiguous, since the table has both decimal points and decimal "
                                     "commas. Use one of them, and no thousands separators.",
                                     place, i + 1, excerpt(field)));
      row.push_back(value.value_or(std::nan("")));
    }
  }
  if (table.rows.empty())
    throw InputError(
        fmt::format("{}: the table has no rows of numbers. It needs the columns {}.", place, join(wanted)));
  return table;
}

NumberTable read_table(const std::filesystem::path &path, const std::vector<ColumnNames> &columns, bool by_position) {
  return parse_table(read_text(path, limits::table_bytes), path.string(), columns, by_position);
}

void require_complete(const NumberTable &table, const std::filesystem::path &path) {
  for (std::size_t r = 0; r < table.rows.size(); ++r)
    if (std::any_of(table.rows[r].begin(), table.rows[r].end(), [](double value) { return std::isnan(value); }))
      throw InputError(
          fmt::format("{}:{}: a value is missing. Fill it in, or remove the row.", path.string(), table.lines[r]));
}

} // namespace fissura
