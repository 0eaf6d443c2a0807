#include "simulator/growth/cyclic_load.h"

#include "base/sets.h"
#include "base/text.h"
#include "input/tables/load_history.h"
#include "input/tables/table_entries.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A warning is dropped if all the cycles that it concerns make under this share of the growth.
constexpr double negligible_growth = 0.02;

/// A K that does not change has one level, of no cycles.
const std::vector<Spectrum::Level> &levels_of(const PointCycle &point) {
  static const std::vector<Spectrum::Level> constant{{1, 1, 0, 0}};
  return point.spectrum && !point.spectrum->levels.empty() ? point.spectrum->levels : constant;
}

Duty read_mission(const Parameters &analysis, const std::vector<Driver> &drivers) {
  std::vector<std::string> names;
  for (const Driver &driver : drivers)
    names.push_back(driver.name);
  const std::filesystem::path path = analysis.path("Mission");
  const auto [named, numbers, summary] =
      parse_mission(read_text(path, limits::table_bytes), path.string(), names, table_options(analysis));
  std::vector<Duty::Group> groups;
  for (const unsigned l : named) {
    if (drivers[l].is_steady || !drivers[l].acts || std::count(names.begin(), names.end(), names[l]) > 1)
      throw analysis.error("Mission",
                           fmt::format("its column for '{}' names a block that is steady, imposes nothing or "
                                       "shares its name. Remove the column, or change the block.",
                                       names[l]));
    groups.push_back(Duty::Group::of(drivers, [&](std::size_t other) { return other == l; }));
  }
  std::vector<double> rows;
  for (const std::vector<double> &row : numbers.rows)
    rows.insert(rows.end(), row.begin(), row.end());
  Duty duty{groups, Duty::Group::of(drivers, [&, &named = named](std::size_t l) { return !contains(named, l); }),
            LoadSequence::of_series(named.size(), rows)};
  if (duty.sequence.n_states() < 2)
    throw analysis.error("Mission", "no factor changes, so there is no cycle. Give at least two states.");
  if (named.size() == 1)
    duty.cycles_per_block = rainflow(rows).size();

  std::vector<std::string> ranges;
  for (std::size_t c = 0; c < groups.size(); ++c) {
    const std::vector<double> factors = numbers.column(c);
    const auto [low, high] = std::minmax_element(factors.begin(), factors.end());
    ranges.push_back(fmt::format("{} from {:g} to {:g}", groups[c].name, *low, *high));
  }
  if (!duty.steady.name.empty())
    ranges.push_back(duty.steady.name + " stays at 1");
  analysis.report_reading("Mission", fmt::format("{}; {} states, with {}", summary, numbers.rows.size(), join(ranges)));
  return duty;
}

} // namespace

std::vector<Driver> drivers_of(const Model &model) {
  std::vector<Driver> all;
  for (const Model::Load &load : model.loads)
    all.push_back({load.origin->name(), true, load.is_steady});
  for (const Model::Support &support : model.supports)
    all.push_back({support.origin->name(), support.moves(), support.is_steady});
  return all;
}

std::vector<Entry> CyclicLoad::entries() {
  using Type = Entry::Type;
  return with_table_entries(
      {Entry("Load ratio", Type::number, "R, the cycle's minimum over its maximum, which the loads give.")
           .by_default("0")
           .below(1),
       Entry("Load history", Type::path,
             "Instead of one cycle, a table that repeats: a series of factors on the loads, which is "
             "rainflow-counted; cycles, as a maximum and a minimum or a range and a mean, with a count; or an AFGROW "
             "spectrum. Without a Retardation, the cycles add up in any order.")
           .optional("none"),
       Entry("History column", Type::text, "The heading or the number of the column that is the series of factors.")
           .optional("automatic")
           .of_names(),
       Entry("Mission", Type::path,
             "Instead of one cycle, a table of states that repeats, with a column of factors for each Load or "
             "Support, headed by its name. Cycles are counted at each point of a front on its own history of K.")
           .optional("none"),
       Entry("Elber A", Type::number, "A; the default is Elber's, for 2024-T3.").by_default("0.5").above(0).at_most(1),
       Entry("Elber B", Type::number, "B.").by_default("0.4")},
      "`maximum`, `minimum`, `count`, `range`, `amplitude`, `mean`, `ratio`, `from`, `to`, `factor`, `time` and "
      "`cycle` in a history; and `time` and the loads' names in a mission.");
}

CyclicLoad::CyclicLoad(const Parameters &analysis)
    : parameters(analysis), elber(analysis.choice("Closure") == "elber"), elber_a(analysis.number("Elber A")),
      elber_b(analysis.number("Elber B")), listed_counts{1}, listed_cycles{{analysis.number("Load ratio"), 1}} {
  if (parameters.has("Mission") && (parameters.has("Load history") || parameters.number("Load ratio") != 0))
    throw parameters.error("Mission", "it cannot be combined with a 'Load ratio' or a 'Load history'. Remove one.");
  if (parameters.has("Load history"))
    read_history();
  else if (parameters.has("History column"))
    throw parameters.error("History column", "there is no 'Load history' to choose from. Give one, or remove this.");
  else if (!parameters.has("Mission"))
    refuse_table_entries(parameters);
  find_extremes();
}

void CyclicLoad::read_history() {
  if (parameters.number("Load ratio") != 0)
    throw parameters.error("Load ratio",
                           "it cannot be combined with a 'Load history', whose cycles have their own. Remove one.");
  TableOptions options = table_options(parameters);
  if (parameters.has("History column"))
    options.columns.push_back("factor: " + parameters.text("History column"));
  LoadHistory history = read_load_history(parameters.path("Load history"), options);
  if (history.cycles.empty())
    throw parameters.error("Load history", "it has no cycle. Give at least a peak and a valley.");
  parameters.report_reading("Load history", history.summary);
  listed_cycles = std::move(history.cycles);
  listed_counts = std::move(history.counts);
  series = std::move(history.series);
}

void CyclicLoad::find_extremes() {
  double highest = -infinity, lowest = infinity;
  for (const LoadCycle &load : listed_cycles) {
    highest = std::max(highest, load.high);
    lowest = std::min(lowest, load.low);
  }
  peak = highest > 0 ? highest : lowest;
  valley = (highest > 0 ? lowest : highest) / peak;
}

void CyclicLoad::use(const Model &model, const std::vector<Driver> &drivers) {
  if (!model.growth_law)
    throw parameters.error("fatigue needs a growth law. Add 'subsection Growth law'.");
  law = model.growth_law.get();
  retardation = model.retardation.get();
  if (retardation != nullptr)
    retardation->use(*law);
  const std::string closure = parameters.choice("Closure");
  if (closure != "none" && law->includes_closure())
    throw parameters.error(
        "Closure",
        "it cannot be combined with a growth law that has its own dependence on the load ratio. Set it to 'none'.");
  if (retardation != nullptr && (closure == "computed" || (closure != "none" && retardation->is_closure())))
    throw parameters.error("Closure", "it cannot be combined with this Retardation. Set it to 'none'.");
  if (retardation != nullptr && retardation->is_closure() && law->includes_closure())
    throw model.blocks_of("Retardation")[0]->error(
        "it finds the opening load, so it cannot be combined with a growth law that has its own dependence on the load "
        "ratio. Give the rate against the effective range of K, by 'paris' or a 'table' of one curve.");
  if (duty)
    return;
  if (retardation != nullptr &&
      std::any_of(listed_counts.begin(), listed_counts.end(), [](double count) { return count != std::floor(count); }))
    throw parameters.error("Load history", "counts that are not whole numbers cannot be combined with a Retardation, "
                                           "which needs each cycle in its place. Give the series of loads.");
  duty = std::make_shared<Duty>(duty_of(drivers));
  series = listed_counts = std::vector<double>();
  listed_cycles = std::vector<LoadCycle>();
}

Duty CyclicLoad::duty_of(const std::vector<Driver> &drivers) const {
  if (parameters.has("Mission"))
    return read_mission(parameters, drivers);
  const double n_cycles = std::accumulate(listed_counts.begin(), listed_counts.end(), 0.);
  if (!series.empty())
    return Duty::of_one_load(drivers, LoadSequence::of_series(1, series), peak, n_cycles);
  std::vector<double> rows;
  std::vector<LoadSequence::Block> blocks;
  for (unsigned c = 0; c < listed_cycles.size(); ++c) {
    rows.insert(rows.end(), {listed_cycles[c].low, listed_cycles[c].high});
    blocks.push_back({{2 * c, 2 * c + 1}, listed_counts[c]});
  }
  return Duty::of_one_load(drivers, {1, rows, std::move(blocks)}, peak, n_cycles);
}

Cycle CyclicLoad::cycle(const Spectrum::Level &level, const PointCycle &point) const {
  return between(level.low * point.k_max, level.high * point.k_max, level.shear * point.k_max, point);
}

Cycle CyclicLoad::between(double low, double high, double shear, const PointCycle &point) const {
  double range = high - std::max(low, 0.);
  // Elber's line is a fit for R above -0.1. A compressive part never makes growth slower than R = 0 does.
  if (elber && high > 0)
    range = std::min(range, std::max((elber_a + elber_b * low / high) * (high - low), low < 0 ? elber_a * high : 0));
  return {high, low, std::max(range + shear, 0.), point.size, point.temperature};
}

Drive CyclicLoad::described(const Cycle &largest, double mean_rate) const {
  const std::optional<double> own = largest.k_max > 0 && largest.range > 0 ? law->opening(largest) : std::nullopt;
  const double range = own ? largest.k_max - *own : largest.range;
  return {largest.k_min, largest.k_max - range, range, mean_rate};
}

Drive CyclicLoad::drive(const PointCycle &point) const {
  const std::vector<Spectrum::Level> &levels = levels_of(point);
  double sum = 0;
  for (const Spectrum::Level &level : levels)
    sum += level.count > 0 ? level.count * rate(cycle(level, point)) : 0;
  return described(cycle(levels[0], point), sum);
}

Drive CyclicLoad::drive_open_from(const PointCycle &point, double opening) const {
  const auto opened = [&](const Spectrum::Level &level) {
    return Cycle{level.high * point.k_max, level.low * point.k_max,
                 (level.high - std::max(level.low, opening)) * point.k_max, point.size, point.temperature};
  };
  const std::vector<Spectrum::Level> &levels = levels_of(point);
  double sum = 0;
  for (const Spectrum::Level &level : levels)
    sum += level.count > 0 ? level.count * rate(opened(level)) : 0;
  return described(opened(levels[0]), sum);
}

std::vector<double> CyclicLoad::turns() const {
  std::vector<double> shares;
  for (const double factor : series)
    shares.push_back(factor / peak);
  for (std::size_t c = 0; series.empty() && c < listed_cycles.size(); ++c)
    shares.insert(shares.end(), {std::min(listed_cycles[c].low / peak, listed_cycles[c].high / peak),
                                 std::max(listed_cycles[c].low / peak, listed_cycles[c].high / peak)});
  std::rotate(shares.begin(), std::max_element(shares.begin(), shares.end()) + 1, shares.end());
  std::vector<double> result{1};
  for (const double share : shares)
    if (const bool was_rising = result.size() % 2 == 1; was_rising ? share >= result.back() : share <= result.back())
      result.back() = share;
    else
      result.push_back(share);
  return {result.begin() + 1, result.end()};
}

std::vector<std::string> CyclicLoad::doubts(const PointCycle &point) const {
  std::map<std::string, double> growth;
  double total = 0;
  for (const Spectrum::Level &level : levels_of(point)) {
    const Cycle one = cycle(level, point);
    if (!(one.k_max > 0 && one.range > 0))
      continue;
    // The K_open of a closure model is not known here, so the cycle stands for one that is just open.
    Cycle seen = one;
    seen.range *= retardation != nullptr && retardation->is_closure() ? 1 - 1e-9 : 1;
    const double own = level.count > 0 ? level.count * rate(one) : 0;
    total += own;
    for (const std::string &doubt : law->doubts(seen))
      growth[doubt] += own;
  }
  std::vector<std::string> found;
  for (const auto &[doubt, own] : growth)
    if (own >= negligible_growth * total)
      found.push_back(doubt);
  if (retardation != nullptr && point.k_max > 0)
    for (const std::string &doubt : retardation->doubts(cycle(levels_of(point)[0], point)))
      found.push_back(doubt);
  return found;
}

double CyclicLoad::grow_once(const Spectrum::Kind &kind, const PointCycle &point, double factor,
                             PointMemory &memory) const {
  Cycle applied = cycle(kind.cycle, point);
  const double valley_before = std::min(kind.valley_before * point.k_max, applied.k_max),
               shear = kind.cycle.shear * point.k_max;
  if (!(applied.k_max > 0)) { // it may be the lowest of all, which the next cycle must know
    memory.shut_valley = std::min(memory.shut_valley, valley_before);
    return 0;
  }
  const RetardationPlugin::Effect effect =
      retardation->load(memory.state, applied, std::min(valley_before, std::exchange(memory.shut_valley, infinity)));
  applied = between(effect.k_min, effect.k_max, shear, point);
  if (memory.k_open = effect.k_open; effect.k_open > -infinity)
    applied.range = effect.k_max - std::max(effect.k_open, effect.k_min) + shear;
  const double growth = factor * rate(applied);
  if (!(growth >= 0 && growth < infinity))
    return infinity;
  retardation->advance(memory.state, growth);
  return growth;
}

// A cycle acts on the memory at its start, and its growth is spread over its length.
double CyclicLoad::apply(PointCycle point, double slope, double from, double to, double factor,
                         PointMemory &memory) const {
  const std::vector<CycleRun> &order = *point.spectrum->order;
  const double first = std::ceil(from), last = std::ceil(to), k = point.k_max, period = order.back().end;
  double grown = memory.growth * (first - from), place = std::fmod(first, period);
  auto load = std::upper_bound(order.begin(), order.end(), place,
                               [](double count, const CycleRun &other) { return count < other.end; });
  for (double left = last - first; left > 0;) {
    const double repeats = order.size() == 1 ? left : std::min(load->end - place, left);
    // A cycle that has done nothing three times in a row will go on so.
    for (double done = 0, n_idle = 0; done < repeats && n_idle < 3; ++done) {
      point.k_max = k * std::clamp(1 + slope * grown, 0.5, 2.);
      memory.growth = grow_once(point.spectrum->kinds[load->kind], point, factor, memory);
      if (std::isinf(grown += memory.growth))
        return infinity;
      n_idle = memory.growth == 0 ? n_idle + 1 : 0;
    }
    left -= repeats;
    place += repeats;
    if (++load == order.end())
      std::tie(load, place) = std::pair(order.begin(), 0.);
  }
  return std::max(grown - memory.growth * (last - to), 0.);
}

std::optional<LoadOrder> CyclicLoad::order(double period, double factor) const {
  if (retardation == nullptr)
    return {};
  return LoadOrder{
      [this, period, factor](const PointCycle &point, double slope, double from, double to, PointMemory &memory) {
        if (!point.spectrum || point.spectrum->order->empty())
          return 0.;
        // A point may have more cycles than the loads have, or fewer.
        const double pace = point.spectrum->n_cycles / period;
        return apply(point, slope, pace * from, pace * to, factor, memory);
      },
      period};
}

} // namespace fissura
