#include "base/sets.h"
#include "base/text.h"
#include "input/tables/text_table.h"

#include <fmt/format.h>

#include <map>
#include <utility>

namespace fissura {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr const char *digits = "0123456789";
/// The header is looked for in so many lines, and what a column holds is judged from about so many rows more.
constexpr std::size_t most_title_lines = 500, sampled_rows = 2000;
constexpr std::size_t most_columns = 2000;
/// Each total is checked against the rows above it, so their number is bounded.
constexpr std::size_t most_totals = 1000;

bool is_rule(std::string_view line) { return line.size() > 2 && line.find_first_not_of("-=_+*|: \t") == npos; }

/// Abaqus's "@Loc 1" and the types of Code_Aster's columns, which stand under the header.
bool is_second_header(std::string_view line) {
  const std::vector<std::string> words = split(fold(line), ' ');
  return contains(words, "@loc") ||
         (words.size() > 2 && std::all_of(words.begin(), words.end(), [](const std::string &word) {
            return contains(std::array{"r", "i", "c", "k8", "k16", "k24", "k32", "k80"}, word);
          }));
}

/// What titles that only count on have in common.
std::string without_numbers(std::string_view line) {
  std::string text(line);
  text.erase(std::remove_if(text.begin(), text.end(),
                            [](char c) { return contains(std::string_view("0123456789.,:;+- \t"), c); }),
             text.end());
  return text;
}

/// By a second row of the header. Its unit stays.
void extend(Heading &heading, std::string_view more) {
  const std::string unit = heading.unit;
  heading = Heading(heading.text + " " + std::string(more));
  heading.unit = unit.empty() ? heading.unit : unit;
}

/// Names that hold single blanks are set apart by wider gaps.
Dialect::Fields between_gaps(std::string_view line) {
  Dialect::Fields fields;
  for (std::size_t start = line.find_first_not_of(" \t"), end = 0; start != npos;
       start = line.find_first_not_of(" \t", end)) {
    end = std::min(line.find("  ", start), line.find('\t', start));
    fields.push_back(line.substr(start, end - start));
  }
  return fields;
}

} // namespace

class TextTable::Layout {
public:
  Layout(TextTable &table, const Test &is_known)
      : table(table), lines(table.lines), numeric(table.numeric), is_known(is_known) {}

  void find() {
    find_numeric_columns();
    const std::size_t first = find_header();
    table.has_numbers.assign(table.headings.size(), false);
    read_preamble(first);
    for (std::size_t i = read_under_header(first); i < lines.size(); ++i)
      i = read_line(i);
    if (table.row_lines.empty())
      throw table.error("the table has no rows of numbers. Check that it is the right file.");
    for (const Title &title : titles)
      if (!title.is_comment && title.text.find_first_of(digits) != npos)
        throw table.error(title.line, fmt::format("'{}' holds a number, but is no row of the table. Remove it, or make "
                                                  "it a comment with '#'.",
                                                  excerpt(trim(title.text))));
    table.footnotes = titles;
    check_row_count();
  }

private:
  enum class Kind { blank, numbers, words, mixed };

  /// Leaves the line's fields in `fields`.
  Kind kind_at(std::size_t i) {
    table.dialect.split(as_comment(lines[i]) || is_rule(lines[i]) ? "" : lines[i], fields);
    if (table.dialect.separator == ' ' && fields.size() > numeric.size() &&
        between_gaps(lines[i]).size() == numeric.size() && !std::all_of(fields.begin(), fields.end(), is_numeral))
      fields = between_gaps(lines[i]);
    if (lines[i] == "\"\"") // as pandas writes a missing value
      fields.emplace_back();
    bool has_number = false, has_word = false;
    for (std::size_t c = 0; c < fields.size(); ++c)
      if (c >= numeric.size() || numeric[c]) {
        const bool is_value = is_numeral(fields[c]) || is_spreadsheet_error(fields[c]);
        has_number = has_number || is_value;
        has_word = has_word || (!is_value && !is_missing(fields[c]) && c < numeric.size());
      }
    return fields.empty() ? Kind::blank : !has_number ? Kind::words : has_word ? Kind::mixed : Kind::numbers;
  }

  // By a vote of the rows that have the commonest width. Titles such as "R = 0.1" have no vote if there are others.
  void find_numeric_columns() {
    struct Votes {
      std::size_t n_rows = 0, last = 0;
      std::vector<long> for_numbers;
    };
    std::map<std::pair<bool, std::size_t>, Votes> by_width;
    for (std::size_t i = 0; i < lines.size(); i += i < most_title_lines ? 1 : 1 + lines.size() / sampled_rows) {
      table.dialect.split(as_comment(lines[i]) ? "" : lines[i], fields);
      if (std::none_of(fields.begin(), fields.end(), is_numeral))
        continue;
      if (fields.size() > most_columns)
        throw table.error(i + 1, fmt::format("the row has over {} fields. Put each value of a series on a line of its "
                                             "own.",
                                             most_columns));
      const bool is_titled = !is_numeral(fields[0]) && (statistic_named(fields[0]) || contains(fields, "="));
      Votes &votes = by_width[{!is_titled, fields.size()}];
      ++votes.n_rows;
      votes.last = i;
      votes.for_numbers.resize(fields.size());
      for (std::size_t c = 0; c < fields.size(); ++c)
        votes.for_numbers[c] += is_numeral(fields[c]) ? 1 : is_missing(fields[c]) ? 0 : -1;
    }
    const auto commonest = std::max_element(by_width.begin(), by_width.end(), [](const auto &a, const auto &b) {
      return std::tuple(a.first.first, a.second.n_rows, a.second.last) <
             std::tuple(b.first.first, b.second.n_rows, b.second.last);
    });
    if (commonest != by_width.end())
      for (const long votes : commonest->second.for_numbers)
        numeric.push_back(votes >= 0);
  }

  std::vector<Heading> as_headings(std::string_view given) const {
    const std::string_view line = as_comment(given).value_or(given);
    const char separator = table.dialect.separator;
    Dialect::Fields names;
    table.dialect.split(line, names);
    if (separator == '\t' && names.size() == 1 && numeric.size() > 1)
      Dialect{' '}.split(line, names);
    if ((separator == ' ' || separator == '\t') && names.size() != numeric.size() &&
        between_gaps(line).size() == numeric.size())
      names = between_gaps(line);
    std::vector<Heading> found;
    for (const std::string_view name : names)
      if (separator != 0 && !found.empty() && found.back().unit.empty() && names.size() > numeric.size() &&
          !name.empty() && (name[0] == '[' || name[0] == '('))
        found.back() = Heading(found.back().text + " " + std::string(name));
      else if (found.size() < most_columns)
        found.emplace_back(name);
    return found;
  }

  std::size_t n_known(const std::vector<Heading> &found) const {
    return std::count_if(found.begin(), found.end(), is_known);
  }

  /// Whether it has numbers wherever the table does; remarks and empty fields at its end may be left off.
  bool is_full_row(std::size_t i) {
    return kind_at(i) == Kind::numbers &&
           std::find(numeric.begin() + static_cast<long>(std::min(fields.size(), numeric.size())), numeric.end(),
                     true) == numeric.end();
  }

  /// The line of words with most known headings; else the last that has one for each column, and is not of units.
  /// Returns the line after it, or the first row.
  std::size_t find_header() {
    std::size_t first_row = lines.size() > 1 && lines[0] == ",0" ? 1 : 0; // pandas's header of a series without a name
    const std::size_t start = first_row;
    while (first_row < lines.size() && !is_full_row(first_row))
      ++first_row;
    std::pair<std::size_t, bool> best{0, false};
    std::optional<std::size_t> misfit;
    for (std::size_t i = 0, n_rows = 0; i < std::min(lines.size(), most_title_lines) && n_rows < 3; ++i) {
      n_rows += is_full_row(i) ? 1 : 0;
      const Kind kind = kind_at(i);
      if (kind == Kind::numbers || is_second_header(lines[i]))
        continue;
      const std::vector<Heading> found = as_headings(lines[i]);
      const std::size_t known = n_known(found);
      const bool is_comment = as_comment(lines[i]).has_value();
      if (known > 1 && !is_comment && i + 1 == first_row && (found.size() < numeric.size() || kind == Kind::mixed))
        misfit = i;
      if (kind == Kind::mixed)
        continue;
      const bool is_of_units =
          std::all_of(found.begin(), found.end(), [](const Heading &h) { return h.text.empty() || as_unit(h.text); });
      if (found.size() < std::max<std::size_t>(numeric.size(), 1) || is_rule(lines[i]) ||
          (is_comment && (found.size() > numeric.size() || known == 0)) ||
          (i > first_row && (known == 0 || is_comment || best.first > 0)) || (table.has_header && is_of_units))
        continue;
      if (const std::pair merit(known, !is_comment); merit >= best) {
        best = merit;
        table.headings = found;
        table.has_header = true;
        table.header_line = i + 1;
      }
    }
    if (misfit && best.first == 0)
      throw table.error(
          *misfit + 1,
          fmt::format("the header has {} names or numbers, and the rows have {} fields. Give each column one name.",
                      as_headings(lines[*misfit]).size(), numeric.size()));
    header = table.headings;
    table.headings.resize(std::max(table.headings.size(), numeric.size()));
    n_voted = numeric.size();
    numeric.resize(table.headings.size(), false);
    if (table.has_header)
      return table.header_line;
    // A row that starts with a number is data: a fault in it must be reported, not skipped as a title.
    for (std::size_t i = start; i < first_row; ++i)
      if (kind_at(i) != Kind::blank && is_numeral(fields[0]) && (fields.size() > 1 || numeric.size() == 1))
        return i;
    return first_row;
  }

  void add_title(std::size_t i) {
    if (const std::string_view text = as_comment(lines[i]).value_or(lines[i]);
        text.find_first_not_of(" \t,;") != npos && !is_rule(text))
      titles.push_back({text, i + 1, as_comment(lines[i]).has_value()});
  }

  void read_preamble(std::size_t first) {
    for (std::size_t i = 0; i < first; ++i) {
      if (i + 1 == table.header_line || lines[i] == ",0")
        continue;
      if (kind_at(i) != Kind::blank &&
          std::all_of(fields.begin(), fields.end(), [](std::string_view f) { return f.empty() || is_numeral(f); }))
        bare_numbers.push_back(i);
      else
        add_title(i);
      first_titles.insert(without_numbers(lines[i]));
    }
  }

  /// A number above the table may only count its rows.
  void check_row_count() {
    for (const std::size_t i : bare_numbers)
      if (kind_at(i); fields.size() > 1 || table.dialect.number(fields[0]) != static_cast<double>(table.n_rows()))
        throw table.error(i + 1, fmt::format("'{}' stands above the table, and is not the number of its rows. Move it "
                                             "into the table, or make it a comment with '#'.",
                                             excerpt(trim(lines[i]))));
  }

  /// Units, or the rest of the names. Returns the line after them.
  std::size_t read_under_header(std::size_t i) {
    for (; table.has_header && i < lines.size(); ++i) {
      const Kind kind = kind_at(i);
      if (as_comment(lines[i]))
        table.dialect.split(*as_comment(lines[i]), fields);
      const auto is_unit = [](std::string_view field) { return field.empty() || as_unit(field); };
      const bool is_of_units = !fields.empty() && std::all_of(fields.begin(), fields.end(), is_unit);
      if (is_second_header(lines[i]) || (kind == Kind::blank && !is_of_units)) {
        as_comment(lines[i]) ? add_title(i) : static_cast<void>(under_header.insert(fold(lines[i])));
        continue;
      }
      const bool is_of_words = fields.size() > 1 && std::all_of(fields.begin(), fields.end(), [&](std::string_view f) {
                                 return is_unit(f) || f.find_first_of(digits) == npos;
                               });
      if (kind == Kind::numbers || !(is_of_units || is_of_words))
        break;
      if (table.dialect.separator == ' ' && fields.size() != table.headings.size())
        fields = between_gaps(lines[i]);
      if (fields.size() > table.headings.size() ||
          (table.dialect.separator == ' ' && fields.size() < table.headings.size()))
        throw table.error(i + 1, "it is not clear which columns this line belongs to. Put its units into the "
                                 "headings, as in 'Force [kN]'.");
      for (std::size_t c = 0; c < fields.size(); ++c)
        if (Heading &heading = table.headings[c]; !as_unit(fields[c]))
          extend(heading, fields[c]);
        else if (heading.unit.empty())
          heading.unit = *as_unit(fields[c]);
      under_header.insert(fold(lines[i]));
    }
    return i;
  }

  bool is_header_again(std::size_t i) const {
    const std::vector<Heading> found = as_headings(lines[i]);
    return table.has_header &&
           std::equal(found.begin(), found.end(), header.begin(), header.end(),
                      [](const Heading &a, const Heading &b) { return fold(a.text) == fold(b.text); });
  }

  /// Whether the header comes again before the next row.
  bool is_above_header(std::size_t i) {
    const std::size_t end = std::min(lines.size(), i + most_title_lines);
    for (std::size_t next = std::max(i + 1, searched); next < end && next_header <= i; searched = ++next)
      if (is_full_row(next))
        break;
      else if (is_header_again(next))
        next_header = next;
    return next_header > i;
  }

  /// A line with text in a column of numbers is a title, or else a row, which will be refused if that column is read.
  bool is_title(std::size_t i, Kind kind) {
    const bool is_placeholder =
        fields.size() == numeric.size() && std::equal(fields.begin() + 1, fields.end(), fields.begin()); // TBD, TBD
    const bool has_one_text =
        (kind == Kind::words && !is_placeholder) || (table.dialect.separator == ' ' && fields.size() != numeric.size());
    const bool stands_alone = numeric.size() > 1 && numeric[0] && !is_numeral(fields[0]) && !is_missing(fields[0]) &&
                              (has_one_text || contains(fields, "="));
    const bool is_last = kind == Kind::words && last_row() < i;
    return stands_alone || is_last || first_titles.count(without_numbers(lines[i])) != 0 || is_above_header(i);
  }

  std::size_t last_row() {
    for (std::size_t i = lines.size(); !last && i-- > 0;)
      if (const Kind kind = kind_at(i); kind == Kind::numbers || kind == Kind::mixed)
        last = i;
    return last.emplace(last.value_or(0));
  }

  /// Returns the last line that it has read.
  std::size_t read_line(std::size_t i) {
    const Kind kind = kind_at(i);
    if (kind == Kind::blank) {
      if (table.dialect.split(lines[i], fields);
          lines[i].substr(0, 1) == "%" && !numeric[0] && fields.size() == numeric.size() && is_numeral(fields.back()))
        throw table.error(i + 1, "this may be a comment, or a row whose name starts with '%'. Start it with '#', or "
                                 "put the name into quotes.");
      if (as_comment(lines[i]) && !is_header_again(i))
        add_title(i);
      return i;
    }
    if (is_total(i))
      return end_of_total(i);
    const bool has_text =
        kind == Kind::mixed || (kind == Kind::words && !std::all_of(fields.begin(), fields.end(), is_missing));
    if (kind != Kind::numbers && under_header.count(fold(lines[i])) != 0)
      return i;
    if (has_text && is_header_again(i)) {
      starts_block = true;
      return i;
    }
    if (kind == Kind::words && numeric.size() > 1 && fields.size() >= numeric.size() &&
        (2 * n_known(as_headings(lines[i])) >= numeric.size() || as_unit(fields.back())) &&
        first_titles.count(without_numbers(lines[i])) == 0 && has_text)
      throw table.error(i + 1, "these headings or units are not those of the rows above. Give one table, with the "
                               "same columns throughout.");
    if (has_text && is_title(i, kind))
      add_title(i);
    else
      add_row(i);
    return i;
  }

  void add_row(std::size_t i) {
    kind_at(i);
    const std::size_t n = table.headings.size();
    const bool lacks_numbers = !is_full_row(i) && table.dialect.separator == ' ';
    table.dialect.split(lines[i], fields);
    if (fields.size() > n || (lacks_numbers && fields.size() != n))
      throw table.error(i + 1, fmt::format("the row has {} fields, but the table has {} columns. With decimal commas "
                                           "or empty fields, separate the fields by semicolons.",
                                           fields.size(), n));
    for (std::size_t c = 0; c < fields.size(); ++c)
      if (!table.has_numbers[c] && is_numeral(fields[c])) {
        table.has_numbers[c] = true;
        numeric[c] = numeric[c] || c >= n_voted;
      }
    if (table.blocks.empty() || !titles.empty() || starts_block)
      table.blocks.push_back({std::exchange(titles, {}), table.n_rows()});
    starts_block = false;
    table.row_lines.push_back(i + 1);
    table.blocks.back().end_row = table.n_rows();
  }

  /// The numbers of a column, from a row on.
  std::vector<double> column(std::size_t c, std::size_t first_row) const {
    std::vector<double> values;
    Dialect::Fields own;
    for (std::size_t r = first_row; r < table.n_rows(); ++r) {
      table.dialect.split(lines[table.row_lines[r] - 1], own);
      if (const auto value = c < own.size() ? table.dialect.number(own[c]) : std::nullopt)
        values.push_back(*value);
    }
    return values;
  }

  /// Whether each figure is that statistic of its column, in the whole table or in the last block. A line that is not
  /// laid out as a row, such as "Total cycles: 441", may speak of any column.
  bool adds_up(Statistic statistic, const Dialect::Fields &figures) const {
    const bool is_in_columns =
        figures.size() == table.headings.size() || (table.dialect.separator != ' ' && figures.size() > 2);
    for (const std::size_t first_row : {table.blocks.back().first_row, std::size_t{0}}) {
      bool all_fit = true;
      for (std::size_t f = 0; f < figures.size() && all_fit; ++f) {
        const std::optional<double> value = table.dialect.number(figures[f]);
        all_fit = !value;
        for (std::size_t c = is_in_columns ? f : 0; !all_fit && c < (is_in_columns ? f + 1 : numeric.size()); ++c)
          all_fit = is_statistic(statistic, column(c, first_row), *value, figures[f]);
      }
      if (all_fit)
        return true;
    }
    return false;
  }

  /// A row that sums up those above it is checked against them, and is none of them.
  bool is_total(std::size_t i) {
    Dialect::Fields figures = fields;
    auto label = std::find_if(figures.begin(), figures.end(),
                              [](std::string_view field) { return !is_missing(field) && !is_numeral(field); });
    if (label == figures.end() || table.row_lines.empty())
      return false;
    const std::size_t c = label - figures.begin();
    if (const std::size_t sign = label->find_first_of(":="); figures.size() == 1 && sign != npos) {
      figures = {label->substr(0, sign), label->substr(sign + 1)};
      label = figures.begin();
    }
    auto [known, is_new] = labels.try_emplace(std::string(*label));
    if (is_new)
      known->second = statistic_named(*label);
    const std::optional<Statistic> statistic = known->second;
    // Ansys has its figures on the next lines.
    if (!statistic || (std::none_of(figures.begin(), figures.end(), is_numeral) && figures.size() > 1 &&
                       !Heading(lines[i]).has_word("values")))
      return false;
    // In a column of names, "max" may as well be a state of the loads.
    const bool may_be_name = c < numeric.size() && !numeric[c] && statistic != Statistic::sum;
    const bool fits = table.total_lines.size() < most_totals && adds_up(*statistic, figures);
    if (may_be_name && !fits)
      known->second.reset();
    if (may_be_name && fits && statistic != Statistic::mean && table.n_rows() > 1 && table.total_lines.empty())
      throw table.error(i + 1, fmt::format("the row '{}' may sum up the others, or be one of them. Remove it, or give "
                                           "it another name.",
                                           excerpt(*label)));
    if (!fits && !may_be_name)
      throw table.error(i + 1, fmt::format("the row '{}' does not agree with the rows that it sums up. Check that none "
                                           "is missing, and remove it.",
                                           excerpt(*label)));
    return fits && !(may_be_name && table.n_rows() == 1);
  }

  /// Abaqus and Ansys go on to say where an extreme is.
  std::size_t end_of_total(std::size_t i) {
    table.total_lines.push_back(i + 1);
    while (i + 1 < lines.size() && kind_at(i + 1) != Kind::blank && !is_header_again(i + 1) &&
           Heading(fields[0]).has_word("at node value int element"))
      ++i;
    return i;
  }

  TextTable &table;
  const std::vector<std::string_view> &lines;
  std::vector<bool> &numeric;
  const Test &is_known;
  Dialect::Fields fields;

  /// As the header's own line has them.
  std::vector<Heading> header;
  std::set<std::string> first_titles, under_header;
  std::vector<std::size_t> bare_numbers;
  /// Those since the last row.
  std::vector<Title> titles;
  bool starts_block = false;
  std::size_t n_voted = 0, next_header = 0, searched = 0;
  std::optional<std::size_t> last;
  std::map<std::string, std::optional<Statistic>> labels;
};

TextTable::TextTable(std::string_view text, std::string file, const Test &is_known)
    : place(std::move(file)), lines(split_lines(text)), dialect(find_dialect(lines, place)) {
  Layout(*this, is_known).find();
}

} // namespace fissura
