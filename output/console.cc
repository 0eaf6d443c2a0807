#include "output/console.h"

#include <fmt/format.h>

#include <algorithm>

namespace fissura {
namespace {

using FrontRows = std::map<std::pair<std::string, double>, std::vector<const Row *>>;

FrontRows rows_by_front(const Table &table, double step) {
  FrontRows fronts;
  for (const Row &row : table.rows)
    if (table.number(row, "step") == step)
      fronts[{table.text(row, "crack"), table.number(row, "front")}].push_back(&row);
  return fronts;
}

} // namespace

Table without_round_off(Table table) {
  struct Kind {
    std::vector<std::string> columns;
    double share, least = 0;
  };
  // The rules at a front leave more noise in K than the solver does. An angle is in degrees.
  static const std::vector<Kind> kinds{
      {{"x", "y", "z"}, 1e-6},
      {{"K1", "K2", "K3", "K1_min", "K1_max", "K2_min", "K2_max", "K3_min", "K3_max"}, 1e-4},
      {{"ux", "uy", "uz"}, 1e-7},
      {{"sxx", "syy", "szz", "sxy", "syz", "sxz"}, 1e-7},
      {{"fx", "fy", "fz"}, 1e-7},
      {{"opening", "slip"}, 1e-7},
      {{"pressure", "shear"}, 1e-7},
      {{"angle"}, 0, 2e-4 * 180 / 3.14}};
  for (const Kind &kind : kinds) {
    std::vector<double *> values;
    for (const std::string &column : kind.columns)
      for (std::size_t r = 0, c = table.position(column); c < table.columns.size() && r < table.rows.size(); ++r)
        if (double *value = std::get_if<double>(&table.rows[r][c]))
          values.push_back(value);
    double floor = kind.least;
    for (const double *value : values)
      floor = std::max(floor, kind.share * std::abs(*value));
    for (double *value : values)
      *value = std::abs(*value) < floor ? 0 : *value;
  }
  return table;
}

double to_supported_digits(double value, double error) {
  if (!(error > 0 && std::isfinite(error)))
    return value;
  const double last_digit = std::pow(10., std::floor(std::log10(error)) - 1);
  return std::round(value / last_digit) * last_digit + 0.;
}

Table to_supported_digits(Table table) {
  static const std::map<std::string, std::vector<std::string>> by_error{
      {"K_error", {"K1", "K2", "K3", "K_max", "K_min", "K_open", "delta_K_eff", "K_error"}},
      {"G_error", {"G", "G_irwin", "G_error"}}};
  for (const auto &[error, columns] : by_error)
    for (const std::string &column : columns)
      for (std::size_t r = 0; table.has(error) && table.has(column) && r < table.rows.size(); ++r)
        if (double *value = std::get_if<double>(&table.rows[r][table.position(column)]))
          *value = to_supported_digits(*value, table.number(table.rows[r], error));
  return table;
}

std::vector<std::string> console_table(const std::string &name, const Table &given, const Notation &notation,
                                       bool in_full) {
  std::vector<std::string> lines;
  if (!given.has("G_irwin") || given.rows.empty())
    return lines;
  const Table step = without_round_off(given);
  const std::vector<std::string> columns =
      notation.dim == 2 ? std::vector<std::string>{"x", "y", "K1", "K2", "K_error", "G", "G_error", "T", "angle"}
                        : std::vector<std::string>{"x", "y", "z", "K1", "K2", "K3", "K_error", "G", "G_error", "angle"};
  for (const auto &[front, rows] : rows_by_front(step, step.number(step.rows[0], "step"))) {
    lines.push_back(fmt::format("  {}: crack {}, front {}", name, front.first, front.second));
    if (!in_full) {
      const Row &top = **std::max_element(rows.begin(), rows.end(), [&](const Row *a, const Row *b) {
        return step.number(*a, "G") < step.number(*b, "G");
      });
      lines.back() +=
          fmt::format(": K1 = {:.6g}, K2 = {:.3g}{}, G = {:.6g}{}", step.number(top, "K1"), step.number(top, "K2"),
                      after_number("K", notation), step.number(top, "G"), after_number("G", notation));
      continue;
    }
    lines.push_back(fmt::format("  {:>12}", fmt::join(columns, " ")));
    if (notation.units) {
      std::string &line = lines.emplace_back(" ");
      for (const std::string &column : columns)
        line += fmt::format(" {:>12}", column == "angle" ? "degrees" : unit_of(column, notation));
    }
    const std::size_t n_shown = std::min<std::size_t>(rows.size(), 9);
    for (std::size_t i = 0; i < n_shown; ++i) {
      std::string &line = lines.emplace_back(" ");
      for (const std::string &column : columns) {
        const double value = step.number(*rows[n_shown == 1 ? 0 : i * (rows.size() - 1) / (n_shown - 1)], column) + 0.;
        const int digits = column == "K_error" || column == "G_error" ? 2 : 6;
        line += std::isnan(value) ? fmt::format(" {:>12}", "-") : fmt::format(" {:>12.{}g}", value, digits);
      }
    }
    if (n_shown < rows.size())
      lines.push_back(fmt::format("  ({} of {} points)", n_shown, rows.size()));
  }
  return lines;
}

std::optional<double> disagreement(const Table &energy, const Table &jump, unsigned step) {
  std::optional<double> largest;
  if (!energy.has("G_irwin") || !jump.has("K1_min"))
    return largest;
  FrontRows by_jump = rows_by_front(jump, step);
  for (const auto &[front, rows] : rows_by_front(energy, step)) {
    double size = 0;
    for (const Row *row : rows)
      size =
          std::max(size, std::hypot(energy.number(*row, "K1"), energy.number(*row, "K2"), energy.number(*row, "K3")));
    for (const Row *row : by_jump[front]) {
      if (jump.number(*row, "method") != 1 || size == 0)
        continue;
      const double s = jump.number(*row, "s");
      const auto after =
          std::find_if(rows.begin(), rows.end() - 1, [&](const Row *r) { return energy.number(*r, "s") >= s; });
      const Row &b = **after, &a = after == rows.begin() ? b : **(after - 1);
      const double t =
          &a == &b ? 0 : std::min((s - energy.number(a, "s")) / (energy.number(b, "s") - energy.number(a, "s")), 1.);
      for (const std::string mode : {"K1", "K2", "K3"})
        for (const char *bound : {"_min", "_max"})
          largest =
              std::max(largest.value_or(0), std::abs(jump.number(*row, mode + bound) -
                                                     (1 - t) * energy.number(a, mode) - t * energy.number(b, mode)) /
                                                size);
    }
  }
  return largest;
}

} // namespace fissura
