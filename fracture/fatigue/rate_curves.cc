#include "fracture/fatigue/rate_curves.h"

#include "base/sets.h"

namespace fissura {
namespace {

using Points = std::vector<std::array<double, 2>>;

/// A fit has a knot per `points_per_knot` points, up to `most_knots`. At each, a line is fitted with Gaussian weights
/// that are at least `kernel_width` knot spacings wide, and reach `least_neighbours` points.
constexpr std::size_t points_per_knot = 4, most_knots = 12, least_neighbours = 4;
constexpr double kernel_width = 0.6;
/// Where a fit falls, it is made to rise with this exponent.
constexpr double least_slope = 0.05;

/// Points count as scattered if at least this number and this share of them break the order of a curve. A table has a
/// dip or two; random noise makes one at every third point.
constexpr std::size_t least_irregularities = 3;
constexpr double least_irregular_share = 0.1;
/// By how much a level rises along a unit of a plateau or a dip. Levels closer than `same_level` are one.
constexpr double creep = 1e-5, same_level = 1e-10;

using Knot = RateCurve::Knot;

Knot blend(const Knot &a, const Knot &b, double t) {
  return {a.log_range + t * (b.log_range - a.log_range), a.log_rate + t * (b.log_rate - a.log_rate),
          a.level + t * (b.level - a.level)};
}

/// The point at which a member that never falls has this value, on the line through `knot(0)` to `knot(n - 1)`.
template <typename Knots>
Knot along(std::size_t n, const Knots &knot, double Knot::*member, double value) {
  std::size_t low = 0, high = n - 1;
  while (high - low > 1) {
    const std::size_t middle = (low + high) / 2;
    (knot(middle).*member < value ? low : high) = middle;
  }
  const Knot a = knot(low), b = knot(high);
  return blend(a, b, (value - a.*member) / std::max(b.*member - a.*member, 1e-12));
}

/// The points are sorted. Each dip counts once, however long it is. So does each repetition of a ΔK, unless it is a
/// table's vertical stretch: at an end, or at the edge of a plateau.
bool scatter(const Points &points) {
  const auto rise = [&](std::size_t i) { return points[i][1] - points[i - 1][1]; };
  std::size_t n_irregularities = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const double x = points[i][0];
    const bool starts_dip = rise(i) < 0 && (i == 1 || rise(i - 1) >= 0);
    const bool repeats =
        x == points[i - 1][0] && x != points[0][0] && x != points.back()[0] && rise(i - 1) != 0 && rise(i + 1) != 0;
    n_irregularities += starts_dip || repeats ? 1 : 0;
  }
  return n_irregularities >= least_irregularities &&
         static_cast<double>(n_irregularities) >= least_irregular_share * static_cast<double>(points.size());
}

/// A knot past `end`, on the side `sense`. A segment that does not rise is continued flat.
Knot beyond(const Knot &end, const Knot &inner, double sense) {
  const double run = end.log_range - inner.log_range, rise = end.log_rate - inner.log_rate;
  return sense * rise > 0 ? Knot{end.log_range + run, end.log_rate + rise, end.level + rise}
                          : Knot{end.log_range + sense, end.log_rate, end.level + sense};
}

double local_line(const Points &points, double x, double width) {
  std::vector<double> distances;
  for (const auto &point : points)
    distances.push_back(std::abs(point[0] - x));
  std::sort(distances.begin(), distances.end());
  width = std::max(width, distances[std::min(least_neighbours, points.size()) - 1] / 1.5);
  double w = 0, wx = 0, wy = 0, wxx = 0, wxy = 0;
  for (const auto &[at, y] : points) {
    const double weight = std::exp(-square((at - x) / width) / 2);
    w += weight;
    wx += weight * (at - x);
    wy += weight * y;
    wxx += weight * square(at - x);
    wxy += weight * (at - x) * y;
  }
  const double determinant = w * wxx - wx * wx;
  return determinant > 1e-9 * w * wxx ? (wxx * wy - wx * wxy) / determinant : wy / w;
}

Points fitted(const Points &points) {
  const std::size_t n = std::clamp<std::size_t>(points.size() / points_per_knot, 2, most_knots);
  const double spacing = (points.back()[0] - points[0][0]) / static_cast<double>(n - 1);
  Points knots;
  for (std::size_t k = 0; k < n; ++k) {
    const double x = points[0][0] + static_cast<double>(k) * spacing;
    knots.push_back({x, local_line(points, x, kernel_width * spacing)});
  }
  return knots;
}

} // namespace

std::optional<RateCurve> RateCurve::through(Points points, std::optional<bool> fit) {
  for (auto &point : points)
    point = {std::log(point[0]), std::log(point[1])};
  sort_unique(points);
  if (points.size() < 2 || points.back()[0] == points[0][0])
    return {};
  RateCurve curve;
  curve.is_fitted = fit.value_or(scatter(points));
  if (curve.is_fitted)
    points = fitted(points);
  const auto is_higher = [](const auto &a, const auto &b) { return a[1] > b[1]; };
  if (points.back()[1] < points[0][1] && (curve.is_fitted || std::is_sorted(points.begin(), points.end(), is_higher)))
    return {};
  std::vector<Knot> &knots = curve.knots = {{points[0][0], points[0][1], points[0][1]}};
  for (std::size_t i = 1; i < points.size(); ++i) {
    const Knot last = knots.back();
    const double x = points[i][0], run = x - last.log_range;
    const double y = curve.is_fitted ? std::max(points[i][1], last.log_rate + least_slope * run) : points[i][1];
    knots.push_back({x, y, y > last.level ? y : last.level + creep * std::hypot(run, y - last.log_rate)});
  }
  knots.push_back(beyond(knots.back(), knots[knots.size() - 2], 1));
  knots.insert(knots.begin(), beyond(knots[0], knots[1], -1));
  return curve;
}

Knot RateCurve::at_range(double log_range) const {
  return along(
      knots.size(), [&](std::size_t i) { return knots[i]; }, &Knot::log_range, log_range);
}

Knot RateCurve::at_level(double level) const {
  return along(
      knots.size(), [&](std::size_t i) { return knots[i]; }, &Knot::level, level);
}

double RateCurve::rate(double range) const {
  return range > threshold ? std::exp(at_range(std::log(range)).log_rate) : 0;
}

Points RateCurve::points() const {
  Points found;
  for (std::size_t k = 1; k + 1 < knots.size(); ++k)
    found.push_back({std::exp(knots[k].log_range), std::exp(knots[k].log_rate)});
  return found;
}

RateCurves::RateCurves(std::vector<RateCurve> given) : curves(std::move(given)) {
  std::vector<double> levels;
  for (const RateCurve &curve : curves)
    for (const Knot &knot : curve.knots)
      levels.push_back(knot.level);
  std::sort(levels.begin(), levels.end());
  levels.erase(std::unique(levels.begin(), levels.end(), [](double a, double b) { return b - a < same_level; }),
               levels.end());
  // Past these, all curves are straight.
  levels.insert(levels.begin(), levels[0] - 1);
  levels.push_back(levels.back() + 1);
  for (const RateCurve &curve : curves) {
    matched.emplace_back();
    for (const double level : levels)
      matched.back().push_back(curve.at_level(level));
  }
}

std::pair<std::size_t, double> RateCurves::place(double ratio) const {
  if (curves.size() == 1 || ratio <= curves[0].ratio)
    return {0, 0};
  std::size_t c = 0;
  while (c + 2 < curves.size() && curves[c + 1].ratio <= ratio)
    ++c;
  return {c,
          std::log((1 - ratio) / (1 - curves[c].ratio)) / std::log((1 - curves[c + 1].ratio) / (1 - curves[c].ratio))};
}

double RateCurves::rate(double range, double ratio) const {
  const auto [c, t] = place(ratio);
  if (t == 0)
    return curves[c].rate(range);
  const RateCurve &low = curves[c], &high = curves[c + 1];
  if (t >= 1) {
    // The last curve is shifted, by the gap between the two at its rate.
    const Knot own = high.at_range(std::log(range));
    const double gap = low.at_level(own.level).log_range - own.log_range;
    return std::max(high.rate(range * std::exp((t - 1) * (gap > 0 ? gap : 0))), high.rate(range));
  }
  if (range <= std::pow(low.threshold, 1 - t) * std::pow(high.threshold, t))
    return 0;
  const std::vector<Knot> &a = matched[c], &b = matched[c + 1];
  const auto between = [&, t = t](std::size_t i) { return blend(a[i], b[i], t); };
  return std::exp(along(a.size(), between, &Knot::log_range, std::log(range)).log_rate);
}

std::array<double, 2> RateCurves::known_ranges(double ratio) const {
  const auto [c, weight] = place(ratio);
  const RateCurve &low = curves[c], &high = curves[std::min(c + 1, curves.size() - 1)];
  const double t = std::min(weight, 1.);
  return {std::exp(blend(low.knots[1], high.knots[1], t).log_range),
          std::exp(blend(low.knots.rbegin()[1], high.knots.rbegin()[1], t).log_range)};
}

} // namespace fissura
