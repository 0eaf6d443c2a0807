#include "tests/input/tables/dress.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace {

using Fields = std::vector<std::string>;

class Tailor {
public:
  Tailor(PlainTable table, std::mt19937 &random) : table(std::move(table)), random(random) {}

  DressedTable dress() {
    is_stacked = chance(0.25);
    if (is_stacked && table.title_column) {
      block_values = table.columns[*table.title_column].values;
      table.columns.erase(table.columns.begin() + static_cast<long>(*table.title_column));
    }
    choose_units();
    add_extras();
    std::vector<unsigned> order(table.columns.size());
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), random);
    for (const unsigned c : order) {
      columns.push_back(table.columns[c]);
      units.push_back(c < chosen_units.size() ? chosen_units[c] : "");
    }
    write();
    encode();
    return result;
  }

private:
  bool chance(double share) { return static_cast<double>(random() % 1000) < 1000 * share; }
  template <typename T>
  T one_of(const std::vector<T> &choices) {
    return choices[random() % choices.size()];
  }

  void choose_units() {
    result.has_units = chance(0.5);
    std::map<std::string, std::pair<std::string, double>> by_list;
    for (PlainTable::Column &column : table.columns) {
      std::pair<std::string, double> unit{"", 1};
      if (!column.units.empty()) {
        unit = result.has_units ? one_of(column.units) : column.units[0];
        unit = result.has_units && chance(0.2) ? unit : by_list.emplace(column.units[0].first, unit).first->second;
      }
      for (double &value : column.values)
        value /= unit.second;
      chosen_units.push_back(unit.first);
    }
    if (!result.has_units && chance(0.5))
      chosen_units.clear();
  }

  void add_extras() {
    for (const PlainTable::Column &extra : table.usual_extras)
      if (chance(0.2))
        table.columns.push_back(extra);
    if (!chance(0.25))
      return;
    PlainTable::Column stranger{{one_of<std::string>({"Weight", "Gain", "Q7", "Humid share", "Channel 4"})}};
    for (std::size_t r = 0; r < table.columns[0].values.size(); ++r)
      stranger.values.push_back(static_cast<double>(random() % 1000) / 8 + 0.0625);
    table.columns.push_back(stranger);
    if (chance(0.5))
      result.ignored = stranger.names;
    else
      result.cause = "'" + stranger.names[0];
  }

  std::string number(double value) const {
    std::string text = fmt::format(fmt::runtime(number_format), value);
    std::replace(text.begin(), text.end(), '.', decimal_mark);
    return text;
  }

  void add_line(const Fields &fields, bool is_of_text = false) {
    std::string line;
    for (std::size_t f = 0; f < fields.size(); ++f)
      if (separator == " ")
        line += fmt::format("  {:>28}", fields[f]);
      else
        line += (f > 0 ? separator : "") + (is_of_text && has_quotes ? '"' + fields[f] + '"' : fields[f]);
    result.bytes += line + "\n";
  }

  void add_title(const std::string &title) {
    result.bytes += title;
    for (std::size_t c = 1; has_padding && c < columns.size(); ++c)
      result.bytes += separator;
    result.bytes += "\n";
  }

  /// The header, and perhaps a row of units.
  std::vector<Fields> header() {
    const auto form = one_of<std::string>({"{} ({})", "{} [{}]", "{}[{}]", ""});
    const int letter_case = one_of<int>({0, 0, 1, 2});
    std::vector<Fields> rows(form.empty() && !chosen_units.empty() ? 2 : 1);
    for (std::size_t c = 0; c < columns.size(); ++c) {
      std::string name = one_of(columns[c].names);
      for (char &letter : name)
        if (columns[c].names.size() > 1 && letter_case > 0)
          letter = static_cast<char>(letter_case == 1 ? std::tolower(letter & 0xFF) : std::toupper(letter & 0xFF));
      rows[0].push_back(units[c].empty() || form.empty() ? name : fmt::format(fmt::runtime(form), name, units[c]));
      if (rows.size() == 2)
        rows[1].push_back("[" + (units[c].empty() ? "-" : units[c]) + "]");
    }
    return rows;
  }

  void add_total() {
    const auto label = one_of<std::string>({"Total", "Sum", "max", "Minimum", "Average"});
    const bool is_wrong = result.cause.empty() && chance(0.15);
    Fields fields{label};
    for (std::size_t c = 1; c < columns.size(); ++c) {
      const std::vector<double> &v = columns[c].values;
      const double sum = std::accumulate(v.begin(), v.end(), 0.);
      const double figure = label == "max"       ? *std::max_element(v.begin(), v.end())
                            : label == "Minimum" ? *std::min_element(v.begin(), v.end())
                            : label == "Average" ? sum / static_cast<double>(v.size())
                                                 : sum;
      fields.push_back(number(is_wrong ? 1.37 * figure + 1000 : figure));
    }
    result.cause = is_wrong ? "'" + label + "'" : result.cause;
    add_line(fields);
  }

  void write() {
    separator = one_of<std::string>({",", ",", ", ", ";", "\t", " "});
    decimal_mark = separator[0] != ',' && chance(0.4) ? ',' : '.';
    number_format = one_of<std::string>({"{:.12g}", "{:.10E}"});
    has_quotes = chance(0.2);
    has_padding = separator != " " && chance(0.3);
    if (chance(0.4))
      add_title(
          one_of<std::string>({"Bracket 7 rev B", "Exported on 2026-03-01 10:22", "Pr\u00FCfung", "# from the lab"}));
    if (chance(0.2))
      add_title("");
    const std::size_t n = columns[0].values.size();
    std::vector<unsigned> order(n);
    std::iota(order.begin(), order.end(), 0);
    if (table.may_shuffle_rows && block_values.empty() && chance(0.5))
      chance(0.3) ? std::reverse(order.begin(), order.end()) : std::shuffle(order.begin(), order.end(), random);
    const std::vector<Fields> head = header();
    const bool repeats_header = chance(0.7);
    for (unsigned i = 0, n_blocks = 0; i < n; ++i) {
      const bool starts_block = i == 0 || (block_values.empty() ? is_stacked && i % (n / 2) == 0 && i + 1 < n
                                                                : block_values[i] != block_values[i - 1]);
      if (starts_block && i > 0 && chance(0.6))
        add_title("");
      if (starts_block && is_stacked)
        add_title(block_values.empty() ? fmt::format("Part {}", ++n_blocks)
                                       : table.title_start + number(block_values[i]));
      for (std::size_t h = 0; h < head.size() && (i == 0 || (starts_block && repeats_header)); ++h)
        add_line(head[h], true);
      Fields fields;
      for (const PlainTable::Column &column : columns)
        fields.push_back(number(column.values[order[i]]));
      add_line(fields);
      if (chance(0.02))
        add_title(chance(0.5) ? "" : "# checked");
    }
    if (columns.size() > 1 && chance(0.25))
      add_total();
  }

  /// As UTF-8, with a mark or without; or with Windows's line ends.
  void encode() {
    if (chance(0.3))
      for (std::size_t at = 0; (at = result.bytes.find('\n', at)) != std::string::npos; at += 2)
        result.bytes.insert(at, "\r");
    result.bytes.insert(0, chance(0.2) ? "\xEF\xBB\xBF" : "");
  }

  PlainTable table;
  std::mt19937 &random;
  DressedTable result;
  std::vector<PlainTable::Column> columns;
  Fields chosen_units, units;
  std::vector<double> block_values;
  std::string separator, number_format;
  char decimal_mark = '.';
  bool is_stacked = false, has_quotes = false, has_padding = false;
};

} // namespace

DressedTable dress(PlainTable table, std::mt19937 &random) { return Tailor(std::move(table), random).dress(); }
