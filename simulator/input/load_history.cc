#include "simulator/input/load_history.h"

#include "base/sets.h"
#include "base/text.h"
#include "simulator/input/afgrow.h"
#include "simulator/input/text_table.h"

#include <fmt/format.h>

#include <cmath>

namespace fissura {
namespace {

using Words = std::vector<std::string>;
enum class Role { other, time, cycle_number, count, load, maximum, minimum, range, amplitude, mean, ratio };

const char *const choose = "Choose one with 'History column'.";
const char *const head_them = "Head the columns 'time' and 'factor', or 'maximum', 'minimum' and 'count'.";

bool names_load(const Heading &heading) {
  static const Words loads{"factor", "load",   "stress", "force", "value",    "pressure", "torque", "moment",
                           "sigma",  "\u03C3", "kraft",  "last",  "spannung", "charge",   "effort"};
  return heading.has_word(loads) || contains(Words{"p", "f", "s"}, heading.key()) ||
         conversion(heading.unit, "N").has_value() || conversion(heading.unit, "Pa").has_value();
}

/// Whether it is one of these words, alone or joined to a symbol as in "Smax".
bool has_stem(const Heading &heading, const Words &stems) {
  for (const char *symbol : {"", "s", "p", "f", "sig", "sigma", "\u03C3", "stress", "load", "force"})
    for (const std::string &stem : stems)
      if (heading.has_word({symbol + stem, stem + symbol}))
        return true;
  return false;
}

Role role_of(const Heading &heading) {
  const std::string key = heading.key();
  if (heading.has_word({"time", "zeit", "temps", "date", "timestamp"}) || conversion(heading.unit, "s").has_value() ||
      contains(Words{"", "t", "i", "id", "no", "nr", "index", "step", "point", "row", "sample", "block", "level",
                     "segment", "segments", "scan", "flight"},
               key))
    return Role::time;
  if (contains(
          Words{"cycle", "cyclenumber", "cycleno", "cycleindex", "totalcycles", "elapsedcycles", "totalcyclecount"},
          key))
    return Role::cycle_number;
  if (heading.has_word({"count", "counts", "cycles", "repeats", "repetitions", "occurrences", "zyklen", "anzahl"}) ||
      contains(Words{"n", "ni", "number", "ncycles", "ncyc", "reps", "repeat"}, key))
    return Role::count;
  if (key == "r" || heading.has_word({"ratio"}))
    return Role::ratio;
  if (has_stem(heading, {"max", "maximum", "peak", "upper", "high"}))
    return Role::maximum;
  if (has_stem(heading, {"min", "minimum", "valley", "trough", "lower", "low"}))
    return Role::minimum;
  if (has_stem(heading, {"range", "delta", "\u0394"}) || key == "ds")
    return Role::range;
  if (has_stem(heading, {"amplitude", "amp", "ampl", "alternating"}) || key == "sa" || key == "sigmaa")
    return Role::amplitude;
  if (has_stem(heading, {"mean"}) || key == "sm" || key == "sigmam")
    return Role::mean;
  return names_load(heading) ? Role::load : Role::other;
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

class HistoryReader {
public:
  HistoryReader(const std::string &text, const std::string &place)
      : table(text, place, [](const Heading &h) { return !h.words.empty() && role_of(h) != Role::other; }) {}

  LoadHistory read(const std::optional<std::string> &column) {
    if (column)
      return series(table.named(*column));
    for (const auto &[first, second] : {std::pair(Role::maximum, Role::minimum), std::pair(Role::range, Role::mean),
                                        std::pair(Role::amplitude, Role::mean), std::pair(Role::maximum, Role::ratio),
                                        std::pair(Role::maximum, Role::range), std::pair(Role::range, Role::ratio),
                                        std::pair(Role::amplitude, Role::ratio), std::pair(Role::load, Role::ratio)})
      if (!columns_of(first).empty() && !columns_of(second).empty())
        return cycles({first, second}, {one_of(first), one_of(second)}, count_column());
    for (const Role role : {Role::maximum, Role::minimum, Role::range, Role::amplitude})
      if (!columns_of(role).empty() && columns_of(Role::load).empty())
        throw table.error(fmt::format("{} alone does not fix a cycle. Give a maximum and a minimum, or a range and a "
                                      "mean; or if it is a series of factors, name it in 'History column'.",
                                      table.describe(columns_of(role)[0])));
    const std::optional<unsigned> load = series_column();
    return !load ? by_position() : count_column() ? counted_series(*load, *count_column()) : series(*load);
  }

private:
  std::vector<unsigned> columns_of(Role role) const {
    std::vector<unsigned> found = table.find([&](const Heading &heading) { return role_of(heading) == role; });
    found.erase(std::remove_if(found.begin(), found.end(), [&](unsigned c) { return !table.is_numeric(c); }),
                found.end());
    return found;
  }

  /// Of a maximum force and a maximum displacement, the force.
  unsigned one_of(Role role) const {
    std::vector<unsigned> all = columns_of(role), loads;
    std::copy_if(all.begin(), all.end(), std::back_inserter(loads),
                 [&](unsigned c) { return names_load(table.headings[c]); });
    return *table.only(loads.empty() ? all : loads, "meant", "Remove one.");
  }

  std::optional<unsigned> count_column() const {
    return table.only(columns_of(Role::count), "the count of cycles", "Remove one.");
  }

  std::optional<unsigned> series_column() const {
    const auto factors = table.find([](const Heading &heading) { return heading.key() == "factor"; });
    const std::vector<unsigned> loads = factors.empty() ? columns_of(Role::load) : factors;
    if (!loads.empty())
      return table.only(loads, "the load", choose);
    const std::vector<unsigned> rest = columns_of(Role::other);
    return rest.size() == table.headings.size() && rest.size() > 1 ? std::nullopt
                                                                   : table.only(rest, "the load", choose);
  }

  LoadHistory series(unsigned column) const {
    const NumberTable numbers = table.complete_numbers({column});
    LoadHistory history{rainflow(numbers.column(0)), {}, numbers.summary + ", a series of factors", numbers.column(0)};
    history.counts.assign(history.cycles.size(), 1);
    return history;
  }

  /// A valley and a peak on two rows, with their count on both.
  LoadHistory counted_series(unsigned load, unsigned count) const {
    const NumberTable numbers = table.complete_numbers({load, count});
    const std::vector<double> counts = numbers.column(1);
    if (is_counter(counts) || std::all_of(counts.begin(), counts.end(), [](double n) { return n == 1; }))
      return series(load);
    LoadHistory history{{}, {}, numbers.summary + ", a cycle in each two rows"};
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
    return history;
  }

  static LoadCycle cycle_from(const std::array<Role, 2> &roles, double a, double b) {
    if (roles[0] == Role::maximum || roles[0] == Role::load)
      return {roles[1] == Role::minimum ? b : roles[1] == Role::ratio ? a * b : a - b, a};
    const double range = roles[0] == Role::amplitude ? 2 * a : a;
    const double high = roles[1] == Role::mean ? b + range / 2 : range / (1 - b);
    return {high - range, high};
  }

  LoadHistory cycles(const std::array<Role, 2> &roles, std::vector<unsigned> columns,
                     std::optional<unsigned> count) const {
    const double factor =
        roles[1] == Role::ratio ? 1 : table.conversion_factor(columns[1], columns[0], "Give both in one unit.");
    const std::vector<unsigned> counters = columns_of(Role::cycle_number);
    if (count || counters.size() == 1)
      columns.push_back(count ? *count : counters[0]);
    const NumberTable numbers = table.complete_numbers(columns);
    LoadHistory history{{},
                        columns.size() == 3 ? numbers.column(2) : std::vector(numbers.rows.size(), 1.),
                        numbers.summary + ", a table of cycles"};
    // A test machine numbers its cycles, and may leave some out of its log.
    const bool may_number = columns.size() == 3 && table.has_header && rises(history.counts);
    if (may_number && (!count || (is_counter(history.counts) && table.headings[*count].key() != "count"))) {
      std::adjacent_difference(history.counts.begin(), history.counts.end(), history.counts.begin());
      history.counts[0] = 1;
      history.summary += ", which " + table.describe(columns[2]) + " numbers";
    } else if (!count && columns.size() == 3)
      throw table.error(table.describe(columns[2]) + " does not rise, so it does not number the cycles. If it is their "
                                                     "count, head it 'count'.");
    for (std::size_t r = 0; r < numbers.rows.size(); ++r) {
      const LoadCycle cycle = cycle_from(roles, numbers.rows[r][0], factor * numbers.rows[r][1]);
      if (!(cycle.low <= cycle.high) || !std::isfinite(cycle.high - cycle.low) || history.counts[r] < 0)
        throw table.error(numbers.lines[r], "the cycle's minimum is above its maximum, or its count is negative. "
                                            "Correct the row, or the headings.");
      history.cycles.push_back(cycle);
    }
    return history;
  }

  /// With no heading that says what a column is, the numbers must leave no doubt.
  LoadHistory by_position() const {
    std::vector<unsigned> columns;
    for (unsigned c = 0; c < table.headings.size(); ++c)
      if (table.is_numeric(c))
        columns.push_back(c);
    if (columns.size() == 1)
      return series(columns[0]);
    if (columns.size() == 2 || columns.size() == 3) {
      const NumberTable numbers = table.complete_numbers(columns);
      const bool counts_time = numbers.rows.size() > 1 && rises(numbers.column(0));
      const bool has_maxima = !table.has_header && std::all_of(numbers.rows.begin(), numbers.rows.end(),
                                                               [](const auto &row) { return row[0] > row[1]; });
      if (counts_time && !has_maxima && columns.size() == 2)
        return series(columns[1]);
      if (has_maxima && !counts_time)
        return cycles({Role::maximum, Role::minimum}, {columns[0], columns[1]},
                      columns.size() == 3 ? std::optional(columns[2]) : std::nullopt);
    }
    throw table.error(fmt::format("it is not clear which column is the load. {} {} Or choose a series with "
                                  "'History column'.",
                                  table.list_columns(), head_them));
  }

  const TextTable table;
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
      fmt::format("{}: {:.10g} cycles, with factors from {:g} to {:g}", read.summary, total, lowest, highest);
  return history;
}

LoadHistory from_afgrow(LoadHistory history, const std::string &place, const std::optional<std::string> &column) {
  if (column)
    throw InputError(place + ": an AFGROW spectrum has no columns to choose from. Remove 'History column'.");
  history.summary = fmt::format("{} levels of an AFGROW spectrum", history.cycles.size());
  return summed_up(history);
}

} // namespace

LoadHistory parse_load_history(const std::string &text, const std::string &place,
                               const std::optional<std::string> &column) {
  if (!is_afgrow_spectrum(text))
    return summed_up(HistoryReader(text, place).read(column));
  LoadHistory history;
  add_afgrow_levels(text, place, history);
  return from_afgrow(std::move(history), place, column);
}

LoadHistory read_load_history(const std::filesystem::path &path, const std::optional<std::string> &column) {
  if (fold(path.extension().string()) != ".sp3")
    return parse_load_history(read_text(path, limits::table_bytes), path.string(), column);
  LoadHistory history;
  for (const std::filesystem::path &file : afgrow_files(path))
    add_afgrow_levels(read_text(file, limits::table_bytes), file.string(), history);
  return from_afgrow(std::move(history), path.string(), column);
}

} // namespace fissura
