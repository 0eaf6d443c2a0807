#include "simulator/growth/mission.h"

#include "base/sets.h"
#include "base/text.h"
#include "simulator/input/text_table.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Each is solved at every advance.
constexpr std::size_t most_solved_states = 200;

using Driver = Mission::Driver;

/// In the order of `Model::factors`.
std::vector<Driver> drivers_of(const Model &model) {
  std::vector<Driver> all;
  for (const Model::Load &load : model.loads)
    all.push_back({load.parameters->block.name, true, load.is_steady});
  for (const Model::Support &support : model.supports)
    all.push_back({support.parameters->block.name, support.moves(), support.is_steady});
  return all;
}

bool is_label(const Heading &heading) {
  return heading.has_word({"time", "step", "state", "index", "point", "phase", "name", "comment"}) ||
         contains(std::vector<std::string>{"", "t", "i", "n", "no"}, heading.key());
}

std::string name_of(const std::vector<Driver> &drivers, const std::vector<double> &factors) {
  std::vector<std::string> names;
  for (std::size_t l = 0; l < drivers.size(); ++l)
    if (drivers[l].acts && factors[l] != 0)
      names.push_back(drivers[l].name);
  return join(names, " + ");
}

} // namespace

std::string case_name(const Model &model, const std::vector<double> &factors) {
  return name_of(drivers_of(model), factors);
}

Mission::Mission(const Parameters &analysis, const Model &model) : Mission(analysis, drivers_of(model)) {
  if (model.has_interfaces() || std::any_of(model.materials.begin(), model.materials.end(),
                                            [](const Model::Material &m) { return !m.young.is_constant(); }))
    solve_each_state(analysis);
}

Mission::Mission(const Parameters &analysis, const std::vector<Driver> &drivers) {
  std::vector<std::string> names;
  for (const Driver &driver : drivers)
    names.push_back(driver.name);
  const auto driver_of = [&](const Heading &heading) {
    const auto whole = find_name(heading.text, names);
    return whole ? whole : find_name(heading.name, names);
  };
  const std::string text = read_text(analysis.path("Mission"), limits::table_bytes);
  const TextTable table(text, analysis.path("Mission").string(),
                        [&](const Heading &h) { return driver_of(h).has_value(); });
  std::vector<unsigned> columns;
  std::vector<double> unnamed(drivers.size(), 1);
  for (unsigned c = 0; c < table.headings.size(); ++c) {
    const std::optional<unsigned> l = driver_of(table.headings[c]);
    if (!l && table.is_numeric(c) && !is_label(table.headings[c]))
      throw table.error(
          fmt::format("{} names no Load or Support. {}", table.describe(c), suggest(table.headings[c].name, names)));
    if (!l)
      continue;
    if (drivers[*l].is_steady || !drivers[*l].acts || unnamed[*l] == 0 ||
        std::count(names.begin(), names.end(), names[*l]) > 1)
      throw table.error(
          fmt::format("{} names a block that is steady, imposes nothing, shares its name or has another column. "
                      "Remove the column, or change the block.",
                      table.describe(c)));
    columns.push_back(c);
    cases.push_back({names[*l], std::vector(drivers.size(), 0.)});
    cases.back().factors[*l] = std::exchange(unnamed[*l], 0);
  }
  if (columns.empty())
    throw table.error(fmt::format("no column is headed by a Load or a Support. {} Head them with some of: {}.",
                                  table.list_columns(), join(names)));

  const NumberTable numbers = table.complete_numbers(columns);
  n_states = numbers.rows.size();
  std::vector<std::string> ranges;
  bool varies = false;
  for (std::size_t c = 0; c < cases.size(); ++c) {
    Case &own = cases[c];
    own.weights = numbers.column(c);
    const auto [low, high] = std::minmax_element(own.weights.begin(), own.weights.end());
    ranges.push_back(fmt::format("{} from {:g} to {:g}", own.name, *low, *high));
    varies = varies || *low < *high;
    own.level = *low == 0 && *high == 0 ? 1 : std::max(-*low, *high);
    for (double &factor : own.factors)
      factor *= own.level;
    for (double &weight : own.weights)
      weight /= own.level;
  }
  if (!varies)
    throw table.error("no factor changes, so there is no cycle. Give at least two states.");
  if (const std::string name = name_of(drivers, unnamed); !name.empty()) {
    cases.push_back({name, unnamed, 1, std::vector(n_states, 1.), true});
    ranges.push_back(name + " stays at 1");
  }
  summary = fmt::format("{} states, with {}", n_states, join(ranges));
}

void Mission::solve_each_state(const Parameters &analysis) {
  std::vector<Case> states;
  std::map<std::vector<double>, unsigned> known;
  for (std::size_t s = 0; s < n_states; ++s) {
    std::vector<double> factors(cases[0].factors.size(), 0);
    for (const Case &own : cases)
      add(factors, own.weights[s], own.factors);
    const auto [entry, is_new] = known.emplace(factors, states.size());
    if (is_new)
      states.push_back({fmt::format("state {}", s + 1), factors});
    if (states.size() > most_solved_states)
      throw analysis.error(
          "Mission", fmt::format("over {} different states cannot be combined with an Interface or a modulus that "
                                 "depends on temperature, since each is solved. Round the factors to a few levels.",
                                 most_solved_states));
    case_of_state.push_back(entry->second);
  }
  cases = std::move(states);
}

std::vector<Vec> Mission::history(const std::vector<Vec> &by_case) const {
  std::vector<Vec> values(n_states);
  for (std::size_t c = 0; is_superposed() && c < cases.size(); ++c)
    for (std::size_t s = 0; s < n_states; ++s)
      values[s] += cases[c].weights[s] * by_case[c];
  for (std::size_t s = 0; s < case_of_state.size(); ++s)
    values[s] = by_case[case_of_state[s]];
  return values;
}

double Mission::highest(const std::vector<double> &by_case) const {
  std::vector<Vec> values;
  for (const double value : by_case)
    values.push_back(vec(value, 0));
  double found = -infinity;
  for (const Vec &state : history(values))
    found = std::max(found, state[0]);
  return found;
}

std::vector<double> Mission::weights_of(std::size_t state) const {
  std::vector<double> weights;
  for (unsigned c = 0; c < cases.size(); ++c)
    weights.push_back(is_superposed() ? cases[c].weights[state] : case_of_state[state] == c ? 1 : 0);
  return weights;
}

} // namespace fissura
