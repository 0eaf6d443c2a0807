#include "input/tables/rate_table.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

#include <cmath>

namespace fissura {
namespace {

const std::vector<std::string> roles{"range", "rate", "ratio", "temperature"};
/// The role of a heading that only gives R.
const std::string at_ratio = "curve";
constexpr double none = std::numeric_limits<double>::quiet_NaN();
/// A comment of more words that speaks of one R tells where the data came from.
constexpr std::size_t most_words_in_title = 5;
/// R is the same if it differs by no more than the rounding of two decimals.
constexpr double ratio_rounding = 0.011;

/// The R in "R = 0.1", "dK_R0.1" or "Stress ratio: -1".
std::vector<double> ratios_in(std::string_view text) {
  static const NamedValue pattern("d?k?r|r?[ -]?ratio(?: r)?|r[ -]?value");
  std::vector<double> ratios;
  for (const NamedValue::Found &found : pattern.all_in(text))
    if (found.value < 1)
      ratios.push_back(found.value);
  return ratios;
}

std::vector<NamedValue::Found> temperatures_in(std::string_view text) {
  static const NamedValue pattern(
      R"((?:t|temp\.?|temperature) ?[=:]|temp\.?|temperature|at(?= *[-0-9.]+ ?(?:\xC2\xB0|deg|[ckf]\b)))");
  std::vector<NamedValue::Found> all = pattern.all_in(text);
  for (NamedValue::Found &found : all)
    found.rest = trim(found.rest.substr(0, found.rest.find_first_of(",;)\t")));
  // A "t" may be the thickness.
  all.erase(std::remove_if(all.begin(), all.end(),
                           [](const NamedValue::Found &found) {
                             return Heading("t [" + found.rest + "]").has_unit_of(dimensions::length);
                           }),
            all.end());
  return all;
}

std::string role_of(const Heading &heading) {
  const std::string key = heading.key();
  const auto starts = [&](const std::vector<std::string> &stems) {
    return std::any_of(stems.begin(), stems.end(), [&](const std::string &stem) { return key.rfind(stem, 0) == 0; });
  };
  if (heading.has_word("log log10 ln lg"))
    return "";
  if (key.find("dadn") != std::string::npos || key.find("dcdn") != std::string::npos || heading.has_word("rate fcgr"))
    return "rate";
  if (starts({"dk", "deltak", "delk", "\u0394k", "\u2206k", "krange", "rangeofk", "stressintensityrange",
              "stressintensityfactorrange", "sifrange", "deltasif"}) ||
      key == "range")
    return "range";
  if (!ratios_in(heading.text).empty())
    return at_ratio;
  if (heading.is("r rvalue rratio") || heading.has_word("ratio"))
    return "ratio";
  return key == "t" || starts({"temp"}) ? "temperature" : "";
}

/// A row of ratios above the columns, as in "da/dN, 0, 0.5" or with no name at all, would pass for data. It is given
/// its names.
std::string with_named_ratios(const std::string &text, const std::string &place) {
  const std::vector<std::string_view> lines = split_lines(text);
  const Dialect dialect = find_dialect(lines, place);
  const auto fields_of = [&](std::string_view line) {
    Dialect::Fields fields;
    dialect.split(as_comment(line) ? "" : line, fields);
    if (dialect.separator == '\t' && fields.size() == 1)
      Dialect{' '}.split(line, fields);
    return fields;
  };
  const auto is_ratio = [&](std::string_view field) { return dialect.number(field).value_or(1) < 1; };
  Dialect::Fields above;
  for (const std::string_view line : lines) {
    const Dialect::Fields row = fields_of(line);
    if (row.size() > 1 && is_numeral(row[0]) && !above.empty()) {
      const bool is_bare = above.size() + 1 == row.size() && is_numeral(above[0]);
      const std::string corner(is_bare ? "" : above[0]);
      const std::string role = role_of(Heading(corner));
      if (is_bare || (above.size() >= row.size() && above.size() > 1 && !is_numeral(corner) &&
                      (corner.empty() || role == "rate" || role == "range" || (role == "ratio" && above.size() > 2)))) {
        // In any units, a rate is a smaller number than its range of K.
        const bool has_rates_first = dialect.number(row[0]) < dialect.number(row.back());
        std::string header = role == "rate" || role == "range" ? '"' + corner + '"' : has_rates_first ? "da/dN" : "dK";
        for (auto ratio = above.begin() + (is_bare ? 0 : 1); ratio != above.end(); ++ratio)
          header += fmt::format("{}R={}", dialect.separator, *dialect.number(*ratio));
        const std::size_t inside = above.back().data() - text.data(), start = text.rfind('\n', inside) + 1;
        return std::string(text).replace(start, text.find('\n', inside) - start, header);
      }
    }
    if (row.size() > 1 && is_numeral(row[0]) && (!above.empty() || !std::all_of(row.begin(), row.end(), is_ratio)))
      break;
    const auto has_role = [&](const char *role) {
      return std::any_of(row.begin(), row.end(),
                         [&](std::string_view field) { return role_of(Heading(field)) == role; });
    };
    if (row.size() > 1 && has_role("range") && has_role("rate")) // a plain header
      break;
    if (!row.empty())
      above = std::all_of(row.begin() + (row.size() > 1 ? 1 : 0), row.end(), is_ratio) ? row : Dialect::Fields();
  }
  return text;
}

/// The lengths and stresses that a model may be in.
bool is_usual(double size, const std::vector<const char *> &names) {
  return std::any_of(names.begin(), names.end(),
                     [&](const char *name) { return is_same_factor(size, parse_unit(name)->size); });
}

class RateReader {
public:
  RateReader(const std::string &text, const std::string &place, const TableOptions &options)
      : text(with_named_ratios(text, place)),
        table(this->text, place, [](const Heading &heading) { return !role_of(heading).empty(); }),
        claims(table, options, roles, role_of) {}

  RateData read(const Scale &k_scale, const Scale &rate_scale) {
    find_curves();
    const std::vector<double> k_factors = claims.factors(ranges, dimensions::intensity, k_scale),
                              rate_factors = claims.factors(rates, dimensions::length, rate_scale);
    check_units(k_scale, rate_scale);
    const std::size_t n_curves = std::max(ranges.size(), rates.size());
    const std::vector<double> side_by_side = n_curves > 1 ? ratios_of_curves(n_curves) : std::vector<double>();
    const std::vector<double> ratios = n_curves > 1 ? std::vector<double>() : ratios_of_rows();
    RateData data;
    const std::vector<double> temperatures = temperatures_of_rows(data);
    const std::vector<bool> is_invalid = invalid_rows();
    for (std::size_t c = 0; c < n_curves; ++c) {
      const std::size_t k = std::min(c, ranges.size() - 1), rate = std::min(c, rates.size() - 1);
      // Among several curves, one may leave some rows out.
      const NumberTable numbers =
          n_curves > 1 ? table.numbers({ranges[k], rates[rate]}) : table.complete_numbers({ranges[k], rates[rate]});
      for (std::size_t r = 0; r < numbers.rows.size(); ++r) {
        const std::vector<double> &row = numbers.rows[r];
        const bool lacks_own = (ranges.size() == 1 || std::isnan(row[0])) && (rates.size() == 1 || std::isnan(row[1]));
        if ((n_curves > 1 && lacks_own) || is_invalid[r])
          continue;
        data.points.push_back({k_factors[k] * row[0], rate_factors[rate] * row[1],
                               n_curves > 1 ? side_by_side[c] : ratios[r], temperatures[r]});
        check(data.points.back(), numbers.lines[r]);
      }
    }
    claims.check_titles(
        false, [](std::string_view title) { return !ratios_in(title).empty() || !temperatures_in(title).empty(); });
    waive_extras();
    data.summary = claims.settle();
    return data;
  }

private:
  void find_curves() {
    ranges = claims.candidates("range");
    rates = claims.candidates("rate");
    if (const std::vector<unsigned> curves = claims.candidates(at_ratio); ranges.empty() != rates.empty())
      (ranges.empty() ? ranges : rates) = curves;
    if (ranges.empty() || rates.empty())
      throw table.error(fmt::format("it is not clear which columns are the range of K and the rate. {} Head them 'dK', "
                                    "'da/dN' and 'R'; or 'da/dN', 'R=0', 'R=0.5' and so on. Or name them in 'Columns'.",
                                    table.list_columns()));
    for (const unsigned c : ranges)
      claims.take(c, "range");
    for (const unsigned c : rates)
      claims.take(c, "rate");
  }

  /// ASTM E647 has points marked whose ligament was too small.
  std::vector<bool> invalid_rows() {
    std::vector<bool> is_invalid(table.n_rows(), false);
    for (const unsigned c : table.find([](const Heading &heading) { return heading.is("valid validity"); }))
      if (!claims.is_ignored(c)) {
        const std::vector<std::string> texts = table.texts(claims.take(c, "validity"));
        for (std::size_t r = 0; r < texts.size(); ++r)
          is_invalid[r] = Heading(texts[r]).is("no n false 0 invalid");
        claims.note(fmt::format("{} rows are not valid, and are left out",
                                std::count(is_invalid.begin(), is_invalid.end(), true)));
      }
    return is_invalid;
  }

  /// From their headings, or from a title above them.
  std::vector<double> ratios_of_curves(std::size_t n) const {
    const bool are_pairs = ranges.size() == rates.size();
    const std::vector<unsigned> &several = ranges.size() == n ? ranges : rates;
    std::vector<double> ratios;
    for (std::size_t c = 0; c < n; ++c) {
      const std::vector<double> own =
          ratios_in(table.headings[several[c]].text + " " + (are_pairs ? table.headings[rates[c]].text : ""));
      ratios.insert(ratios.end(), own.begin(), own.begin() + (own.empty() ? 0 : 1));
    }
    for (const TextTable::Title &title : table.blocks[0].titles)
      ratios = ratios.empty() && ratios_in(title.text).size() == n ? ratios_in(title.text) : ratios;
    const bool has_later_ratios =
        std::any_of(table.blocks.begin() + 1, table.blocks.end(), [](const TextTable::Block &block) {
          return std::any_of(block.titles.begin(), block.titles.end(),
                             [](const auto &title) { return !ratios_in(title.text).empty(); });
        });
    std::vector<double> distinct = ratios;
    sort_unique(distinct);
    if (distinct.size() != n || has_later_ratios || (!are_pairs && std::min(ranges.size(), rates.size()) > 1))
      throw table.error(fmt::format(
          "both {} and {} may be the {}. Give each curve its own R, as in 'dK (R=0.5)'; or name "
          "those of the range of K, the rate and R in 'Columns'.",
          table.describe(several[0]), table.describe(several[1]), ranges.size() == n ? "range of K" : "rate"));
    return ratios;
  }

  /// For each row, what the last title above it says; NaN if no title does.
  std::vector<double> from_titles(const std::string &name,
                                  const std::function<std::vector<double>(std::string_view)> &values_in) {
    std::vector<double> values;
    double last = none;
    for (const TextTable::Block &block : table.blocks) {
      for (const TextTable::Title &title : block.titles) {
        const std::vector<double> own = values_in(title.text);
        if (own.empty() ||
            (title.is_comment && table.blocks.size() == 1 && Heading(title.text).words.size() > most_words_in_title))
          continue;
        if (own.size() == 1 && !values.empty() && std::isnan(last))
          throw table.error(
              title.line, fmt::format("this gives {0}, but the rows above have none. Give each block its {0}.", name));
        if (own.size() > 1 && !title.is_comment && &block != table.blocks.data())
          throw table.error(title.line, fmt::format("this gives more than one {}. Give each block its own.", name));
        last = own.size() == 1 ? own[0] : last;
      }
      values.resize(block.end_row, last);
    }
    if (!std::isnan(last))
      claims.note(name + " from the titles");
    return values;
  }

  /// A report of a test may give the extremes of K or of the load instead.
  std::optional<std::vector<double>> ratios_from_extremes() {
    const auto column = [&](const char *keys) -> std::optional<unsigned> {
      const std::vector<unsigned> found = table.find([&](const Heading &h) { return h.is(keys); });
      return found.size() == 1 && claims.is_open(found[0]) ? std::optional(found[0]) : std::nullopt;
    };
    const auto peak = column("kmax"), valley = column("kmin"), high = column("pmax fmax"), low = column("pmin fmin");
    if (claims.is_listed() || !(peak || (high && low)))
      return {};
    const bool is_of_range = !(peak && valley) && !(high && low);
    const std::vector<unsigned> pair = peak && valley ? std::vector{*peak, *valley}
                                       : is_of_range  ? std::vector{*peak, ranges[0]}
                                                      : std::vector{*high, *low};
    const std::optional<Unit> a = parse_unit(table.headings[pair[0]].unit),
                              b = parse_unit(table.headings[pair[1]].unit);
    std::vector<double> ratios;
    for (const std::vector<double> &row : table.complete_numbers(pair).rows) {
      const double share = row[1] / row[0] * (a && b ? b->size / a->size : 1);
      ratios.push_back(is_of_range ? 1 - share : share);
    }
    claims.note(fmt::format("R from {} and {}", table.describe(pair[0]), table.describe(pair[1])));
    return ratios;
  }

  std::vector<double> ratios_of_rows() {
    std::vector<double> titled = from_titles("R", ratios_in);
    if (const std::vector<double> own = ratios_in(table.headings[ranges[0]].text + " " + table.headings[rates[0]].text);
        !own.empty())
      std::replace_if(
          titled.begin(), titled.end(), [](double ratio) { return std::isnan(ratio); }, own[0]);
    const std::optional<unsigned> column = claims.take("ratio");
    if (!column)
      return std::isnan(titled[0]) ? ratios_from_extremes().value_or(titled) : titled;
    std::vector<double> ratios = table.complete_numbers({*column}).column(0);
    for (std::size_t r = 0; r < ratios.size() && !claims.is_chosen(*column); ++r)
      if (std::abs(ratios[r] - titled[r]) > 2 * ratio_rounding && table.blocks.size() > 1)
        throw table.error(table.line_of(r), fmt::format("{} is not the R of the title above. Correct one, or {}.",
                                                        table.describe(*column), claims.how_to_ignore(*column)));
    return ratios;
  }

  std::vector<double> temperatures_of_rows(RateData &data) {
    std::vector<double> values;
    if (const std::optional<unsigned> column = claims.take("temperature")) {
      data.temperature_unit = claims.unit_of(*column, dimensions::temperature);
      values = table.complete_numbers({*column}).column(0);
    } else
      values = from_titles("the temperature", [&](std::string_view title) {
        std::vector<double> own;
        for (const NamedValue::Found &found : temperatures_in(title)) {
          own.push_back(found.value);
          const auto scale_of = [](const std::string &unit) {
            return parse_unit(unit) ? fold(unit).substr(fold(unit).size() - 1) : "";
          };
          if (!scale_of(data.temperature_unit).empty() && !scale_of(found.rest).empty() &&
              scale_of(found.rest) != scale_of(data.temperature_unit))
            throw table.error(fmt::format("its titles give temperatures in '{}' and in '{}'. Give all on one scale.",
                                          excerpt(data.temperature_unit), excerpt(found.rest)));
          data.temperature_unit = found.rest.empty() ? data.temperature_unit : found.rest;
        }
        return own;
      });
    if (const std::optional<Unit> unit = parse_unit(data.temperature_unit);
        claims.options.units && unit && unit->dimension == dimensions::temperature)
      data.degree = unit->size;
    for (double &value : values)
      value *= data.degree;
    return values;
  }

  /// The units of K and of the rate have one length in common, and so must those that they are led to.
  void check_units(const Scale &k_scale, const Scale &rate_scale) const {
    const std::string k_name = claims.unit_of(ranges[0], dimensions::intensity),
                      rate_name = claims.unit_of(rates[0], dimensions::length);
    const std::optional<Unit> k = parse_unit(k_name), rate = parse_unit(rate_name);
    const bool has_k = k && k->dimension == dimensions::intensity,
               has_rate = rate && rate->dimension == dimensions::length;
    if (const UnitSystem *units = claims.options.units) {
      const Unit &known = has_k ? *k : rate.value_or(Unit());
      if (has_k != has_rate && !(has_k ? rate_scale : k_scale).value &&
          !is_same_factor(known.size, units->size(known.dimension)))
        throw table.error(
            fmt::format("{} is in '{}', which is converted, but {} has no unit. Put it into the heading, or set '{}'.",
                        table.describe((has_k ? ranges : rates)[0]), has_k ? k_name : rate_name,
                        table.describe((has_k ? rates : ranges)[0]), (has_k ? rate_scale : k_scale).entry));
    } else if (has_k && has_rate) {
      const double length = rate->size / rate_scale.value.value_or(1),
                   stress = k->size / k_scale.value.value_or(1) / std::sqrt(length);
      if (!is_usual(length, {"m", "cm", "mm", "um", "in", "ft"}) ||
          !is_usual(stress, {"Pa", "kPa", "MPa", "GPa", "psi", "ksi", "N/cm2", "kN/cm2", "daN/mm2"}))
        throw table.error(
            fmt::format("K is in '{}' with a 'K scale' of {:g}, and the rate in '{}' with a 'Rate scale' of {:g}. "
                        "These lead to no one system of units. Set the model's 'Units', which converts both; or "
                        "correct the scales.",
                        k_name, k_scale.value.value_or(1), rate_name, rate_scale.value.value_or(1)));
    }
  }

  void check(const RateData::Point &point, std::size_t line) const {
    if (std::isnan(point.range + point.rate))
      throw table.error(line, "a range of K has no rate, or a rate no range. Fill it in, or remove the row.");
    if (!(point.range > 0) || point.rate < 0 || point.ratio >= 1)
      throw table.error(line, "the range of K must be positive, the rate 0 or more, and R under 1. Correct the row, "
                              "or the headings; logarithms are not read.");
  }

  /// What a report to ASTM E647 has beside them. Conditions must be the same for all rows.
  void waive_extras() {
    claims.waive_labels();
    claims.waive([&](unsigned c) {
      const Heading &heading = table.headings[c];
      return heading.is("n a aw aavg da dn kmax kmin pmax pmin fmax fmin dp deltap \u0394p time") ||
             heading.has_word("cycles cycle crack compliance") ||
             ((heading.has_word("frequency freq thickness width humidity") || heading.is("f b w")) &&
              claims.is_constant(c));
    });
  }

  const std::string text;
  const TextTable table;
  Claims claims;
  std::vector<unsigned> ranges, rates;
};

} // namespace

RateData parse_rate_table(const std::string &text, const std::string &place, const TableOptions &options,
                          const Scale &k_scale, const Scale &rate_scale) {
  return RateReader(text, place, options).read(k_scale, rate_scale);
}

} // namespace fissura
