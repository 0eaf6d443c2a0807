#include "simulator/growth/growth_tables.h"

#include "base/text.h"
#include "simulator/growth/load_case_table.h"

#include <fmt/format.h>

namespace fissura {
std::vector<std::string> GrowthRows::growth_columns() {
  return {"advance",   "cycles", "crack",        "front",    "x",           "y",    "z",
          "extension", "K_max",  "K_min",        "K_open",   "delta_K_eff", "rate", "U",
          "load",      "blocks", "K_open_error", "ligament", "K_error"};
}

std::vector<std::string> GrowthRows::front_columns() {
  return {"advance", "cycles", "crack", "front", "s", "x", "y", "z", "K_max", "K_min", "K_open", "rate", "K_error"};
}

std::vector<std::string> GrowthRows::size_columns() {
  std::vector<std::string> columns{"advance", "cycles", "crack", "front"};
  columns.insert(columns.end(), GaugeSizes::names.begin(), GaugeSizes::names.end());
  return columns;
}

std::vector<std::string> retardation_columns() {
  return {"advance", "cycles", "crack", "front", "extension", "K_max", "K_open", "rate"};
}

std::vector<Row> retardation_rows(const Model &model, const GrowthState &start,
                                  const std::vector<Trajectory::Sample> &samples) {
  std::vector<Row> rows;
  for (std::size_t f = 0, first = 0; f < start.fronts.size(); first += start.fronts[f++].stations.size()) {
    const GrowingFront &front = start.fronts[f];
    const double *last = &samples.back().advances[first];
    const std::size_t i = first + (std::max_element(last, last + front.stations.size()) - last);
    for (std::size_t s = 1; s < samples.size(); ++s) {
      const Trajectory::Sample &now = samples[s], &before = samples[s - 1];
      rows.push_back({static_cast<double>(start.advance), start.cycles + now.cycles, model.cracks[front.crack].name,
                      static_cast<double>(front.number), front.extension + now.advances[i], now.k_max[i],
                      now.k_open[i] > -infinity ? now.k_open[i] : std::nan(""),
                      (now.advances[i] - before.advances[i]) / (now.cycles - before.cycles)});
    }
  }
  return rows;
}

GrowthRows::GrowthRows(const Model &model, const Heading &heading, const std::vector<GrowingFront> &fronts,
                       const std::function<Drive(const PointCycle &)> &drive) {
  const bool counts_cycles = !std::isnan(heading.blocks);
  double largest = -1;
  for (const GrowingFront &front : fronts) {
    const std::string &name = model.cracks[front.crack].name;
    const Row start{static_cast<double>(heading.advance), heading.cycles, name, static_cast<double>(front.number)};
    Row &lengths = sizes.emplace_back(start);
    lengths.insert(lengths.end(), front.gauge.values.begin(), front.gauge.values.end());
    const Station *lead = nullptr;
    Drive fastest{};
    for (const Station &station : front.stations) {
      Drive own = drive(station.cycle);
      own.rate *= own.rate < infinity ? station.memory.slowing : 1;
      if (station.memory.k_open > -infinity) {
        own.k_open = std::min(std::max(station.memory.k_open, own.k_min), station.cycle.k_max);
        own.range = station.cycle.k_max - own.k_open;
      }
      Row &row = points.emplace_back(start);
      row.insert(row.end(),
                 {station.s, station.point[0], station.point[1], station.point[2], station.cycle.k_max, own.k_min,
                  station.own_opening > -infinity ? station.own_opening * station.cycle.k_max : own.k_open,
                  counts_cycles ? own.rate : std::nan(""), station.k_uncertainty * station.cycle.k_max});
      // A tie must not depend on round-off.
      if (lead == nullptr || own.rate > (1 + 1e-5) * fastest.rate ||
          (fastest.rate == 0 && station.cycle.k_max > (1 + 1e-5) * lead->cycle.k_max)) {
        lead = &station;
        fastest = own;
      }
    }
    if (lead == nullptr)
      continue;
    const double k_max = lead->cycle.k_max;
    Row &row = growth.emplace_back(start);
    row.insert(row.end(), {lead->point[0], lead->point[1], lead->point[2], front.extension, k_max, fastest.k_min,
                           fastest.k_open, fastest.range, counts_cycles ? fastest.rate : std::nan(""),
                           k_max > fastest.k_min ? fastest.range / (k_max - fastest.k_min) : std::nan(""), heading.load,
                           heading.blocks, lead->opening_error * k_max,
                           front.ligament < infinity ? front.ligament : std::nan(""), lead->k_uncertainty * k_max});
    if (k_max < (1 + 1e-5) * largest)
      continue;
    largest = k_max;
    lead_text = fmt::format(
        "K = {:.6g}{} at {}{}{}{}", k_max, after_number("K", model.notation()), to_text(lead->point, model.scope.dim),
        after_number("x", model.notation()), model.cracks.size() > 1 ? " on crack " + name : "",
        lead->cycle.computed_opening() && k_max > 0 ? fmt::format(", opening at {:.3f} of it", fastest.k_open / k_max)
                                                    : "");
  }
}

bool may_write(const Model &model, const std::string &table) {
  return std::none_of(model.blocks.begin(), model.blocks.end(), [&](const Parameters &parameters) {
    return parameters.block.kind == "Postprocess" && fold(parameters.block.name) == table;
  });
}

void record_advance(const Model &model, const GrowthRules &rules, const GrowthState &state, const Peak &peak,
                    const Wake *wake, std::map<std::string, std::vector<Row>> more, Results &results,
                    Journal &journal) {
  const GrowthRows rows(model,
                        {state.advance, state.cycles,
                         rules.counts_cycles ? state.cycles / rules.cycles_per_block : std::nan(""), peak.factor},
                        state.fronts, rules.drive);
  const unsigned last = rules.limits.last_advance(), total = last < GrowthLimits::most_advances ? last + 1 : 0;
  journal.say(fmt::format("Advance {}{}: {}{}{}", state.advance, total > 0 ? fmt::format(" of {}", last) : "",
                          rows.lead_text, rules.counts_cycles ? fmt::format(", after {:.6g} cycles", state.cycles) : "",
                          journal.time_left(state.advance + 1, total)));
  more["growth"] = rows.growth;
  if (may_write_fronts(model))
    more["fronts"] = rows.points;
  if (may_write(model, "sizes"))
    more["sizes"] = rows.sizes;
  if (rules.counts_cycles && may_write(model, "load_cases"))
    more["load_cases"] = load_case_rows(model, peak.cases, state.fronts, state.advance);

  const CrackSet &set = peak.discretization.cracks;
  const bool is_last = state.end || state.advance == rules.limits.last_advance() || rules.limits.reached(state);
  // The part may turn out to be severed next, so a state with a front near a surface is drawn as if it were the last.
  bool may_be_last = rules.is_sized_by_error() && state.advance == 0;
  for (unsigned f = 0; f < set.fronts.size(); ++f) {
    may_be_last = may_be_last || set.fronts[f].clearance.min() < 2 * state.increment;
    for (const Station &station : state.fronts[f].stations)
      may_be_last = may_be_last || (rules.is_sized_by_error() && station.ligament < state.fronts[f].size);
  }
  const std::optional<SolvedState> plastic = wake != nullptr ? std::optional(wake->solution(set)) : std::nullopt;
  const Solution elastic(model, *peak.solution), shown(model, plastic ? *plastic : *peak.solution);
  results.tabulate(shown, state.advance, state.advance, is_last, &elastic);
  results.draw(shown, state.advance, state.advance, is_last || may_be_last);
  for (const auto &[table, added] : more)
    results.append(table, added);
  if (may_write_fronts(model))
    results.draw_whole("fronts.vtu", [&] { return draw_fronts(results.tables.at("fronts")); });
}

VtuGrid draw_fronts(const Table &table) {
  VtuGrid grid;
  for (const char *column : {"advance", "cycles", "K_max", "K_min", "K_open", "rate"})
    grid.point_data.push_back({column, 1});
  std::int32_t first = 0;
  for (std::size_t r = 0; r < table.rows.size(); ++r) {
    const Row &row = table.rows[r];
    grid.connectivity.push_back(static_cast<std::int32_t>(r));
    grid.points.push_back(vec(table.number(row, "x"), table.number(row, "y"), table.number(row, "z")));
    for (VtuGrid::Array &array : grid.point_data)
      array.values.push_back(static_cast<float>(table.number(row, array.name)));
    if (r + 1 < table.rows.size() && table.number(table.rows[r + 1], "s") > 0)
      continue;
    const auto n = static_cast<std::int32_t>(r) + 1 - first;
    if (n > 3 &&
        (grid.points[r] - grid.points[first]).norm() < 1.2 * (grid.points[first + 1] - grid.points[first]).norm())
      grid.connectivity.push_back(first); // a closed front
    grid.end_cell(n == 1 ? VtuGrid::vertex : VtuGrid::poly_line);
    first += n;
  }
  return grid;
}

} // namespace fissura
