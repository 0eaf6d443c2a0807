#include "input/tables/hardening_table.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

namespace fissura {
namespace {

std::string role_of(const Heading &heading) {
  if (heading.has_word("rate ratio"))
    return "";
  if (heading.has_word("strain dehnung eps epsilon \u03B5") || heading.is("p ep epsp peeq epspl \u03B5p plasticstrain"))
    return "strain";
  return heading.has_word("stress sigma spannung contrainte \u03C3") ||
                 heading.is("s sy sigmay yield flowstress yieldstress") || heading.has_unit_of(dimensions::stress)
             ? "stress"
             : "";
}

bool is_plastic(const Heading &heading) {
  return heading.has_word("plastic pl p plastische plastique") ||
         heading.is("ep epsp peeq epspl \u03B5p plasticstrain");
}

bool is_nominal(const Heading &heading) { return heading.has_word("engineering eng nominal technical"); }

/// Of an Abaqus material, only the rows of *Plastic. The other lines are left empty, so that the rows keep their
/// numbers.
std::string under_plastic_card(const std::string &text) {
  const auto is_card = [](std::string_view line) { return fold(line) == "*plastic"; };
  const std::vector<std::string_view> lines = split_lines(text);
  if (std::count_if(lines.begin(), lines.end(), is_card) != 1)
    return text;
  std::string rows;
  bool is_inside = false;
  for (const std::string_view line : lines) {
    const bool is_keyword = line.substr(0, 1) == "*";
    is_inside = is_keyword && line.substr(0, 2) != "**" ? is_card(line) : is_inside;
    rows += std::string(is_inside && !is_keyword ? line : "") + "\n";
  }
  return rows;
}

/// Abaqus writes the stress first, and a stress is never 0.
void take_by_position(Claims &claims) {
  const TextTable &table = claims.table;
  if (table.has_header || table.headings.size() != 2 || !claims.options.columns.empty())
    return;
  const std::vector<double> first = table.complete_numbers({0, 1}).rows[0];
  claims.take(first[0] < first[1] ? 0 : 1, "strain");
  claims.take(first[0] < first[1] ? 1 : 0, "stress");
}

} // namespace

HardeningTable parse_hardening(const std::string &given, const std::string &place, const TableOptions &options) {
  const std::string text = under_plastic_card(given);
  const TextTable table(text, place, [](const Heading &heading) { return !role_of(heading).empty(); });
  Claims claims(table, options, {"strain", "stress"}, role_of);
  claims.check_titles(false);
  take_by_position(claims);
  // The sheet that the curve was worked out in has the other strains and stresses too.
  const bool has_plastic =
                 !table.find([](const Heading &h) { return role_of(h) == "strain" && is_plastic(h); }).empty(),
             has_true = !table.find([](const Heading &h) { return role_of(h) == "stress" && !is_nominal(h); }).empty();
  claims.waive([&](unsigned c) {
    const Heading &heading = table.headings[c];
    return (role_of(heading) == "strain" && has_plastic && !is_plastic(heading)) ||
           (role_of(heading) == "stress" && has_true && is_nominal(heading)) ||
           (heading.has_word("temperature temp t rate") && claims.is_constant(c));
  });
  const std::vector<unsigned> columns{claims.require("strain"), claims.require("stress")};
  claims.waive_labels();

  HardeningTable hardening{table.complete_numbers(columns)};
  std::vector<std::vector<double>> &rows = hardening.points.rows;
  const double on_strain = claims.factors({columns[0]}, dimensions::number)[0],
               on_stress = claims.factors({columns[1]}, dimensions::stress)[0];
  for (std::vector<double> &row : rows)
    row = {on_strain * row[0], on_stress * row[1]};
  std::vector<unsigned> order = indices(rows.size());
  std::stable_sort(order.begin(), order.end(), [&](unsigned a, unsigned b) { return rows[a][0] < rows[b][0]; });
  hardening.points.select(order);

  const Heading &strain = table.headings[columns[0]];
  // Only a plastic strain is 0 under a stress.
  if (!claims.is_chosen(columns[0]) && !is_plastic(strain) && strain.words.size() > 1 &&
      !(rows[0][0] == 0 && rows[0][1] > 0))
    throw table.error(
        fmt::format("{} may hold the elastic strain too. Take off the stress over Young's modulus; or if it "
                    "is the plastic strain, {}.",
                    table.describe(columns[0]), claims.how_to_choose("strain", columns[0])));
  if (!claims.is_chosen(columns[1]) && is_nominal(table.headings[columns[1]]))
    throw table.error(
        fmt::format("{} is not the true stress. Multiply it by 1 + the engineering strain; or to take it as it is, {}.",
                    table.describe(columns[1]), claims.how_to_choose("stress", columns[1])));
  hardening.summary = claims.settle();
  return hardening;
}

} // namespace fissura
