#include "output/report/charts.h"

#include "base/text.h"
#include "output/console.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// So many advances have their K in one chart.
constexpr double most_curves = 12;
/// Values under this share of those that the stresses and displacements lead to expect are round-off.
constexpr double round_off = 1e-6;

/// Its axes get their units by their names.
std::string figure(Chart chart, const Notation &notation) {
  chart.x_label = with_unit(chart.x_label, notation);
  chart.y_label = with_unit(chart.y_label, notation);
  return chart.figure();
}

using Rows = std::vector<const Row *>;

std::map<std::string, Rows> group(const Table &table, const std::vector<std::string> &columns) {
  std::map<std::string, Rows> groups;
  for (const Row &row : table.rows) {
    std::vector<std::string> parts;
    parts.reserve(columns.size());
    for (const std::string &column : columns)
      parts.push_back(column + " " + table.text(row, column));
    groups[join(parts)].push_back(&row);
  }
  return groups;
}

Series series_of(const Table &table, const Rows &rows, const std::string &x, const std::string &y,
                 const std::string &name) {
  Series series{name};
  for (const Row *row : rows) {
    series.points.push_back({table.number(*row, x), table.number(*row, y)});
    if (y[0] == 'K' && table.has("K_error"))
      series.errors.push_back(table.number(*row, "K_error"));
  }
  return series;
}

Series series_of(const Table &table, const std::string &x, const std::string &y) {
  return series_of(table, table.rows.empty() ? Rows() : group(table, {}).at(""), x, y, y);
}

void add_unless_round_off(Series series, double floor, Chart &chart) {
  if (std::any_of(series.points.begin(), series.points.end(), [&](const auto &p) { return std::abs(p[1]) > floor; }))
    chart.series.push_back(std::move(series));
}

double size_of(const Sketch &sketch) {
  Box box;
  for (const Sketch::Face &face : sketch.skin)
    box.extend(face.corners[0]);
  return sketch.skin.empty() ? 0 : box.diagonal();
}

std::string k_charts(const Table &table, const Sketch &sketch, const Notation &notation) {
  const double floor = round_off * sketch.stress_scale() * std::sqrt(size_of(sketch));
  Table shown{table.columns};
  std::copy_if(table.rows.begin(), table.rows.end(), std::back_inserter(shown.rows),
               [&](const Row &row) { return table.number(row, "step") == sketch.step; });
  const std::string state = shown.rows.empty() ? "at the last step" : sketch.state;
  shown = shown.rows.empty() ? last_step(table) : shown;
  std::string html;
  for (const auto &[front, rows] : group(shown, {"crack", "front"})) {
    Chart chart{fmt::format("K along the front {}: {}", state, front), "arc length s", "K"};
    for (const char *mode : {"K1", "K2", "K3"})
      add_unless_round_off(series_of(shown, rows, "s", mode, mode), floor, chart);
    if (notation.dim == 2)
      continue;
    html += figure(chart, notation);
    if (Series errors = series_of(shown, rows, "s", "K_error", ""); !chart.series.empty()) {
      errors.errors.clear();
      html += figure({"The estimated error of K along that front", "arc length s", "K_error", {errors}}, notation);
    }
  }
  for (const auto &[front, rows] : group(table, {"crack", "front"})) {
    std::map<double, const Row *> strongest;
    for (const Row *row : rows)
      if (const Row *&best = strongest[table.number(*row, "step")];
          best == nullptr || table.number(*row, "G") > table.number(*best, "G"))
        best = row;
    Rows history;
    for (const auto &entry : strongest)
      history.push_back(entry.second);
    Chart chart{"K by step, where G is largest: " + front, "step", "K"};
    for (const char *mode : {"K1", "K2", "K3"})
      add_unless_round_off(series_of(table, history, "step", mode, mode), floor, chart);
    html += figure(chart, notation);
  }
  return html;
}

std::string lip_charts(const Table &last, const Sketch &sketch, const Notation &notation) {
  double displacement = 0;
  for (const Sketch::Face &face : sketch.skin)
    displacement = std::max(displacement, face.displacements[0].norm());
  std::string html;
  for (const auto &[crack, rows] : group(last, {"crack"})) {
    Box box;
    for (const Row *row : rows)
      box.extend(vec(last.number(*row, "x"), last.number(*row, "y"), last.number(*row, "z")));
    const std::string along(1, "xyz"[box.longest_axis()]);
    for (const std::string quantity : {"pressure", "opening", "slip"}) {
      if (!last.has(quantity))
        continue;
      Chart chart{fmt::format("Lip {} at the last step: {}", quantity, crack), along, quantity};
      Series series = series_of(last, rows, along, quantity, quantity);
      series.joined = false;
      // Lips in contact keep a gap of a thousandth of the displacement between their multipliers.
      add_unless_round_off(series, quantity == "pressure" ? round_off * sketch.stress_scale() : 1e-3 * displacement,
                           chart);
      html += figure(chart, notation);
    }
  }
  return html;
}

/// The factor on all loads at which K is the toughness.
Series strength_of(Series k, double toughness) {
  for (auto &point : k.points)
    point[1] = toughness / point[1];
  return k;
}

std::string growth_charts(const Tables &tables, std::optional<double> toughness, const Notation &notation) {
  const Table &growth = tables.at("growth");
  if (growth.rows.empty())
    return "";
  // Sizes are those of the first advance, and so far as each front has gone since.
  std::map<std::string, double> first_sizes;
  if (const auto cases = tables.find("load_cases"); cases != tables.end() && cases->second.has("crack_size"))
    for (const Row &row : cases->second.rows)
      if (const double size = cases->second.number(row, "crack_size"); size > 0)
        first_sizes.emplace(cases->second.text(row, "crack"), size);
  const std::string size = first_sizes.empty() ? "extension" : "size";
  Chart sizes{first_sizes.empty()
                  ? "Extension against cycles"
                  : "Size against cycles: the first depth or half-width, plus the leading point's growth",
              "cycles", size};
  Chart k{"K at the leading point", size, "K"},
      rates{"Growth rate against the range of K", "effective range of K", "da/dN"};
  rates.logarithmic = true;
  std::map<double, std::array<double, 2>> worst;
  for (const auto &[front, rows] : group(growth, {"crack", "front"})) {
    const double first = first_sizes[growth.text(*rows[0], "crack")];
    const auto against_size = [&, &rows = rows](const std::string &column, const std::string &name) {
      Series series = series_of(growth, rows, "extension", column, name);
      for (auto &point : series.points)
        point[0] += first;
      return series;
    };
    Series &life = sizes.series.emplace_back(against_size("cycles", front));
    for (auto &point : life.points)
      std::swap(point[0], point[1]);
    const Series &peak = k.series.emplace_back(against_size("K_max", front));
    for (std::size_t r = 0; r < rows.size(); ++r) {
      std::array<double, 2> &own = worst[growth.number(*rows[r], "advance")];
      own = {std::max(own[0], peak.points[r][0]), std::max(own[1], peak.points[r][1])};
    }
    Series opening = against_size("K_open", "K_open");
    opening.is_companion = opening.is_dashed = true;
    add_unless_round_off(opening, 0, k);
    rates.series.push_back(series_of(growth, rows, "delta_K_eff", "rate", front));
  }
  if (std::any_of(k.series.begin(), k.series.end(), std::mem_fn(&Series::is_dashed)))
    k.title += ": at the peak, and where it opens (dashed)";
  const bool is_fatigue = growth.number(growth.rows.back(), "cycles") > 0;
  Chart strength{"Residual strength: the factor on all loads at which K reaches the toughness", size, "factor"};
  if (toughness) {
    Series largest;
    for (const auto &entry : worst)
      largest.points.push_back(entry.second);
    strength.series.push_back(strength_of(largest, *toughness));
  }
  return (is_fatigue ? figure(sizes, notation) : "") + figure(strength, notation) + figure(k, notation) +
         (is_fatigue ? figure(rates, notation) : "");
}

std::string beach_marks(const Body &body, const Sketch &sketch, const std::vector<DrawnFront> &fronts,
                        const Notation &notation) {
  const auto [plane, along] = plane_of(sketch, fronts);
  Vec across = cross(plane.normal, along);
  across *= across[0] + across[1] + across[2] < 0 ? -1 : 1;
  const auto name = [](const Vec &v) {
    return v == axis(0) ? "x" : v == axis(1) ? "y" : v == axis(2) ? "z" : "in the crack's plane";
  };
  const auto flat = [&, &along = along](const Vec &x) { return std::array{x * along, x * across}; };
  const bool has_cycles = fronts.back().cycles > 0;
  Chart chart{has_cycles
                  ? fmt::format("Beach marks: the fronts in their plane, from blue at first to red after {:.6g} cycles",
                                fronts.back().cycles)
                  : "Beach marks: the fronts in their plane, from blue at first to red at last",
              name(along), name(across)};
  chart.equal_scales = true;
  Series &section = chart.series.emplace_back();
  section.colour = "#222222";
  section.is_backdrop = true;
  for (const auto &[from, to] : body_section(body, plane))
    section.points.insert(section.points.end(), {flat(from), flat(to), {std::nan(""), 0}});
  for (const DrawnFront &front : fronts) {
    Series &mark = chart.series.emplace_back();
    mark.colour = colour_of(has_cycles ? front.cycles / fronts.back().cycles : front.step / fronts.back().step);
    for (std::size_t i = 0; i < front.points.size() + (front.is_closed ? 1 : 0); ++i)
      mark.points.push_back(flat(front.points[i % front.points.size()]));
  }
  return figure(chart, notation);
}

} // namespace

Table last_step(const Table &table) {
  Table last{table.columns};
  std::copy_if(table.rows.begin(), table.rows.end(), std::back_inserter(last.rows), [&](const Row &row) {
    return !(table.has("step") || table.has("cycle") || (table.has("advance") && table.has("s"))) ||
           row[0] == table.rows.back()[0];
  });
  return last;
}

std::string life_charts(const Tables &tables, std::optional<double> toughness, const Notation &notation) {
  const auto find = [&](const std::string &name, const std::string &column) -> const Table * {
    const auto table = tables.find(name);
    return table != tables.end() && table->second.has(column) ? &table->second : nullptr;
  };
  std::string html = find("growth", "delta_K_eff") != nullptr ? growth_charts(tables, toughness, notation) : "";
  if (const Table *delays = find("retardation", "rate")) {
    Chart chart{"The growth rate between the solves, with the cycles in their order", "extension", "da/dN"};
    for (const auto &[front, rows] : group(*delays, {"crack", "front"}))
      chart.series.push_back(series_of(*delays, rows, "extension", "rate", front));
    chart.logarithmic_y = true;
    html += figure(chart, notation);
  }
  if (const Table *curve = find("curve", "size"))
    html += figure(Chart{"Size against cycles", "cycles", "size", {series_of(*curve, "cycles", "size")}}, notation);
  if (const Table *strength = find("strength", "load_factor"))
    html += figure(Chart{"Residual strength: the factor on the cyclic loads at which K reaches the toughness",
                         "size",
                         "factor",
                         {series_of(*strength, "size", "load_factor")}},
                   notation);
  if (const Table *scatter = find("scatter", "probability"))
    html += figure(Chart{"The share of lives that have ended",
                         "cycles",
                         "probability",
                         {series_of(*scatter, "cycles", "probability")},
                         true},
                   notation);
  return html;
}

std::string front_charts(const Body &body, const Sketch &sketch, const std::vector<DrawnFront> &fronts,
                         const Notation &notation) {
  if (fronts.empty() || fronts.back().step == fronts[0].step || notation.dim == 2)
    return "";
  const double last = fronts.back().step, stride = std::ceil((last + 1) / most_curves);
  std::map<std::string, Chart> charts;
  for (const DrawnFront &front : fronts)
    if (std::fmod(front.step, stride) == 0 || front.step == last) {
      Chart &chart = charts
                         .emplace(front.name,
                                  Chart{"K_max along " + front.name + ", from blue at first to red at the last advance",
                                        "share of the front's length", "K"})
                         .first->second;
      Series &series = chart.series.emplace_back();
      series.colour = colour_of(front.step / last);
      for (std::size_t i = 0; i < front.points.size(); ++i)
        series.points.push_back({front.abscissae[i] / front.abscissae.back(), front.k[i]});
    }
  std::string html = beach_marks(body, sketch, fronts, notation);
  for (const auto &entry : charts)
    html += figure(entry.second, notation);
  return html;
}

std::string table_charts(const Table &table, const Sketch &sketch, const Notation &notation) {
  std::string html = table.has("G_irwin") && table.has("s") ? k_charts(table, sketch, notation) : "";
  if (table.has("point") && table.has("syy") && table.has("eyy"))
    for (const auto &[point, rows] : group(table, {"point"}))
      html +=
          figure(Chart{"Stress against strain at " + point, "eyy", "syy", {series_of(table, rows, "eyy", "syy", "")}},
                 notation);
  if (table.has("opening") && table.has("pressure"))
    html += lip_charts(last_step(table), sketch, notation);
  if (table.has("frequency"))
    html += figure(Chart{"Natural frequencies", "mode", "Hz", {series_of(table, "mode", "frequency")}}, notation);
  return html;
}

std::string law_chart(std::vector<Series> series, const Notation &notation) {
  return figure(
      {"Growth data: the table's points, and the curves in use", "range of K", "da/dN", std::move(series), true},
      notation);
}

} // namespace fissura
