#include "input/tables/table_entries.h"

#include "base/text.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Room temperatures in kelvins. In other degrees such a figure is rare.
constexpr double coldest_room = 273, warmest_room = 299;

} // namespace

std::vector<Entry> with_table_entries(std::vector<Entry> entries, const std::string &roles) {
  entries.push_back(Entry("Columns", Entry::Type::text,
                          "Which column of the table is what, as `role: heading` with a heading or a number from 1. "
                          "The others are then left out. The roles are " +
                              roles)
                        .optional("automatic")
                        .of_names());
  entries.push_back(Entry("Ignored columns", Entry::Type::text, "The table's columns that are left out on purpose.")
                        .optional("none")
                        .of_names());
  return entries;
}

TableOptions table_options(const Parameters &parameters) {
  return {parameters.items("Columns"), parameters.items("Ignored columns"), parameters.units()};
}

void refuse_table_entries(const Parameters &parameters) {
  for (const char *entry : {"Columns", "Ignored columns"})
    if (parameters.has(entry))
      throw parameters.error(entry, "this block is given no table. Give one, or remove this.");
}

Scale scale_of(const Parameters &parameters, const std::string &entry) {
  const std::optional<double> value = parameters.optional_number(entry);
  const auto declared = std::find_if(parameters.entries.begin(), parameters.entries.end(),
                                     [&](const Entry &own) { return own.name == entry; });
  return {entry, value == 1. && declared->absent_word.empty() ? std::nullopt : value};
}

void check_temperature_scale(const Parameters &parameters, const std::string &entry, const std::string &unit) {
  const std::optional<Unit> degree = parse_unit(unit);
  const double value = parameters.optional_number(entry).value_or(0);
  if (parameters.units() && degree && degree->dimension == dimensions::temperature &&
      fold(unit).find('k') == std::string::npos && value >= coldest_room && value <= warmest_room)
    throw parameters.error(entry, fmt::format("this is on the table's scale, which is {}, but it looks like kelvins. "
                                              "Give it on that scale. If it is, take the unit out of the heading.",
                                              excerpt(unit)));
}

} // namespace fissura
