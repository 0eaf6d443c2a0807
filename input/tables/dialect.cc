#include "input/tables/dialect.h"

#include "base/errors.h"
#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

#include <array>
#include <utility>

namespace fissura {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr const char *digits = "0123456789", *blanks = " \t";
using Lines = std::vector<std::string_view>;

std::string_view stripped(std::string_view text) {
  const std::size_t first = text.find_first_not_of(blanks);
  return first == npos ? std::string_view() : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

/// Whether digits are in threes between these signs, as in 12,345,678.
bool is_grouped(std::string_view whole, std::string_view signs) {
  whole.remove_prefix(std::min(whole.find_first_not_of("+-"), whole.size()));
  const std::size_t first = whole.find_first_not_of(digits);
  if (first == 0 || first > 3 || whole[0] == '0' || (whole.size() - first) % 4 != 0)
    return false;
  for (std::size_t i = first; i < whole.size(); ++i)
    if (((i - first) % 4 == 0 ? signs : std::string_view(digits)).find(whole[i]) == npos)
      return false;
  return true;
}

/// Whether the '#' at `at` belongs to a name that begins at `start`, as in "case #1".
bool is_number_sign(std::string_view line, std::size_t start, std::size_t at) {
  const std::string_view before = stripped(line.substr(start, at - start));
  if (before.empty()) // as in the header "max,min,# cycles"
    return start > 0 && contains(std::string_view(",;\t"), line[start - 1]) && line.find_first_of(digits) == npos;
  return at + 1 < line.size() && line[at + 1] != ' ' && !is_numeral(before);
}

struct Numbered {
  std::string_view text;
  std::size_t line = 0;
};

/// Such as "R = 0.1" or "Block 2": words, and then one number that nothing but blanks and such signs set apart.
bool is_title(std::string_view line) {
  line = line.substr(0, line.find_last_not_of(",;\t") + 1);
  const std::size_t first = line.find_first_of(digits);
  return std::isalpha(static_cast<unsigned char>(line[0])) != 0 &&
         line.substr(0, first).find_first_of(",;\t|") == npos && line.find_first_of("\t;|", first) == npos &&
         (line.substr(0, first).find('=') != npos ? line.find("  ", first) == npos
                                                  : line.find_first_not_of("0123456789.:", first) == npos);
}

/// Beyond so many, lines with more words than numbers are rows.
constexpr std::size_t most_titles = 50;

/// The rows: the lines that hold a number, whatever separates it from its neighbours.
std::vector<Numbered> lines_with_numbers(const Lines &lines) {
  std::vector<Numbered> found, wordy;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const std::string_view line = as_comment(lines[i]) ? "" : stripped(lines[i].substr(0, lines[i].find(" # ")));
    std::size_t n_numbers = 0, n_words = 0;
    for (std::size_t start = 0, end = 0; start < line.size(); start = end + 1) {
      end = std::min(line.find_first_of(" \t,;|\"", start), line.size());
      if (end > start)
        ++(is_numeral(line.substr(start, end - start)) ? n_numbers : n_words);
    }
    if (n_numbers > 0)
      (3 * n_numbers >= n_words && !is_title(line) ? found : wordy).push_back({line, i + 1});
  }
  return found.empty() || wordy.size() > found.size() + most_titles ? wordy : found;
}

std::size_t n_fields(std::string_view line, char separator) {
  static thread_local Dialect::Fields fields;
  Dialect{separator}.split(line, fields);
  return fields.size();
}

/// A sign that stands only inside a name, as in "pull; 2 g", sets no number apart.
std::size_t n_numerals(std::string_view line, char separator) {
  static thread_local Dialect::Fields fields;
  Dialect{separator}.split(line, fields);
  return std::count_if(fields.begin(), fields.end(), is_numeral);
}

/// The header that stands right above the first of the rows, if there is one.
std::string_view line_above(const Lines &lines, const std::vector<Numbered> &rows) {
  for (std::size_t i = rows[0].line - 1; i-- > 0;)
    if (const std::string_view line = stripped(as_comment(lines[i]).value_or(lines[i])); !line.empty())
      return as_comment(lines[i]) && line.find(' ') != npos ? "" : line;
  return {};
}

/// Rows such as "1,100" may be one number or two.
bool commas_separate(const Lines &lines, std::vector<Numbered> rows, const std::string &place) {
  rows.erase(
      std::remove_if(rows.begin(), rows.end(),
                     [](const Numbered &row) { return row.text.find_first_not_of("0123456789+-eE,.% \t") != npos; }),
      rows.end());
  Dialect::Fields tokens;
  bool may_be_pairs = true, rises = true, falls_within = true;
  double before = -1e300;
  for (const Numbered &row : rows) {
    Dialect{' '}.split(row.text, tokens);
    for (const std::string_view token : tokens)
      if (const std::size_t comma = token.find(',');
          comma != npos &&
          (comma == 0 || comma + 1 == token.size() || token.find('.') != npos || !Dialect{0, ','}.number(token)))
        return true;
    const std::size_t comma = row.text.find(',');
    may_be_pairs = may_be_pairs && tokens.size() == 1 && comma != npos;
    const double first = parse_number(row.text.substr(0, comma)).value_or(0);
    rises = rises && first > std::exchange(before, first);
    falls_within = falls_within && may_be_pairs && first >= parse_number(row.text.substr(comma + 1)).value_or(0);
  }
  if (rows.empty())
    return true;
  if (const std::string_view header = line_above(lines, rows); !header.empty() && (may_be_pairs || !rises)) {
    if (n_fields(header, ',') == 2 && header.find(", ") == npos)
      return true;
    if (n_fields(header, ',') == 1 && !rises)
      return false;
    if (n_fields(header, ',') == 2 && may_be_pairs)
      return true;
  }
  if (may_be_pairs && !rises && falls_within)
    throw InputError(fmt::format("{}:{}: '{}' may be one number with a decimal comma, or two. Add a header row.", place,
                                 rows[0].line, excerpt(rows[0].text)));
  return may_be_pairs && rises; // a first column that only rises counts time
}

char find_separator(const Lines &lines, const std::vector<Numbered> &rows, const std::string &place) {
  if (!lines.empty() && fold(lines[0].substr(0, 4)) == "sep=" && lines[0].size() == 5) // Excel's own hint
    return lines[0][4];
  const auto is_usual = [&](char separator) {
    const auto n = std::count_if(rows.begin(), rows.end(), [&](const Numbered &row) {
      return row.text.find(separator) != npos && n_numerals(row.text, separator) > 0 &&
             (separator == ';' || n_fields(row.text, separator) > 1);
    });
    return 2 * static_cast<std::size_t>(n) >= std::max<std::size_t>(rows.size(), 1);
  };
  for (const char separator : {';', '|'})
    if (is_usual(separator))
      return separator;
  if (is_usual(',') && commas_separate(lines, rows, place))
    return ',';
  return is_usual('\t') ? '\t' : is_usual(' ') ? ' ' : 0;
}

/// Tabs may be doubled to line a table up. Then every row has as many values, and no header has a name for each tab.
bool tabs_align(const Lines &lines, const std::vector<Numbered> &rows) {
  Dialect::Fields fields;
  const auto n_values = [&](std::string_view line) {
    Dialect{'\t', '.', true}.split(line, fields);
    return fields.size();
  };
  const std::size_t n = n_values(rows.back().text);
  bool is_doubled = false;
  for (const Numbered &row : rows) {
    if (row.text.find('\t') != npos && n_values(row.text) != n && row.line != rows[0].line)
      return false;
    is_doubled = is_doubled || row.text.find("\t\t") != npos;
  }
  return is_doubled && n_values(line_above(lines, rows)) <= n;
}

void find_marks(const std::vector<Numbered> &rows, Dialect &dialect, const std::string &place) {
  const char separator = dialect.separator;
  // For the point and the comma: a number that has it, and one in which it cannot stand for thousands.
  std::array<Numbered, 2> seen, sure;
  Dialect::Fields fields;
  for (const Numbered &row : rows) {
    Dialect{separator}.split(row.text, fields);
    if (2 * std::count_if(fields.begin(), fields.end(), is_numeral) <= static_cast<long>(fields.size()) &&
        row.line < rows[rows.size() / 2].line)
      continue; // a title
    for (const std::string_view field : fields)
      if (const std::size_t last = field.find_last_of(".,"); last != npos && is_numeral(field)) {
        const unsigned mark = field[last] == '.' ? 0 : 1;
        seen[mark] = seen[mark].line == 0 ? Numbered{field, row.line} : seen[mark];
        if (sure[mark].line == 0 && !is_grouped(field.substr(0, field.find_last_of(digits) + 1), field.substr(last, 1)))
          sure[mark] = {field, row.line};
      }
  }
  // A spreadsheet sets thousands apart by the mark that its separator leaves free.
  const unsigned usual = separator == ';' ? 1 : 0;
  dialect.has_thousands =
      sure[usual].line != 0 && seen[1 - usual].line != 0 && sure[1 - usual].line == 0 && separator != ' ';
  if (dialect.has_thousands)
    seen[1 - usual] = {};
  if (seen[0].line != 0 && seen[1].line != 0) {
    const Numbered &later = seen[seen[0].line > seen[1].line ? 0 : 1];
    throw InputError(fmt::format("{}:{}: '{}' is ambiguous, since the table has both decimal points and decimal "
                                 "commas. Use one of them, and no thousands separators.",
                                 place, later.line, excerpt(later.text)));
  }
  const unsigned mark = seen[1].line != 0 ? 1 : 0;
  // Semicolons go with decimal commas.
  if (seen[mark].line != 0 && sure[mark].line == 0 && (mark == 1) != (separator == ';'))
    throw InputError(fmt::format("{}:{}: '{}' is ambiguous: its '{}' may set apart decimals or thousands. Leave out "
                                 "thousands separators, or write one more decimal.",
                                 place, seen[mark].line, excerpt(seen[mark].text), ".,"[mark]));
  dialect.decimal_mark = ".,"[mark];
}

} // namespace

void Dialect::split(std::string_view line, Fields &fields) const {
  fields.clear();
  bool is_quoted = false, is_in_brackets = false;
  for (std::size_t i = 0, start = 0; i <= line.size(); ++i) {
    const char c = i < line.size() ? line[i] : '\n';
    is_quoted = c != '\n' && is_quoted != (c == '"');
    is_in_brackets = c != '\n' && c != ']' && c != ')' && (is_in_brackets || c == '[' || c == '(');
    const bool is_comment = c == '#' && !is_quoted && as_comment(line.substr(i)) && !is_number_sign(line, start, i) &&
                            (i == 0 || std::isalpha(static_cast<unsigned char>(line[i - 1])) == 0) &&
                            (i + 1 == line.size() || line[i + 1] != separator || separator == ' ');
    const bool separates =
        separator == ' ' ? (c == ' ' || c == '\t') && !is_in_brackets : c == separator && (c != ',' || !is_in_brackets);
    if (is_quoted || !(separates || is_comment || c == '\n'))
      continue;
    std::string_view field = stripped(line.substr(start, i - start));
    if (field.size() >= 2 && field.front() == '"' && field.back() == '"')
      field = stripped(field.substr(1, field.size() - 2));
    if (!field.empty() || (separator != ' ' && !is_aligned))
      fields.push_back(field);
    start = i + 1;
    if (is_comment)
      break;
  }
  while (!fields.empty() && fields.back().empty())
    fields.pop_back();
}

std::optional<double> Dialect::number(std::string_view field) const {
  if (has_percent_sign(field))
    field = stripped(field.substr(0, field.size() - 1));
  const char other = decimal_mark == '.' ? ',' : '.';
  if (field.find_first_of(decimal_mark == '.' ? ", '" : ",. '") == npos)
    return parse_number(field);
  const std::size_t mark = field.find(decimal_mark);
  std::string plain(field.substr(0, mark));
  const std::string signs = mark != npos || has_thousands ? std::string{' ', '\'', other} : " '";
  if (is_grouped(plain, signs))
    plain.erase(std::remove_if(plain.begin(), plain.end(), [&](char c) { return contains(signs, c); }), plain.end());
  if (contains(plain, other))
    return {};
  return parse_number(mark != npos ? plain + "." + std::string(field.substr(mark + 1)) : plain);
}

Dialect find_dialect(const Lines &lines, const std::string &place) {
  const std::vector<Numbered> rows = lines_with_numbers(lines);
  const char separator = find_separator(lines, rows, place);
  Dialect dialect{separator, '.', separator == '\t' && tabs_align(lines, rows)};
  find_marks(rows, dialect, place);
  return dialect;
}

bool has_percent_sign(std::string_view field) { return !field.empty() && field.back() == '%'; }

bool is_numeral(std::string_view field) {
  return field.find_first_of(digits) != npos &&
         (Dialect{0, '.', false, true}.number(field) || Dialect{0, ',', false, true}.number(field));
}

bool is_missing(std::string_view field) {
  static const std::vector<std::string> words{"", "nan", "-nan", "na", "n/a", "null", "none", "-", "--", "-nan(ind)"};
  return field.size() < 10 && contains(words, fold(field));
}

bool is_spreadsheet_error(std::string_view field) {
  static const std::vector<std::string_view> not_available{"#N/A", "#NA", "#NV", "#N/D", "#N/B", "#N/V", "#I/T"};
  if (field.size() < 3 || field[0] != '#')
    return false;
  return contains(not_available, field) || (field.size() < 20 && field.find_first_not_of('#') == npos) ||
         ((field.back() == '!' || field.back() == '?') && field.find_first_of(" abcdefghijklmnopqrstuvwxyz") == npos);
}

std::optional<std::string_view> as_comment(std::string_view line) {
  line = stripped(line);
  if (line.empty() || !(line[0] == '#' || line[0] == '%' || line.substr(0, 2) == "//" || line.substr(0, 2) == "**"))
    return {};
  const std::string_view first = line.substr(0, line.find_first_of(" \t,;|"));
  // A run of # is a number that its cell was too narrow for, unless text follows.
  const bool is_rule = first.find_first_not_of('#') == npos && line.substr(first.size(), 1) == " ";
  // So is Fortran's run of stars. And "#2 engine" names a row, if numbers follow.
  const std::string_view rest = line.substr(std::min(first.size() + 1, line.size()));
  const bool is_overflow = first.size() > 3 && first.find_first_not_of('*') == npos &&
                           is_numeral(stripped(rest).substr(0, stripped(rest).find_first_of(" \t,;")));
  const bool is_name = line[0] == '#' && first.size() > 1 && first.find_first_not_of(digits, 1) == npos &&
                       line.substr(first.size(), 1) == " " && !rest.empty() &&
                       std::isalpha(static_cast<unsigned char>(rest[0])) != 0 && rest.find_first_of(",;\t") != npos &&
                       is_numeral(stripped(rest.substr(rest.find_last_of(",;\t") + 1)));
  if ((is_spreadsheet_error(first) && !is_rule) || is_overflow || is_name)
    return {};
  return line.substr(std::min(line.find_first_not_of("#%/* "), line.size()));
}

} // namespace fissura
