#include "simulator/input/displacement_table.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

#include <cmath>
#include <map>

namespace fissura {
namespace {

using Words = std::vector<std::string>;

struct Meaning {
  bool is_displacement;
  unsigned axis;
  /// Stereo and calibrated exports have these beside the ones in pixels.
  bool is_calibrated;
};

std::optional<Meaning> meaning_of(const Heading &heading) {
  static const Words fillers{"coordinate", "coordinates", "coord", "coords", "position",   "pos",       "location",
                             "points",     "point",       "undef", "undf",   "undeformed", "ref",       "reference",
                             "initial",    "original",    "0",     "model",  "c",          "direction", "node"},
      moves{"displacement", "displacements",    "disp",        "displ", "deformation",
            "verschiebung", "d\u00E9placement", "deplacement", "d",     "delta"};
  static const std::map<std::string, Meaning> keys{
      {"x", {false, 0}},     {"y", {false, 1}},  {"z", {false, 2}},  {"x0", {false, 0}},    {"y0", {false, 1}},
      {"z0", {false, 2}},    {"u", {true, 0}},   {"v", {true, 1}},   {"w", {true, 2}},      {"ux", {true, 0}},
      {"uy", {true, 1}},     {"uz", {true, 2}},  {"dx", {true, 0}},  {"dy", {true, 1}},     {"dz", {true, 2}},
      {"u1", {true, 0}},     {"u2", {true, 1}},  {"u3", {true, 2}},  {"uu1", {true, 0}},    {"uu2", {true, 1}},
      {"uu3", {true, 2}},    {"uv", {true, 1}},  {"uw", {true, 2}},  {"coor1", {false, 0}}, {"coor2", {false, 1}},
      {"coor3", {false, 2}}, {"uux", {true, 0}}, {"uuy", {true, 1}}, {"uuz", {true, 2}}};
  Words kept;
  for (const std::string &word : heading.words)
    if (!contains(fillers, word))
      kept.push_back(contains(moves, word) ? "u" : word);
  std::stable_partition(kept.begin(), kept.end(), [](const std::string &word) { return word == "u"; });
  // "Displacement" alone is a magnitude.
  const auto found = keys.find(kept == Words{"u", "u"}                         ? "u"
                               : kept == Words{"u"} && heading.has_word(moves) ? ""
                                                                               : join(kept, ""));
  if (found == keys.end())
    return {};
  return Meaning{found->second.is_displacement, found->second.axis, heading.has_word({"model", "c"})};
}

/// DaVis's text export has no header row. Its title names each axis and the vectors, with their units, in quotes.
void head_davis_columns(TextTable &table) {
  if (table.preamble.empty() || table.preamble[0].substr(0, 6) != "#DaVis" || table.headings.size() != 4)
    return;
  const Words parts = split(table.preamble[0], '"');
  if (parts.size() < 12 || fold(parts[9]).find("velocity") != std::string::npos)
    throw table.error(1, "these vectors of DaVis are not displacements. Export the displacements.");
  for (const auto &[c, name, unit] :
       {std::tuple(0, "x", 3), std::tuple(1, "y", 7), std::tuple(2, "ux", 11), std::tuple(3, "uy", 11)})
    table.headings[c] = Heading(fmt::format("{} [{}]", name, parts[unit]));
  table.has_header = true;
}

unsigned find_column(const TextTable &table, bool is_displacement, unsigned axis, const DisplacementOptions &options) {
  const std::vector<unsigned> all = table.find([&](const Heading &heading) {
    const std::optional<Meaning> meaning = meaning_of(heading);
    return meaning && meaning->is_displacement == is_displacement && meaning->axis == axis;
  });
  // VIC-3D writes the calibrated ones in capitals.
  const bool is_vic = !table.find([](const Heading &heading) { return heading.name == "sigma"; }).empty();
  std::vector<unsigned> calibrated;
  for (const unsigned c : all)
    if (const Heading &heading = table.headings[c];
        meaning_of(heading)->is_calibrated || (is_vic && heading.name.size() == 1 && heading.name != heading.key()))
      calibrated.push_back(c);
  const std::string name = fmt::format("{}{}", is_displacement ? "u" : "", "xyz"[axis]);
  const std::string remedy = options.is_measured ? "Name those of x, y, ux and uy in 'Columns'."
                             : all.empty()       ? "Head one so."
                                                 : "Remove one.";
  if (const auto column = table.only(calibrated.empty() || options.length_scale ? all : calibrated, name, remedy))
    return *column;
  throw table.error(fmt::format("no column is {}. {} {}", name, table.list_columns(), remedy));
}

/// A column that marks the points where correlation has failed.
struct Flag {
  unsigned column;
  bool (*has_failed)(double value);
};

std::vector<Flag> find_flags(const TextTable &table) {
  std::vector<Flag> flags;
  for (unsigned c = 0; c < table.headings.size(); ++c) {
    const std::string key = table.is_numeric(c) ? table.headings[c].key() : "";
    if (key == "sigma" || key == "match") // VIC and DICe
      flags.push_back({c, [](double value) { return value == -1; }});
    else if (contains(Words{"valid", "isvalid", "validity", "converged"}, key))
      flags.push_back({c, [](double value) { return value == 0; }});
    else if (contains(Words{"invalid", "failed", "masked"}, key))
      flags.push_back({c, [](double value) { return value != 0; }});
  }
  return flags;
}

std::vector<double> scales_of(const TextTable &table, const std::vector<unsigned> &columns,
                              const DisplacementOptions &options) {
  const std::string remedy = options.is_measured ? "Give a 'Displacement scale'." : "Give all in one unit.";
  const unsigned x = columns[0], ux = columns[options.dim];
  const std::string &unit = table.headings[ux].unit;
  if (!options.displacement_scale && table.headings[x].unit.empty() && conversion(unit, "mm").value_or(1) < 1)
    throw table.error(
        fmt::format("{} is in '{}', but {} has no unit. {}", table.describe(ux), unit, table.describe(x), remedy));
  std::vector<double> scales;
  for (unsigned c = 0; c < columns.size(); ++c)
    scales.push_back(c >= options.dim && options.displacement_scale
                         ? *options.displacement_scale * table.conversion_factor(columns[c], ux, remedy)
                         : options.length_scale.value_or(1) * table.conversion_factor(columns[c], x, remedy));
  return scales;
}

} // namespace

DisplacementTable parse_displacements(const std::string &text, const std::string &place,
                                      const DisplacementOptions &options) {
  TextTable table(text, place, [](const Heading &heading) { return meaning_of(heading).has_value(); });
  head_davis_columns(table);
  const unsigned dim = options.dim, n = 2 * dim;
  std::vector<unsigned> columns;
  std::vector<bool> is_turned;
  for (unsigned c = 0; c < n; ++c) {
    is_turned.push_back(!options.columns.empty() && options.columns[c].substr(0, 1) == "-");
    columns.push_back(options.columns.empty() ? find_column(table, c >= dim, c % dim, options)
                                              : table.named(trim(options.columns[c].substr(is_turned[c] ? 1 : 0))));
  }
  const std::vector<double> scales = scales_of(table, columns, options);
  const std::vector<Flag> flags = options.is_measured ? find_flags(table) : std::vector<Flag>();
  for (const Flag &flag : flags)
    columns.push_back(flag.column);

  const Heading &x = table.headings[columns[0]];
  DisplacementTable result{options.is_measured ? table.numbers(columns) : table.complete_numbers(columns),
                           is_pixel(x.unit) || x.text == "COORDINATE_X"};
  std::size_t n_failed = 0;
  double largest = 0;
  for (std::vector<double> &row : result.numbers.rows) {
    // DaVis writes zeros for a masked point, and VIC for a failed one's place too.
    const auto is_zero = [&](unsigned first) { return options.is_measured && row[first] == 0 && row[first + 1] == 0; };
    bool has_failed = is_zero(dim) || std::isnan(std::accumulate(row.begin(), row.begin() + n, 0.));
    for (unsigned f = 0; f < flags.size(); ++f)
      has_failed = has_failed || flags[f].has_failed(row[n + f]);
    row.resize(n);
    std::fill(row.begin() + (!has_failed ? n : is_zero(0) ? 0 : dim), row.end(), std::nan(""));
    for (unsigned c = 0; c < n; ++c) {
      row[c] *= is_turned[c] ? -scales[c] : scales[c];
      largest = c >= dim && !has_failed ? std::max(largest, std::abs(row[c])) : largest;
    }
    n_failed += has_failed ? 1 : 0;
  }
  result.numbers.summary += (n_failed > 0 ? fmt::format("; {} points have failed", n_failed) : "") +
                            (scales[0] != 1 || scales[dim] != 1
                                 ? fmt::format("; lengths times {:g}, displacements times {:g}", scales[0], scales[dim])
                                 : "") +
                            fmt::format("; the largest displacement is {:.4g}", largest);
  return result;
}

} // namespace fissura
