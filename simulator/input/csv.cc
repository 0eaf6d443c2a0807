#include "simulator/input/csv.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace fissura {
namespace {

/// By the first name that a heading has; failing that, by the first that ends a heading, as in "True stress".
std::optional<unsigned> find_column(const TextTable &table, const ColumnNames &names) {
  for (const bool is_exact : {true, false})
    for (const std::string &name : names) {
      const Heading wanted(name);
      const auto fits = [&](const Heading &heading) {
        return is_exact ? heading.key() == wanted.key()
                        : name.size() > 1 && heading.words.size() > wanted.words.size() &&
                              std::equal(wanted.words.rbegin(), wanted.words.rend(), heading.words.rbegin());
      };
      if (const auto column = table.only(table.find(fits), names[0], "Rename or remove one."))
        return column;
    }
  return {};
}

} // namespace

NumberTable parse_table(const std::string &text, const std::string &place, const std::vector<ColumnNames> &columns,
                        bool by_position) {
  std::vector<std::string> keys, wanted;
  for (const ColumnNames &names : columns) {
    wanted.push_back(names[0]);
    for (const std::string &name : names)
      keys.push_back(Heading(name).key());
  }
  const TextTable table(text, place, [&](const Heading &h) { return contains(keys, h.key()) || h.has_word(keys); });
  std::vector<unsigned> positions, spare = indices(table.headings.size());
  for (const ColumnNames &names : columns) {
    positions.push_back(find_column(table, names).value_or(spare.size() + positions.size()));
    std::replace(spare.begin(), spare.end(), positions.back(), ~0U);
  }
  for (unsigned c = 0; c < positions.size(); ++c) {
    const auto next = std::min_element(spare.begin(), spare.end());
    if (positions[c] >= spare.size() && by_position && spare.size() == columns.size())
      positions[c] = std::exchange(*next, ~0U);
    if (positions[c] >= spare.size() || std::count(positions.begin(), positions.end(), positions[c]) > 1)
      throw table.error(fmt::format("the table needs the columns {}, but none is '{}'. {} Head them so.", join(wanted),
                                    wanted[c], table.list_columns()));
  }
  NumberTable numbers = table.numbers(positions);
  for (unsigned c = 0; c < positions.size(); ++c)
    if (const double factor = conversion(table.headings[positions[c]].unit, "1").value_or(1); factor != 1)
      for (std::vector<double> &row : numbers.rows)
        row[c] *= factor;
  return numbers;
}

NumberTable read_table(const std::filesystem::path &path, const std::vector<ColumnNames> &columns, bool by_position) {
  return parse_table(read_text(path, limits::table_bytes), path.string(), columns, by_position);
}

void require_complete(const NumberTable &table, const std::filesystem::path &path) {
  for (std::size_t r = 0; r < table.rows.size(); ++r)
    if (std::any_of(table.rows[r].begin(), table.rows[r].end(), [](double value) { return std::isnan(value); }))
      throw InputError(
          fmt::format("{}:{}: a value is missing. Fill it in, or remove the row.", path.string(), table.lines[r]));
}

} // namespace fissura
