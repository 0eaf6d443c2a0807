#include "simulator/growth/duty.h"

#include "base/sets.h"
#include "base/text.h"
#include "fracture/loading/rainflow.h"
#include "input/tables/mission_table.h"
#include "input/tables/table_entries.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Where closing lips make K turn back, it is smooth, and so many levels find its least value to about 1 %. Long
/// sequences get fewer, so that they stay under the second number of states.
constexpr double levels_for_contact = 16, most_fine_states = 2e5;

Duty::Group group_of(const std::vector<Driver> &drivers, const std::function<bool(std::size_t)> &is_member) {
  std::vector<std::string> names;
  std::vector<double> factors;
  for (std::size_t l = 0; l < drivers.size(); ++l) {
    factors.push_back(is_member(l) ? 1 : 0);
    if (drivers[l].acts && is_member(l))
      names.push_back(drivers[l].name);
  }
  return {join(names, " + "), factors};
}

} // namespace

std::vector<Driver> drivers_of(const Model &model) {
  std::vector<Driver> all;
  for (const Model::Load &load : model.loads)
    all.push_back({load.parameters->block.name, true, load.is_steady});
  for (const Model::Support &support : model.supports)
    all.push_back({support.parameters->block.name, support.moves(), support.is_steady});
  return all;
}

Duty Duty::of_one_load(const std::vector<Driver> &drivers, LoadSequence sequence, double peak, double n_cycles) {
  return {{group_of(drivers, [&](std::size_t l) { return !drivers[l].is_steady; })},
          group_of(drivers, [&](std::size_t l) { return drivers[l].is_steady; }),
          std::move(sequence),
          peak,
          n_cycles};
}

Duty Duty::without_cycles(const std::vector<Driver> &drivers) {
  return {{group_of(drivers, [](std::size_t) { return true; })},
          group_of(drivers, [](std::size_t) { return false; }),
          LoadSequence::of_series(1, {1}),
          1,
          1};
}

Duty Duty::of_mission(const Parameters &analysis, const std::vector<Driver> &drivers) {
  std::vector<std::string> names;
  for (const Driver &driver : drivers)
    names.push_back(driver.name);
  const std::filesystem::path path = analysis.path("Mission");
  const auto [named, numbers, summary] =
      parse_mission(read_text(path, limits::table_bytes), path.string(), names, table_options(analysis));
  std::vector<Group> groups;
  for (const unsigned l : named) {
    if (drivers[l].is_steady || !drivers[l].acts || std::count(names.begin(), names.end(), names[l]) > 1)
      throw analysis.error("Mission",
                           fmt::format("its column for '{}' names a block that is steady, imposes nothing or "
                                       "shares its name. Remove the column, or change the block.",
                                       names[l]));
    groups.push_back(group_of(drivers, [&](std::size_t other) { return other == l; }));
  }
  std::vector<double> rows;
  for (const std::vector<double> &row : numbers.rows)
    rows.insert(rows.end(), row.begin(), row.end());
  Duty duty{groups, group_of(drivers, [&, &named = named](std::size_t l) { return !contains(named, l); }),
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

std::vector<double> Duty::factors(const std::vector<double> &on_groups, double scale) const {
  std::vector<double> all = steady.factors;
  for (std::size_t g = 0; g < cyclic.size(); ++g)
    add(all, scale * on_groups[g], cyclic[g].factors);
  return all;
}

LoadSequence Duty::finer_sequence() const {
  double n_places = 0;
  for (const LoadSequence::Block &block : sequence.blocks)
    n_places += static_cast<double>(block.states.size());
  return sequence.subdivided(static_cast<unsigned>(std::min(levels_for_contact, most_fine_states / n_places)));
}

} // namespace fissura
