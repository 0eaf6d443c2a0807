#include "base/box_tree.h"
#include "base/text.h"
#include "fracture/fatigue/rate_curves.h"
#include "input/tables/rate_table.h"
#include "input/tables/table_entries.h"
#include "simulator/interfaces/growth_law.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Measured values of R, or of the temperature, that are this close belong to one curve.
constexpr double same_ratio = 0.015, same_temperature = 3;
/// A cycle is outside the data if it passes them by this share of ΔK, or by the two figures above.
constexpr double range_margin = 1.02;

using Points = std::vector<RateData::Point>;

/// The points in groups of like values of a member, with each group's mean value.
std::vector<std::pair<double, Points>> grouped(Points points, double RateData::Point::*member, double width) {
  std::stable_sort(points.begin(), points.end(), [&](const auto &a, const auto &b) { return a.*member < b.*member; });
  std::vector<std::pair<double, Points>> groups;
  for (const RateData::Point &point : points) {
    if (groups.empty() || point.*member > groups.back().second[0].*member + 2 * width)
      groups.emplace_back(0, Points());
    auto &[mean, members] = groups.back();
    members.push_back(point);
    mean += (point.*member - mean) / static_cast<double>(members.size());
  }
  return groups;
}

class RateTableLaw : public GrowthLawPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    return with_table_entries(
        {Entry("File", Type::path,
               "Columns of the range of K, the rate and R, and optionally the temperature; or a column of rates, and "
               "one of the range of K for each R."),
         Entry("Fit", Type::boolean,
               "Whether a smooth curve is fitted to the points, instead of a line through them. If automatic, only "
               "where they scatter as test points do; a plateau or a dip is followed.")
             .optional("automatic"),
         Entry("K scale", Type::number,
               "What turns the file's K into the law's units, if its heading and `Units` do not.")
             .by_default("1")
             .above(0),
         Entry("Rate scale", Type::number, "The same for its rates.").by_default("1").above(0),
         Entry("Threshold", Type::number,
               "No growth at or below this range of K, in the law's units. A row with a rate of 0 sets one for its "
               "own curve.")
             .by_default("0")
             .at_least(0),
         Entry("Negative ratios", {"whole range", "peak"},
               "What the file gives where R is negative: K_max - K_min, or K_max alone as in ASTM E647.")
             .by_default("whole range"),
         Entry("Temperature", Type::number,
               "That of the part without its temperature loads, on the file's scale. Needed if the file has several.")
             .optional("none")},
        "`range`, `rate`, `ratio` and `temperature`; a plain list gives them in that order.");
  }

  explicit RateTableLaw(const Parameters &parameters) : threshold(parameters.number("Threshold")) {
    const std::filesystem::path path = parameters.path("File");
    RateData read = parse_rate_table(read_text(path, limits::table_bytes), path.string(), table_options(parameters),
                                     scale_of(parameters, "K scale"), scale_of(parameters, "Rate scale"));
    if (read.points.empty())
      throw parameters.error("File", "it has no values of the range of K. Fill them in.");
    has_ratios = !std::isnan(read.points[0].ratio);
    const bool has_temperatures = !std::isnan(read.points[0].temperature);
    const bool gives_peak = parameters.choice("Negative ratios") == "peak";
    for (RateData::Point &point : read.points)
      point = {point.range * (gives_peak && point.ratio < 0 ? 1 - point.ratio : 1), point.rate,
               has_ratios ? point.ratio : 0, has_temperatures ? point.temperature : 0};

    const auto by_temperature = grouped(read.points, &RateData::Point::temperature, same_temperature);
    for (const auto &[temperature, points] : by_temperature) {
      std::vector<RateCurve> curves;
      for (const auto &[ratio, own] : grouped(points, &RateData::Point::ratio, same_ratio))
        curves.push_back(fit(parameters, own, ratio,
                             (has_ratios ? fmt::format("R = {:.3g}", ratio) : "all points") +
                                 (by_temperature.size() > 1 ? fmt::format(", T = {:.4g}", temperature) : "")));
      temperatures.push_back(temperature);
      families.emplace_back(std::move(curves));
      has_several_ratios = has_several_ratios || families.back().curves.size() > 1 ||
                           std::abs(families.back().curves[0].ratio - families[0].curves[0].ratio) > same_ratio;
    }
    if (families.size() > 1 && !parameters.has("Temperature"))
      throw parameters.error("File", "it has several temperatures. Give the part's 'Temperature'.");
    if (!has_temperatures && parameters.has("Temperature"))
      throw parameters.error("Temperature", "the 'File' has no column of temperatures. Add one, or remove this.");
    check_temperature_scale(parameters, "Temperature", read.temperature_unit);
    if (parameters.has("Temperature"))
      base_temperature = read.degree * parameters.number("Temperature");
    parameters.report_reading("File", read.summary + "; " + describe(parameters.units()));
  }

  /// Between temperatures the logarithm of the rate is linear. Beyond them, the trend goes on if it raises the rate.
  double rate(const Cycle &given) const override {
    const Cycle cycle = given.as_opening();
    if (families.size() == 1)
      return rate_in(families[0], cycle);
    const auto [f, t] = place(cycle);
    const double low = rate_in(families[f], cycle), high = rate_in(families[f + 1], cycle);
    const double nearest = t < 0.5 ? low : high;
    if (!(low > 0 && high > 0 && low + high < infinity))
      return t <= 0 || t >= 1 ? nearest : std::max(low, high);
    const double blended = low * std::pow(high / low, t);
    return t < 0 || t > 1 ? std::max(blended, nearest) : blended;
  }

  bool includes_closure() const override { return has_several_ratios; }
  bool depends_on_temperature() const override { return base_temperature.has_value(); }

  std::vector<std::string> doubts(const Cycle &given) const override {
    const Cycle cycle = given.as_opening();
    const auto [f, t] = place(cycle);
    const RateCurves &family = families[t < 0.5 ? f : f + 1];
    const auto [range, ratio] = argument(family, cycle);
    const auto [least, largest] = family.known_ranges(ratio);
    const double lowest = family.curves[0].ratio, highest = family.curves.back().ratio;
    const bool has_closure = cycle.range < (1 - 1e-12) * (cycle.k_max - std::max(cycle.k_min, 0.));
    std::vector<std::string> found;
    if (range > range_margin * largest)
      found.emplace_back("A range of K is above the growth table, whose last slope is carried on. Real curves turn "
                         "upward, so the life may be too long.");
    if (range_margin * range < least && rate_in(family, cycle) > 0)
      found.emplace_back("A range of K is below the growth table, whose first slope is carried on down to the "
                         "'Threshold'.");
    if (has_ratios && !has_closure && cycle.ratio() > highest + same_ratio)
      found.push_back(fmt::format("A load ratio is above the growth table's highest, {:.3g}. {}", highest,
                                  family.curves.size() > 1 ? "The trend of its last two curves is carried on."
                                                           : "That curve is used, so the life may be too long."));
    if (has_ratios && !has_closure && cycle.ratio() < lowest - same_ratio)
      found.push_back(fmt::format("A load ratio is below the growth table's lowest, {:.3g}. That curve is used, and "
                                  "compression beyond it is left out.",
                                  lowest));
    if (const double own = base_temperature.value_or(0) + cycle.temperature;
        base_temperature && (own < temperatures[0] - same_temperature || own > temperatures.back() + same_temperature))
      found.push_back(fmt::format("A front's temperature is outside the growth table's, {:.4g} to {:.4g}.",
                                  temperatures[0], temperatures.back()));
    return found;
  }

  std::vector<Data> data() const override { return drawn; }

private:
  RateCurve fit(const Parameters &parameters, const Points &points, double ratio, const std::string &name) {
    Data &own = drawn.emplace_back(Data{name});
    double arrest = 0;
    for (const RateData::Point &point : points)
      if (point.rate > 0)
        own.points.push_back({point.range, point.rate});
      else
        arrest = std::max(arrest, point.range);
    std::optional<RateCurve> curve =
        RateCurve::through(own.points, parameters.has("Fit") ? std::optional(parameters.boolean("Fit")) : std::nullopt);
    if (!curve)
      throw parameters.error("File", fmt::format("for {}, the rate does not rise with the range of K over at least two "
                                                 "points. Add points, or check the headings.",
                                                 name));
    curve->ratio = ratio;
    // Where some specimens grew and others did not, it grows.
    own.curve = curve->points();
    curve->threshold = std::min(arrest, own.curve[0][0]);
    n_fitted += curve->is_fitted ? 1 : 0;
    return *curve;
  }

  std::string describe(const UnitSystem *units) const {
    Box box;
    std::vector<std::string> names;
    for (const Data &own : drawn) {
      names.push_back(own.name);
      for (const auto &[range, rate] : own.points)
        box.extend(vec(range, rate));
    }
    return fmt::format(
        "{} curve(s), {} of them fitted to scattered points ({}); {}ranges of K from {:.4g} to {:.4g}{} and rates from "
        "{:.3g} to {:.3g}{}",
        drawn.size(), n_fitted, join(names, "; "), units ? "" : "in the model's units, ", box.lower[0], box.upper[0],
        unit_suffix(units, dimensions::intensity), box.lower[1], box.upper[1], unit_suffix(units, dimensions::length));
  }

  /// The family at or below the cycle's temperature, and the weight of the next.
  std::pair<std::size_t, double> place(const Cycle &cycle) const {
    if (families.size() == 1)
      return {0, 0};
    const double own = *base_temperature + cycle.temperature;
    const std::size_t f =
        std::upper_bound(temperatures.begin() + 1, temperatures.end() - 1, own) - temperatures.begin() - 1;
    return {f, (own - temperatures[f]) / (temperatures[f + 1] - temperatures[f])};
  }

  /// ΔK and R as the table has them. Compression counts as far as the table goes.
  std::array<double, 2> argument(const RateCurves &family, const Cycle &cycle) const {
    const double ratio = std::max(cycle.ratio(), std::min(family.curves[0].ratio, 0.));
    return {has_several_ratios ? (1 - ratio) * cycle.k_max : cycle.range * (1 - std::min(ratio, 0.)), ratio};
  }

  double rate_in(const RateCurves &family, const Cycle &cycle) const {
    const auto [range, ratio] = argument(family, cycle);
    return cycle.range > threshold ? family.rate(range, ratio) : 0;
  }

  double threshold;
  bool has_ratios, has_several_ratios = false;
  std::optional<double> base_temperature;
  std::vector<double> temperatures;
  std::vector<RateCurves> families;
  std::vector<Data> drawn;
  unsigned n_fitted = 0;
};

const Registration<RateTableLaw>
    registration("table", "da/dN from data, interpolated in log-log, between load ratios and between temperatures.");

} // namespace
} // namespace fissura
