#include "fracture/fatigue/rate_curves.h"

#include "base/sets.h"

namespace fissura {
namespace {

using Points = std::vector<std::array<double, 2>>;

/// A fit has a knot for every so many points, up to a limit. At each, a straight line is fitted with Gaussian weights,
/// whose width is this share of the knots' spacing at least, and which reach so many points.
constexpr std::size_t points_per_knot = 4, most_knots = 12, least_neighbours = 4;
constexpr double kernel_width = 0.6;
/// Where a fit falls, it is made to rise with this exponent.
constexpr double least_slope = 0.05;

/// y at x on the line through rising knots, which are given as functions of their number.
template <typename X, typename Y>
double along(std::size_t n, const X &x_of, const Y &y_of, double x) {
  std::size_t low = 0, high = n - 1;
  while (high - low > 1) {
    const std::size_t middle = (low + high) / 2;
    (x_of(middle) < x ? low : high) = middle;
  }
  return y_of(low) + (x - x_of(low)) / std::max(x_of(high) - x_of(low), 1e-12) * (y_of(high) - y_of(low));
}

double along(const std::vector<double> &x, const std::vector<double> &y, double at) {
  return along(
      x.size(), [&](std::size_t i) { return x[i]; }, [&](std::size_t i) { return y[i]; }, at);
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

std::optional<RateCurve> RateCurve::through(Points points) {
  for (auto &point : points)
    point = {std::log(point[0]), std::log(point[1])};
  sort_unique(points);
  if (points.size() < 2 || points.back()[0] == points[0][0])
    return {};
  RateCurve curve;
  // A table may have a vertical stretch, but measurements that repeat a ΔK have many.
  std::size_t n_vertical = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    curve.is_fitted = curve.is_fitted || points[i][1] <= points[i - 1][1];
    n_vertical += points[i][0] == points[i - 1][0] ? 1 : 0;
  }
  curve.is_fitted = curve.is_fitted || 3 * n_vertical >= points.size();
  const Points knots = curve.is_fitted ? fitted(points) : points;
  if (knots.back()[1] <= knots[0][1])
    return {};
  for (const auto &[x, y] : knots) {
    curve.log_rates.push_back(curve.log_ranges.empty() || !curve.is_fitted
                                  ? y
                                  : std::max(y, curve.log_rates.back() + least_slope * (x - curve.log_ranges.back())));
    curve.log_ranges.push_back(x);
  }
  return curve;
}

double RateCurve::rate(double range) const {
  return range > threshold ? std::exp(along(log_ranges, log_rates, std::log(range))) : 0;
}

double RateCurve::log_range(double log_rate) const { return along(log_rates, log_ranges, log_rate); }

RateCurves::RateCurves(std::vector<RateCurve> given) : curves(std::move(given)) {
  for (const RateCurve &curve : curves)
    log_rates.insert(log_rates.end(), curve.log_rates.begin(), curve.log_rates.end());
  std::sort(log_rates.begin(), log_rates.end());
  log_rates.erase(std::unique(log_rates.begin(), log_rates.end(), [](double a, double b) { return b - a < 1e-9; }),
                  log_rates.end());
  for (const RateCurve &curve : curves) {
    log_ranges.emplace_back();
    for (const double log_rate : log_rates)
      log_ranges.back().push_back(curve.log_range(log_rate));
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
    const double log_rate = along(high.log_ranges, high.log_rates, std::log(range));
    const double gap = low.log_range(log_rate) - high.log_range(log_rate);
    return high.rate(range * std::exp((t - 1) * (gap > 0 ? gap : 0)));
  }
  if (range <= std::pow(low.threshold, 1 - t) * std::pow(high.threshold, t))
    return 0;
  const std::vector<double> &a = log_ranges[c], &b = log_ranges[c + 1];
  return std::exp(along(
      a.size(), [&, t = t](std::size_t i) { return a[i] + t * (b[i] - a[i]); },
      [&](std::size_t i) { return log_rates[i]; }, std::log(range)));
}

std::array<double, 2> RateCurves::known_ranges(double ratio) const {
  const auto [c, weight] = place(ratio);
  const RateCurve &low = curves[c], &high = curves[std::min(c + 1, curves.size() - 1)];
  const double t = std::min(weight, 1.);
  return {std::exp((1 - t) * low.log_ranges[0] + t * high.log_ranges[0]),
          std::exp((1 - t) * low.log_ranges.back() + t * high.log_ranges.back())};
}

} // namespace fissura
