#include "simulator/input/rate_table.h"

#include "base/sets.h"
#include "base/text.h"
#include "simulator/input/text_table.h"

#include <fmt/format.h>

#include <cmath>
#include <regex>

namespace fissura {
namespace {

using Words = std::vector<std::string>;
enum class Role { other, range, rate, ratio, temperature, range_at_ratio };

const char *const choose = "Name those of the range of K, the rate and R in 'Columns'.";

/// The R in "R = 0.1", "dK_R0.1" or "dK (R=-1)".
std::optional<double> ratio_in(const Heading &heading) {
  static const std::regex pattern(R"((?:^|[^A-Za-z]|[Kk])[Rr] ?[=:_]? ?([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)))");
  std::smatch match;
  const std::string text = heading.text.substr(0, 200);
  if (!std::regex_search(text, match, pattern))
    return {};
  std::string number = match[1];
  std::replace(number.begin(), number.end(), ',', '.');
  return parse_number(number);
}

Role role_of(const Heading &heading) {
  const std::string key = heading.key();
  const auto starts = [&](const Words &stems) {
    return std::any_of(stems.begin(), stems.end(), [&](const std::string &stem) { return key.rfind(stem, 0) == 0; });
  };
  if (key.find("dadn") != std::string::npos || key.find("dcdn") != std::string::npos ||
      heading.has_word({"rate", "fcgr"}))
    return Role::rate;
  if (ratio_in(heading))
    return Role::range_at_ratio;
  if (starts({"dk", "deltak", "delk", "\u0394k", "\u2206k", "krange", "rangeofk"}) || key == "range")
    return Role::range;
  if (key == "r" || heading.has_word({"ratio"}))
    return Role::ratio;
  return key == "t" || starts({"temp"}) ? Role::temperature : Role::other;
}

class RateReader {
public:
  RateReader(const std::string &text, const std::string &place)
      : text(with_named_ratios(text, place)),
        table(this->text, place, [](const Heading &heading) { return role_of(heading) != Role::other; }) {}

  RateData read(const Words &names) const {
    if (!names.empty()) {
      std::array<std::optional<unsigned>, 4> columns;
      for (std::size_t c = 0; c < std::min(names.size(), columns.size()); ++c)
        columns[c] = table.named(names[c]);
      return by_row(columns);
    }
    const std::optional<unsigned> rate = one_of(Role::rate, "the rate"), range = one_of(Role::range, "the range of K");
    if (rate && range && columns_of(Role::range_at_ratio).empty())
      return by_row({range, rate, one_of(Role::ratio, "R"), one_of(Role::temperature, "the temperature")});
    if (rate && !range && !columns_of(Role::range_at_ratio).empty())
      return by_ratio(*rate);
    throw table.error(fmt::format("it is not clear which columns are the range of K and the rate. {} Head them 'dK', "
                                  "'da/dN' and 'R'; or 'da/dN', 'R=0', 'R=0.5' and so on. Or name them in 'Columns'.",
                                  table.list_columns()));
  }

private:
  /// A header such as "da/dN, 0, 0.5" would pass for a row, so its ratios get their name.
  static std::string with_named_ratios(const std::string &text, const std::string &place) {
    const std::vector<std::string_view> lines = split_lines(text);
    const Dialect dialect = find_dialect(lines, place);
    Dialect::Fields fields;
    for (const std::string_view line : lines) {
      dialect.split(line, fields);
      if (fields.size() < 2 || role_of(Heading(fields[0])) != Role::rate ||
          !std::all_of(fields.begin() + 1, fields.end(), is_numeral))
        continue;
      std::string named = text;
      for (std::size_t c = fields.size(); c-- > 1;)
        named.insert(fields[c].data() - text.data(), "R=");
      return named;
    }
    return text;
  }

  std::vector<unsigned> columns_of(Role role) const {
    return table.find([&](const Heading &heading) { return role_of(heading) == role; });
  }

  std::optional<unsigned> one_of(Role role, const std::string &meaning) const {
    return table.only(columns_of(role), meaning, choose);
  }

  RateData::Point checked(const RateData::Point &point, std::size_t line) const {
    if (!(point.range > 0) || point.rate < 0 || point.ratio >= 1)
      throw table.error(line, "the range of K must be positive, the rate 0 or more, and R under 1. Correct the row, "
                              "or the headings; logarithms are not read.");
    return point;
  }

  /// The columns of the range, the rate, R and the temperature.
  RateData by_row(const std::array<std::optional<unsigned>, 4> &columns) const {
    std::vector<unsigned> given;
    for (const std::optional<unsigned> &column : columns)
      if (column)
        given.push_back(*column);
    const NumberTable numbers = table.complete_numbers(given);
    RateData data{{}, numbers.summary};
    for (std::size_t r = 0; r < numbers.rows.size(); ++r) {
      const std::vector<double> &row = numbers.rows[r];
      data.points.push_back(
          checked({row[0], row[1], columns[2] ? row[2] : std::nan(""), columns[3] ? row.back() : std::nan("")},
                  numbers.lines[r]));
    }
    return data;
  }

  /// A curve may leave some rates out.
  RateData by_ratio(unsigned rate) const {
    const std::vector<unsigned> ranges = columns_of(Role::range_at_ratio);
    std::vector<double> ratios;
    for (const unsigned column : ranges) {
      ratios.push_back(*ratio_in(table.headings[column]));
      if (std::count(ratios.begin(), ratios.end(), ratios.back()) > 1)
        throw table.error(table.describe(column) + " repeats the R of another column. Remove one.");
    }
    for (unsigned c = 0; c < table.headings.size(); ++c)
      if (table.is_numeric(c) && role_of(table.headings[c]) == Role::other)
        throw table.error(table.describe(c) + " gives no R. Head it as in 'R=0.5', or remove it.");
    std::vector<unsigned> fixed{rate};
    if (const auto temperature = one_of(Role::temperature, "the temperature"))
      fixed.push_back(*temperature);
    const NumberTable rates = table.complete_numbers(fixed), numbers = table.numbers(ranges);
    RateData data{{}, numbers.summary + ", at the rates in " + table.describe(rate)};
    for (std::size_t r = 0; r < numbers.rows.size(); ++r)
      for (std::size_t c = 0; c < ranges.size(); ++c)
        if (const double range = numbers.rows[r][c]; !std::isnan(range))
          data.points.push_back(
              checked({range, rates.rows[r][0], ratios[c], fixed.size() > 1 ? rates.rows[r][1] : std::nan("")},
                      numbers.lines[r]));
    return data;
  }

  const std::string text;
  const TextTable table;
};

} // namespace

RateData parse_rate_table(const std::string &text, const std::string &place, const std::vector<std::string> &columns) {
  return RateReader(text, place).read(columns);
}

} // namespace fissura
