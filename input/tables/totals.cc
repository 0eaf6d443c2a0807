#include "input/tables/text_table.h"

#include "base/text.h"

#include <algorithm>
#include <cmath>

namespace fissura {
namespace {

/// The rows may have been rounded to four digits after they were summed up.
constexpr double rounding = 5e-4;

/// "Total reverse thrust" is a name.
bool is_of_total(const std::string &word) {
  return Heading(word).has_word(
      "total totals sum summe gesamt somme \u03A3 \u2211 grand of all number count counts cycles zyklen per block");
}

/// Half a unit in the last place that is written.
double precision_of(std::string_view field) {
  const std::size_t exponent = std::min(field.find_first_of("eEdD"), field.size()), mark = field.find_last_of(".,");
  const std::size_t end = field.substr(0, exponent).find_last_of("0123456789");
  const double decimals = mark < end ? static_cast<double>(end - mark) : 0;
  return 0.5 * std::pow(10, parse_number(field.substr(std::min(exponent + 1, field.size()))).value_or(0) - decimals);
}

} // namespace

std::optional<Statistic> statistic_named(std::string_view label) {
  const Heading heading(label);
  if (heading.words.empty() || heading.words.size() > 4 || label.find_first_of("0123456789") != std::string_view::npos)
    return {};
  if (heading.has_word("total totals sum summe gesamt somme \u03A3 \u2211") &&
      std::all_of(heading.words.begin(), heading.words.end(), is_of_total))
    return Statistic::sum;
  for (const auto &[statistic, keys] :
       {std::pair(Statistic::mean, "mean average avg mittelwert moyenne"),
        std::pair(Statistic::maximum, "max maximum maxi maximumvalues maximumabsolutevalues"),
        std::pair(Statistic::minimum, "min minimum mini minimumvalues"), std::pair(Statistic::count, "count rows"),
        std::pair(Statistic::deviation, "std stdev stddev standarddeviation")})
    if (heading.is(keys))
      return statistic;
  return {};
}

bool is_statistic(Statistic statistic, const std::vector<double> &values, double value, std::string_view field) {
  if (values.empty())
    return false;
  const auto n = static_cast<double>(values.size());
  double sum = 0, size = 0, squares = 0;
  for (const double own : values) {
    sum += own;
    size += std::abs(own);
  }
  for (const double own : values)
    squares += (own - sum / n) * (own - sum / n);
  // A figure that is rounded to one digit would fit nearly anything.
  const auto fits = [&](double exact, double scale) {
    return std::abs(value - exact) <= rounding * scale + std::min(precision_of(field), 100 * rounding * scale);
  };
  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  switch (statistic) {
  case Statistic::sum:
    return fits(sum, size);
  case Statistic::mean:
    return fits(sum / n, size / n);
  case Statistic::maximum:
    return fits(*highest, std::abs(*highest));
  case Statistic::minimum:
    return fits(*lowest, std::abs(*lowest));
  case Statistic::count:
    return value == n;
  default:
    return fits(std::sqrt(squares / n), size / n) || fits(std::sqrt(squares / std::max(n - 1, 1.)), size / n);
  }
}

} // namespace fissura
