#include "input/tables/displacement_table.h"

#include "base/sets.h"
#include "base/text.h"
#include "input/tables/axis_headings.h"

#include <fmt/format.h>

#include <cmath>

namespace fissura {
namespace {

/// DaVis's text export has no header row. Its title names each axis and the vectors, with their units, in quotes.
void head_davis_columns(TextTable &table) {
  const std::vector<TextTable::Title> &titles = table.blocks[0].titles;
  if (titles.empty() || titles[0].text.substr(0, 5) != "DaVis" || table.headings.size() != 4)
    return;
  const std::vector<std::string> parts = split(titles[0].text, '"');
  if (parts.size() < 12 || fold(parts[9]).find("velocity") != std::string::npos)
    throw table.error(1, "these vectors of DaVis are not displacements. Export the displacements.");
  for (const auto &[c, name, unit] :
       {std::tuple(0, "x", 3), std::tuple(1, "y", 7), std::tuple(2, "ux", 11), std::tuple(3, "uy", 11)})
    table.headings[c] = Heading(fmt::format("{} [{}]", name, parts[unit]));
  table.has_header = true;
}

std::string role_of(const Heading &heading) {
  const std::optional<AxisMeaning> meaning = axis_meaning(heading);
  return meaning ? meaning->role() : "";
}

/// Of a calibrated column and one in pixels, the first; unless a scale is given.
void prefer_calibrated(Claims &claims, const std::string &role) {
  const TextTable &table = claims.table;
  // VIC-3D writes the calibrated ones in capitals.
  const bool is_vic = !table.find([](const Heading &heading) { return heading.name == "sigma"; }).empty();
  const auto is_calibrated = [&](unsigned c) {
    const Heading &heading = table.headings[c];
    return axis_meaning(heading).value_or(AxisMeaning{}).is_calibrated ||
           (is_vic && heading.name.size() == 1 && heading.name != heading.key());
  };
  const std::vector<unsigned> all = claims.candidates(role);
  if (std::any_of(all.begin(), all.end(), is_calibrated))
    claims.waive([&](unsigned c) { return contains(all, c) && !is_calibrated(c); });
}

/// A column that marks the points where correlation has failed.
struct Flag {
  unsigned column;
  bool (*has_failed)(double value);
};

std::vector<Flag> take_flags(Claims &claims) {
  std::vector<Flag> flags;
  for (unsigned c = 0; c < claims.table.headings.size(); ++c) {
    const Heading &heading = claims.table.headings[c];
    if (!claims.is_open(c) || !claims.table.is_numeric(c))
      continue;
    if (heading.is("sigma match")) // VIC and DICe
      flags.push_back({claims.take(c, "flag"), [](double value) { return value == -1; }});
    else if (heading.is("valid isvalid validity converged"))
      flags.push_back({claims.take(c, "flag"), [](double value) { return value == 0; }});
    else if (heading.is("invalid failed masked"))
      flags.push_back({claims.take(c, "flag"), [](double value) { return value != 0; }});
  }
  return flags;
}

/// Strains, stresses and measures of quality come with most exports. Those of some programs may hold anything.
void waive_extras(Claims &claims) {
  const TextTable &table = claims.table;
  const bool is_known_export = !table
                                    .find([](const Heading &h) {
                                      return h.is("sigma subsetid xundef xundf pointsx nodelabel nodenumber noeud");
                                    })
                                    .empty();
  claims.waive_labels();
  claims.waive([&](unsigned c) {
    const Heading &heading = table.headings[c];
    if (heading.has_word("time stage frame step inst image"))
      return claims.is_constant(c);
    return is_known_export || axis_meaning(heading) ||
           heading.has_word("strain stress eps epsilon magnitude quality correlation confidence residual error "
                            "uncertainty gamma zncc") ||
           heading.is("exx eyy ezz exy eyz exz e1 e2 epsx epsy epsxy epsxx epsyy epseqv sxx syy szz sxy syz sxz usum");
  });
}

std::vector<double> factors_of(Claims &claims, const std::vector<unsigned> &columns,
                               const DisplacementOptions &options) {
  const TextTable &table = claims.table;
  const auto middle = columns.begin() + options.dim;
  std::vector<double> factors = claims.factors({columns.begin(), middle}, dimensions::length, options.length_scale);
  const std::string from = claims.unit_of(*middle, dimensions::length),
                    to = claims.unit_of(columns[0], dimensions::length);
  const std::optional<Unit> unit = parse_unit(from), frame = parse_unit(to);
  const bool are_alike = unit && frame && unit->dimension == frame->dimension;
  // What the coordinates' factor makes of the displacements.
  const double implied = std::abs(factors[0]) * (are_alike ? unit->size / frame->size : 1);
  Scale scale = options.displacement_scale;
  const std::string remedy = scale.entry.empty() ? "Give all in one unit." : "Give a '" + scale.entry + "'.";
  if (scale.value && are_alike && !is_same_factor(*scale.value, implied))
    throw table.error(
        fmt::format("{} is in '{}' and {} in '{}', so the '{}' should be {:g}. Remove it, or correct the headings.",
                    table.describe(*middle), from, table.describe(columns[0]), to, scale.entry, implied));
  const bool is_converted = claims.options.units && unit && unit->dimension == dimensions::length;
  if (!scale.value && !is_converted) {
    if (!are_alike && !from.empty() && fold(from) != fold(to) &&
        (!to.empty() || (unit && unit->dimension == dimensions::length && unit->size < parse_unit("mm")->size)))
      throw table.error(fmt::format("{} is in '{}', but {} {}. {}", table.describe(*middle), from,
                                    table.describe(columns[0]), to.empty() ? "has no unit" : "in '" + to + "'",
                                    remedy));
    scale.value = implied;
  }
  for (const double factor : claims.factors({middle, columns.end()}, dimensions::length, scale))
    factors.push_back(factor);
  return factors;
}

} // namespace

DisplacementTable parse_displacements(const std::string &text, const std::string &place,
                                      const DisplacementOptions &options) {
  TextTable table(text, place, [](const Heading &heading) { return !role_of(heading).empty(); });
  head_davis_columns(table);
  const unsigned dim = options.dim, n = 2 * dim;
  std::vector<std::string> roles;
  for (unsigned c = 0; c < n; ++c)
    roles.push_back(AxisMeaning{c >= dim, c % dim, false}.role());
  Claims claims(table, options.table, roles, role_of);
  claims.check_titles(false);
  std::vector<unsigned> columns;
  for (const std::string &role : roles) {
    if (!options.length_scale.value)
      prefer_calibrated(claims, role);
    columns.push_back(claims.require(role));
  }
  const std::vector<double> factors = factors_of(claims, columns, options);
  const std::vector<Flag> flags = options.is_measured ? take_flags(claims) : std::vector<Flag>();
  for (const Flag &flag : flags)
    columns.push_back(flag.column);
  waive_extras(claims);

  const Heading &x = table.headings[columns[0]];
  DisplacementTable result{options.is_measured ? table.numbers(columns) : table.complete_numbers(columns),
                           x.has_unit_of(dimensions::pixels) || x.text == "COORDINATE_X"};
  std::size_t n_failed = 0;
  double largest = 0;
  std::vector<std::array<double, 2>> places;
  for (std::vector<double> &row : result.numbers.rows) {
    // DaVis writes zeros for a masked point, and VIC for a failed one's place too.
    const auto is_zero = [&](unsigned first) { return options.is_measured && row[first] == 0 && row[first + 1] == 0; };
    bool has_failed = is_zero(dim) || std::isnan(std::accumulate(row.begin(), row.begin() + n, 0.));
    for (unsigned f = 0; f < flags.size(); ++f)
      has_failed = has_failed || flags[f].has_failed(row[n + f]);
    row.resize(n);
    std::fill(row.begin() + (!has_failed ? n : is_zero(0) ? 0 : dim), row.end(), std::nan(""));
    for (unsigned c = 0; c < n; ++c) {
      row[c] *= factors[c];
      largest = c >= dim && !has_failed ? std::max(largest, std::abs(row[c])) : largest;
    }
    n_failed += has_failed ? 1 : 0;
    if (!has_failed && options.is_measured)
      places.push_back({row[0], row[1]});
  }
  const std::size_t n_sound = places.size();
  if (sort_unique(places); n_sound > 0 && 2 * places.size() <= n_sound)
    throw table.error("its points come more than once, as if it held several stages. Give one stage.");
  if (n_failed > 0)
    claims.note(fmt::format("{} points have failed", n_failed));
  claims.note(fmt::format("the largest displacement is {:.4g}", largest));
  result.summary = claims.settle();
  return result;
}

} // namespace fissura
