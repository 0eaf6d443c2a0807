#include "input/tables/load_history.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

namespace fissura {

MissionTable parse_mission(const std::string &text, const std::string &place, const std::vector<std::string> &names,
                           const TableOptions &options) {
  const auto role_of = [&](const Heading &heading) -> std::string {
    const auto whole = find_name(heading.text, names), found = whole ? whole : find_name(heading.name, names);
    return found ? names[*found] : names_time(heading) ? "time" : "";
  };
  const TextTable table(text, place, [&](const Heading &heading) { return !role_of(heading).empty(); });
  std::vector<std::string> roles = names;
  roles.emplace_back("time");
  Claims claims(table, options, roles, role_of);
  claims.check_titles(true);

  MissionTable mission;
  std::vector<unsigned> columns;
  for (unsigned l = 0; l < names.size(); ++l)
    if (const std::optional<unsigned> column = claims.take(names[l])) {
      mission.drivers.push_back(l);
      columns.push_back(*column);
    }
  if (columns.empty())
    throw table.error(fmt::format("no column is headed by a Load or a Support. {} Head them with some of: {}. Or say "
                                  "which is which, as in 'Columns = {}: ...'.",
                                  table.list_columns(), join(names), names.empty() ? "pull" : names[0]));
  const std::vector<unsigned> order = order_in_time(claims);
  claims.waive_labels();
  // A state cannot repeat, so a count must not pass for the rows' numbers.
  claims.waive([&](unsigned c) {
    if (!table.headings[c].is("n") || !table.is_numeric(c))
      return false;
    NumberTable numbers = table.numbers({c});
    numbers.select(order);
    return are_consecutive(numbers.column(0));
  });
  for (unsigned c = 0; c < table.headings.size() && options.columns.empty(); ++c)
    if (claims.is_open(c))
      throw table.error(
          fmt::format("{} names no Load or Support. {} A mission has a row for each state, and no count. To "
                      "leave the column out, {}.",
                      table.describe(c), suggest(table.headings[c].name, names), claims.how_to_ignore(c)));

  mission.factors = table.complete_numbers(columns);
  mission.factors.select(order);
  for (std::size_t c = 0; c < columns.size(); ++c) {
    // What looks like a unit may be a part of the load's name.
    const double factor = find_name(table.headings[columns[c]].text, names) && !claims.is_turned(columns[c])
                              ? 1
                              : claims.factors({columns[c]}, std::nullopt)[0];
    for (std::vector<double> &row : mission.factors.rows)
      row[c] *= factor;
  }
  mission.summary = claims.settle();
  return mission;
}

} // namespace fissura
