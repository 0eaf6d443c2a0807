#include "input/tables/claims.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

#include <cmath>

namespace fissura {
namespace {

/// For each row, its instant. Only their order counts.
using Times = std::vector<double>;

std::vector<unsigned> sorted_by(const Times &times) {
  std::vector<unsigned> order = indices(times.size());
  std::stable_sort(order.begin(), order.end(), [&](unsigned a, unsigned b) { return times[a] < times[b]; });
  return order;
}

bool has_ties(Times times) {
  std::sort(times.begin(), times.end());
  return std::adjacent_find(times.begin(), times.end()) != times.end();
}

/// The seconds of a date, of a clock's time or of both. A date may have its year first or last; nothing if it is none.
std::optional<double> instant_of(const std::string &text, bool has_day_first) {
  std::vector<double> date, clock;
  for (std::size_t start = text.find_first_of("0123456789"), end = 0; start != std::string::npos;
       start = text.find_first_of("0123456789", end)) {
    end = std::min(text.find_first_not_of(clock.empty() ? "0123456789" : "0123456789.", start), text.size());
    const bool is_of_clock = !clock.empty() || text.substr(end, 1) == ":";
    (is_of_clock ? clock : date).push_back(parse_number(text.substr(start, end - start)).value_or(0));
  }
  // ISO 8601's offset from UTC.
  const std::size_t zone = text.find_first_of("+-", std::min(text.find(':'), text.size()));
  double offset = 0;
  if (zone != std::string::npos && clock.size() > 2) {
    const std::string hours = text.substr(zone, 3), minutes = text.substr(text.size() - 2);
    offset = 60 * parse_number(hours).value_or(0) +
             (text.size() > zone + 3 ? parse_number(hours[0] + minutes).value_or(0) : 0);
    clock.resize(std::count(text.begin(), text.begin() + static_cast<long>(zone), ':') + 1);
  }
  if ((!date.empty() && date.size() != 3) || (date.empty() && clock.empty()))
    return {};
  clock.resize(3);
  if (const std::string folded = fold(text);
      folded.find("am") != std::string::npos || folded.find("pm") != std::string::npos)
    clock[0] = std::fmod(clock[0], 12) + (folded.find("pm") != std::string::npos ? 12 : 0);
  date.resize(3);
  constexpr double last_day = 31, last_month = 12;
  if (date[0] <= last_day)
    date = {date[2], date[has_day_first ? 1 : 0], date[has_day_first ? 0 : 1]};
  if (date[1] > last_month)
    return {};
  const double days = (std::fmod(date[0], 100) * last_month + date[1]) * last_day + date[2];
  return ((days * 24 + clock[0]) * 60 + clock[1] - offset) * 60 + clock[2];
}

/// Each way to read the dates that fits all of them.
std::vector<Times> readings_of_dates(const TextTable &table, const std::vector<unsigned> &columns) {
  std::vector<std::string> texts(table.n_rows());
  for (const unsigned c : columns) {
    const std::vector<std::string> own = table.texts(c);
    for (std::size_t r = 0; r < own.size(); ++r)
      texts[r] = own[r].find(':') != std::string::npos ? texts[r] + " " + own[r] : own[r] + " " + texts[r];
  }
  std::vector<Times> readings;
  for (const bool has_day_first : {true, false}) {
    Times times;
    for (const std::string &text : texts)
      if (const std::optional<double> instant = instant_of(text, has_day_first))
        times.push_back(*instant);
    if (times.size() == texts.size())
      readings.push_back(std::move(times));
  }
  return readings;
}

/// Whether each block has a clock of its own, which starts again.
bool restarts_in_blocks(const TextTable &table, const Times &times) {
  bool overlap = false;
  for (const TextTable::Block &block : table.blocks) {
    if (!std::is_sorted(times.data() + block.first_row, times.data() + block.end_row))
      return false;
    overlap = overlap || (block.first_row > 0 && times[block.first_row] <= times[table.blocks[0].end_row - 1] &&
                          times[block.end_row - 1] >= times[0]);
  }
  return overlap;
}

/// Where each flight of a column such as "Flight" has a clock of its own: the rows by flight, and then by time.
std::optional<std::vector<unsigned>> by_flights(const Claims &claims, const Times &times) {
  const TextTable &table = claims.table;
  for (const unsigned c : table.find(
           [](const Heading &h) { return h.has_word("flight block segment run test mission phase day trip lap"); })) {
    if (claims.is_taken(c) || claims.is_ignored(c))
      continue;
    std::map<std::string, double> places;
    Times flights;
    for (const std::string &name : table.texts(c))
      flights.push_back(places.emplace(name, parse_number(name).value_or(places.size())).first->second);
    std::vector<unsigned> order = sorted_by(times);
    const auto is_earlier = [&](unsigned a, unsigned b) { return flights[a] < flights[b]; };
    std::size_t n_changes = 0;
    for (std::size_t i = 1; i < order.size(); ++i)
      n_changes += flights[order[i]] != flights[order[i - 1]] ? 1 : 0;
    if (n_changes < places.size()) // one clock runs through them all
      continue;
    std::stable_sort(order.begin(), order.end(), is_earlier);
    return order;
  }
  return {};
}

/// A column of distinct whole numbers, such as "step".
std::optional<unsigned> numbering(const Claims &claims) {
  const TextTable &table = claims.table;
  for (const unsigned c :
       table.find([](const Heading &h) { return h.is("step index idx point i no nr seq sequence order sample"); }))
    if (claims.is_open(c) && table.is_numeric(c) && !claims.is_chosen(c)) {
      const Times values = table.numbers({c}).column(0);
      if (std::all_of(values.begin(), values.end(), [](double v) { return v == std::floor(v); }) && !has_ties(values))
        return c;
    }
  return {};
}

} // namespace

bool names_time(const Heading &heading) {
  return (heading.has_word("time zeit temps date datetime timestamp datum inst") || heading.is("t") ||
          heading.has_unit_of(dimensions::time)) &&
         !heading.has_word("duration dauer hold dwell period dt delta") &&
         !heading.has_unit_of(dimensions::temperature);
}

std::vector<unsigned> order_in_time(Claims &claims) {
  const TextTable &table = claims.table;
  std::vector<unsigned> of_numbers, of_dates;
  for (const unsigned c : claims.candidates("time"))
    if (!claims.is_taken(c))
      (table.is_numeric(c) ? of_numbers : of_dates).push_back(c);
  if (const auto counter = of_numbers.empty() && of_dates.empty() ? numbering(claims) : std::nullopt)
    of_numbers = {*counter};
  std::vector<Times> readings =
      of_numbers.empty() && !of_dates.empty() ? readings_of_dates(table, of_dates) : std::vector<Times>();
  // A test machine has several clocks. The one that never starts again is enough.
  for (const unsigned c : of_numbers)
    readings.push_back(table.complete_numbers({c}).column(0));
  const std::vector<unsigned> &columns = of_numbers.empty() ? of_dates : of_numbers;
  if (columns.empty())
    return indices(table.n_rows());
  for (const unsigned c : columns)
    claims.take(c, "time");
  const std::string remedy = "To take the rows as they stand, " + claims.how_to_ignore(columns[0]) + ".";
  if (readings.empty())
    throw table.error(fmt::format("{} holds neither numbers nor dates such as 2024-12-31 23:59. {}",
                                  table.describe(columns[0]), remedy));
  for (const Times &times : readings)
    if (std::is_sorted(times.begin(), times.end()) || (has_ties(times) && restarts_in_blocks(table, times)))
      return indices(table.n_rows());
  const Times &times = readings[0];
  if (const auto order = by_flights(claims, times)) {
    claims.note("its time starts again, so the rows are taken flight by flight");
    return *order;
  }
  const std::vector<unsigned> order = sorted_by(times);
  constexpr double day = 86400; // a clock without a date may have passed midnight
  // Blocks whose times interleave may share one clock, or follow one another.
  if (has_ties(times) || restarts_in_blocks(table, times) || sorted_by(readings.back()) != order ||
      (of_numbers.empty() && times[order.back()] < day))
    throw table.error(
        table.line_of(std::is_sorted_until(times.begin(), times.end()) - times.begin()),
        fmt::format("{} falls here, and does not put the rows into one order. Sort them, with a time that "
                    "runs on. {}",
                    table.describe(columns[0]), remedy));
  claims.note("the rows are put in the order of " + table.describe(columns[0]));
  return order;
}

} // namespace fissura
