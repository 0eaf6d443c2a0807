#include "input/tables/load_history.h"

#include "base/sets.h"
#include "base/text.h"
#include "input/tables/load_headings.h"

#include <fmt/format.h>

#include <cmath>

namespace fissura {
namespace {

using Pair = std::array<std::string, 2>;
/// The columns that fix a cycle, the plainest first.
const std::vector<Pair> pairs{{"maximum", "minimum"},   {"from", "to"},         {"range", "mean"},
                              {"amplitude", "mean"},    {"maximum", "range"},   {"minimum", "range"},
                              {"maximum", "amplitude"}, {"maximum", "mean"},    {"maximum", "ratio"},
                              {"range", "ratio"},       {"amplitude", "ratio"}, {"factor", "ratio"}};
const std::vector<std::string> measures{"maximum", "minimum", "range", "amplitude", "mean", "ratio", "from", "to"};
/// A column that follows from the others agrees with them to this share of the highest load, or of R = 1. Spreadsheets
/// show two decimals.
constexpr double rounding = 0.011;

LoadCycle cycle_from(const Pair &roles, double a, double b) {
  if (roles[0] == "from")
    return {std::min(a, b), std::max(a, b)};
  if (roles[0] == "minimum")
    return {a, a + b};
  if (roles[0] == "maximum" || roles[0] == "factor")
    return {roles[1] == "minimum" ? b
            : roles[1] == "ratio" ? a * b
            : roles[1] == "mean"  ? 2 * b - a
            : roles[1] == "range" ? a - b
                                  : a - 2 * b,
            a};
  const double range = roles[0] == "amplitude" ? 2 * a : a;
  const double high = roles[1] == "mean" ? b + range / 2 : range / (1 - b);
  return {high - range, high};
}

/// How far a cycle is from having this measure, as a load.
double misfit(const std::string &role, const LoadCycle &cycle, double value) {
  if (role == "from" || role == "to")
    return std::min(std::abs(value - cycle.low), std::abs(value - cycle.high));
  const double range = cycle.high - cycle.low;
  return std::abs(role == "ratio"     ? value * cycle.high - cycle.low
                  : role == "maximum" ? value - cycle.high
                  : role == "minimum" ? value - cycle.low
                  : role == "mean"    ? value - cycle.low - range / 2
                  : role == "range"   ? value - range
                                      : value - range / 2);
}

bool rises(const std::vector<double> &values) {
  return std::adjacent_find(values.begin(), values.end(), std::greater_equal()) == values.end();
}

/// Whether they count the cycles so far, one by one.
bool is_counter(const std::vector<double> &values) {
  return values.size() > 2 && values.back() > values.front() &&
         std::adjacent_find(values.begin(), values.end(), [](double a, double b) { return b < a || b > a + 1; }) ==
             values.end();
}

/// In a plain list, one column is a series, and headings that say what they are keep that role.
TableOptions with_roles(const TextTable &table, TableOptions options) {
  std::vector<std::string> items;
  for (const std::string &item : options.columns)
    if (const std::vector<unsigned> found = table.all_named(item); found.size() == 1)
      if (const std::string role = options.columns.size() == 1 ? "factor" : load_role(table.headings[found[0]]);
          !role.empty())
        items.push_back(role + ": " + item);
  if (items.size() == options.columns.size())
    options.columns = items;
  return options;
}

class HistoryReader {
public:
  HistoryReader(const std::string &text, const std::string &place, const TableOptions &options)
      : table(text, place, [](const Heading &h) { return !load_role(h).empty(); }),
        claims(table, with_roles(table, options), load_roles(), load_role) {}

  LoadHistory read() {
    claims.check_titles(true);
    order = order_in_time(claims);
    claims.waive_labels();
    set_aside_extras();
    LoadHistory history = read_loads();
    history.summary = claims.settle();
    return history;
  }

private:
  bool has(const std::string &role) const { return !claims.candidates(role).empty(); }
  bool is_chosen(const std::string &role) const { return has(role) && claims.is_chosen(claims.candidates(role)[0]); }

  void set_aside_extras() {
    // Of a force and a displacement, the force. A displacement that is alone is the load.
    const auto is_load = [&](unsigned c) {
      const std::string role = load_role(table.headings[c]);
      return claims.is_open(c) && !is_usual_extra(table.headings[c]) && (role == "factor" || contains(measures, role));
    };
    const std::vector<unsigned> all = indices(table.headings.size());
    if (std::any_of(all.begin(), all.end(), is_load))
      claims.waive([&](unsigned c) { return is_usual_extra(table.headings[c]); });
    if (has("count"))
      claims.waive([&](unsigned c) { return names_other_count(table.headings[c]); });
    for (const unsigned c : has("count") || has("factor") ? std::vector<unsigned>() : table.find(names_other_count))
      if (claims.is_open(c))
        throw table.error(
            fmt::format("{} is not the count of each row's own cycles. Give that, headed 'count'; or if it is, {}. If "
                        "each row is one cycle, {}.",
                        table.describe(c), claims.how_to_choose("count", c), claims.how_to_ignore(c)));
    // NASGRO's blocks have four stress quantities, of which most cases use the first.
    claims.waive([&](unsigned c) {
      return table.headings[c].has_word("s1 s2 s3") && claims.is_constant(c) && table.numbers({c}).rows[0][0] == 0;
    });
    // Names of states, and the like.
    for (const std::string &role : load_roles())
      if (role != "count" && role != "time")
        claims.drop_role(role,
                         [&](unsigned c) { return !table.holds_numbers(c) && claims.candidates(role).size() > 1; });
  }

  LoadHistory read_loads() {
    if (is_chosen("factor") && !is_chosen("ratio"))
      return is_chosen("count") ? counted_series(*claims.take("factor"), *claims.take("count"))
                                : series(*claims.take("factor"));
    const auto merit = [&](const Pair &pair) {
      return has(pair[0]) && has(pair[1]) ? 1 + (is_chosen(pair[0]) ? 1 : 0) + (is_chosen(pair[1]) ? 1 : 0) : 0;
    };
    const Pair &best = *std::max_element(pairs.begin(), pairs.end(),
                                         [&](const Pair &a, const Pair &b) { return merit(a) < merit(b); });
    if (merit(best) > 0)
      return cycles(best, {*claims.take(best[0]), *claims.take(best[1])}, count_column());
    for (const std::string &role : measures)
      if (has(role) && !has("factor"))
        throw table.error(
            fmt::format("{} alone does not fix a cycle. Give a maximum and a minimum, or a range and a "
                        "mean, and say which is which as in 'Columns = range: ..., mean: ...'. If it is a "
                        "series of factors, name it in 'History column'.",
                        table.describe(claims.candidates(role)[0])));
    if (!table.has_header)
      return by_position();
    const unsigned load = series_column();
    const std::optional<unsigned> count = count_column();
    return count ? counted_series(load, *count) : series(load);
  }

  std::optional<unsigned> count_column() {
    const auto is_frequency = [&](unsigned c) {
      return table.headings[c].has_word("frequency freq") && !claims.is_chosen(c);
    };
    claims.drop_role("count", [&](unsigned c) { return is_frequency(c) && claims.candidates("count").size() > 1; });
    table.only(claims.candidates("count"), "the count",
               "If one repeats the other, give their product. Else choose one, as in 'Columns = count: ...'.");
    const std::optional<unsigned> count = claims.take("count");
    if (count && is_frequency(*count) && claims.is_constant(*count) && table.texts(*count)[0] != "1")
      throw table.error(fmt::format("{} may count the cycles, or be that of the load. Either {}, or {}.",
                                    table.describe(*count), claims.how_to_choose("count", *count),
                                    claims.how_to_ignore(*count)));
    return count;
  }

  unsigned series_column() {
    std::vector<unsigned> found = claims.candidates("factor");
    for (unsigned c = 0; !has("factor") && c < table.headings.size(); ++c)
      if (claims.is_open(c) && load_role(table.headings[c]).empty())
        found.push_back(c);
    if (const auto column =
            table.only(found, "the load", "Choose one with 'History column', or give each a role in 'Columns'."))
      return claims.take(*column, "factor");
    throw unclear();
  }

  InputError unclear() const {
    return table.error(fmt::format("it is not clear which column is the load. {} Head the columns 'time' and 'factor', "
                                   "or 'maximum', 'minimum' and 'count'; or give them these roles in 'Columns'. Or "
                                   "choose a series with 'History column'.",
                                   table.list_columns()));
  }

  /// In the order of time. The first `n_loads` columns are converted together.
  NumberTable numbers_of(const std::vector<unsigned> &columns, std::size_t n_loads) {
    const std::vector<double> factors =
        claims.factors({columns.begin(), columns.begin() + static_cast<long>(n_loads)}, std::nullopt);
    NumberTable numbers = table.complete_numbers(columns);
    numbers.select(order);
    for (std::vector<double> &row : numbers.rows)
      for (std::size_t c = 0; c < n_loads; ++c)
        row[c] *= factors[c];
    return numbers;
  }

  LoadHistory series(unsigned column) {
    claims.waive([&](unsigned c) { return contains(claims.candidates("cycle"), c); });
    const std::vector<double> factors = numbers_of({column}, 1).column(0);
    LoadHistory history{rainflow(factors), {}, "", factors};
    history.counts.assign(history.cycles.size(), 1);
    claims.note("a series of factors");
    return history;
  }

  /// A valley and a peak on two rows, with their count on both.
  LoadHistory counted_series(unsigned load, unsigned count) {
    const NumberTable numbers = numbers_of({load, count}, 1);
    const std::vector<double> counts = numbers.column(1);
    if (is_counter(counts) || std::all_of(counts.begin(), counts.end(), [](double n) { return n == 1; }))
      return series(load);
    LoadHistory history;
    for (std::size_t r = 0; r < counts.size(); r += 2) {
      if (r + 1 == counts.size() || counts[r] != counts[r + 1] || counts[r] < 0)
        throw table.error(
            numbers.lines[r],
            fmt::format("{} counts cycles, but one factor does not fix a cycle. Give a maximum, a minimum "
                        "and a count on each row; or name a series of factors in 'History column'.",
                        table.describe(count)));
      const auto [low, high] = std::minmax(numbers.rows[r][0], numbers.rows[r + 1][0]);
      history.cycles.push_back({low, high});
      history.counts.push_back(counts[r]);
    }
    claims.note("a cycle in each two rows");
    return history;
  }

  /// What each row's count is multiplied by, where a counter tells half cycles from full ones.
  std::vector<double> shares_of_cycles(std::optional<unsigned> count) {
    std::vector<double> shares(table.n_rows(), count && counts_halves(table.headings[*count]) ? 0.5 : 1);
    const auto is_kind = [](const std::string &text) { return Heading(text).is("half full halfcycle fullcycle"); };
    for (unsigned c = 0; c < table.headings.size() && !count; ++c)
      if (const std::vector<std::string> texts =
              table.holds_numbers(c) || claims.is_ignored(c) ? std::vector<std::string>{""} : table.texts(c);
          std::all_of(texts.begin(), texts.end(), is_kind)) {
        claims.take(c, "count");
        for (std::size_t r = 0; r < shares.size(); ++r)
          shares[r] = fold(texts[order[r]])[0] == 'h' ? 0.5 : 1;
      }
    if (shares[0] != 1 && count)
      claims.note("two of its counts are one cycle");
    return shares;
  }

  /// A test machine numbers its cycles, and may leave some out of its log. Headings such as "cycles" may mean either.
  bool numbers_cycles(unsigned column, const std::vector<double> &values, bool is_count) const {
    constexpr std::size_t rows_beyond_chance = 5;
    const Heading &heading = table.headings[column];
    if (claims.is_chosen(column) || !table.has_header || (is_count && !heading.is("n cycles number")))
      return !is_count;
    const bool is_even =
        values.size() < 3 || std::adjacent_find(values.begin() + 1, values.end(), [&](double a, double b) {
                               return b - a != values[1] - values[0];
                             }) == values.end();
    if (is_count ? values.size() < 3 || !are_consecutive(values) : heading.is("cyclecount") && !rises(values))
      return false;
    if (is_count ? values.size() >= rows_beyond_chance : rises(values) && (is_even || values[0] <= 1))
      return true;
    throw table.error(fmt::format("{} may number the cycles of a test, or count those of each row. Either {}, or {}.",
                                  table.describe(column), claims.how_to_choose("cycle", column),
                                  claims.how_to_choose("count", column)));
  }

  std::vector<double> counts_of(std::optional<unsigned> count) {
    const std::optional<unsigned> number = claims.take("cycle");
    const std::vector<double> shares = shares_of_cycles(count);
    if (!count && !number)
      return shares;
    const unsigned column = count ? *count : *number;
    NumberTable numbers = table.complete_numbers({column});
    numbers.select(order);
    std::vector<double> counts = numbers.column(0);
    if (!(count && number) && numbers_cycles(column, counts, count.has_value())) {
      std::adjacent_difference(counts.begin(), counts.end(), counts.begin());
      counts[0] = 1;
      claims.take(column, "cycle");
    } else
      claims.take(column, "count");
    std::transform(counts.begin(), counts.end(), shares.begin(), counts.begin(), std::multiplies());
    return counts;
  }

  /// The other measures of the cycles must say the same.
  void check_measures(const std::vector<LoadCycle> &cycles, unsigned lead) {
    double highest = 0;
    for (const LoadCycle &cycle : cycles)
      highest = std::max({highest, std::abs(cycle.low), std::abs(cycle.high)});
    for (const std::string &role : claims.options.columns.empty() ? measures : std::vector<std::string>())
      for (const unsigned c : claims.candidates(role)) {
        if (!claims.is_open(c))
          continue;
        const double factor = role == "ratio" ? 1 : claims.factors({lead, c}, std::nullopt)[1];
        const std::vector<std::string> texts = table.texts(c);
        for (std::size_t r = 0; r < cycles.size(); ++r)
          if (const auto value = table.number(texts[order[r]], c);
              value && misfit(role, cycles[r], factor * *value) > rounding * highest)
            throw table.error(
                table.line_of(order[r]),
                fmt::format("{} is not the {} of the cycle that the other columns give. Correct the row, or {}.",
                            table.describe(c), role, claims.how_to_ignore(c)));
        claims.waive([&](unsigned other) { return other == c; });
      }
  }

  LoadHistory cycles(const Pair &roles, const std::vector<unsigned> &columns, std::optional<unsigned> count) {
    const NumberTable numbers = numbers_of(columns, roles[1] == "ratio" ? 1 : 2);
    LoadHistory history{{}, counts_of(count)};
    for (std::size_t r = 0; r < numbers.rows.size(); ++r) {
      const LoadCycle cycle = cycle_from(roles, numbers.rows[r][0], numbers.rows[r][1]);
      if (!(cycle.low <= cycle.high) || !std::isfinite(cycle.high - cycle.low) || history.counts[r] < 0)
        throw table.error(numbers.lines[r], "the cycle's minimum is above its maximum, or its count is negative. "
                                            "Correct the row, or the headings.");
      history.cycles.push_back(cycle);
    }
    check_measures(history.cycles, columns[0]);
    claims.note("a table of cycles");
    return history;
  }

  /// With no headings, the numbers must leave no doubt.
  LoadHistory by_position() {
    std::vector<unsigned> columns;
    for (unsigned c = 0; c < table.headings.size(); ++c)
      if (claims.is_open(c))
        columns.push_back(c);
    if (columns.size() == 1)
      return series(claims.take(columns[0], "factor"));
    if (columns.size() != 2 && columns.size() != 3)
      throw unclear();
    const NumberTable numbers = table.complete_numbers(columns);
    const bool counts_time = numbers.rows.size() > 1 && rises(numbers.column(0));
    const bool has_maxima =
        std::all_of(numbers.rows.begin(), numbers.rows.end(), [](const auto &row) { return row[0] > row[1]; });
    if (counts_time && !has_maxima && columns.size() == 2) {
      claims.take(columns[0], "time");
      return series(claims.take(columns[1], "factor"));
    }
    if (!has_maxima || counts_time)
      throw unclear();
    return cycles(pairs[0], {claims.take(columns[0], "maximum"), claims.take(columns[1], "minimum")},
                  columns.size() == 3 ? std::optional(claims.take(columns[2], "count")) : count_column());
  }

  const TextTable table;
  Claims claims;
  std::vector<unsigned> order;
};

/// Drops the rows that are no cycles, and completes the summary.
LoadHistory summed_up(const LoadHistory &read) {
  LoadHistory history{{}, {}, "", read.series};
  double total = 0, lowest = HUGE_VAL, highest = -HUGE_VAL;
  for (std::size_t c = 0; c < read.cycles.size(); ++c)
    if (read.counts[c] > 0 && read.cycles[c].low < read.cycles[c].high) {
      history.cycles.push_back(read.cycles[c]);
      history.counts.push_back(read.counts[c]);
      total += read.counts[c];
      lowest = std::min(lowest, read.cycles[c].low);
      highest = std::max(highest, read.cycles[c].high);
    }
  history.summary =
      fmt::format("{}; {:.10g} cycles, with factors from {:g} to {:g}", read.summary, total, lowest, highest);
  return history;
}

LoadHistory from_afgrow(LoadHistory history, const std::string &place, const TableOptions &options) {
  if (!options.columns.empty() || !options.ignored.empty())
    throw InputError(place + ": an AFGROW spectrum has no columns to choose from. Remove 'History column', 'Columns' "
                             "and 'Ignored columns'.");
  history.summary = fmt::format("{} levels of an AFGROW spectrum", history.cycles.size());
  return summed_up(history);
}

} // namespace

LoadHistory parse_load_history(const std::string &text, const std::string &place, const TableOptions &options) {
  if (!is_afgrow_spectrum(text))
    return summed_up(HistoryReader(text, place, options).read());
  LoadHistory history;
  add_afgrow_levels(text, place, history);
  return from_afgrow(std::move(history), place, options);
}

LoadHistory read_load_history(const std::filesystem::path &path, const TableOptions &options) {
  if (fold(path.extension().string()) != ".sp3")
    return parse_load_history(read_text(path, limits::table_bytes), path.string(), options);
  LoadHistory history;
  for (const std::filesystem::path &file : afgrow_files(path))
    add_afgrow_levels(read_text(file, limits::table_bytes), file.string(), history);
  return from_afgrow(std::move(history), path.string(), options);
}

} // namespace fissura
