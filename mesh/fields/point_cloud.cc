#include "mesh/fields/point_cloud.h"

#include "base/sets.h"

namespace fissura {
namespace {

/// The spacing is judged at so many points.
constexpr std::size_t n_samples = 41;
/// A neighbour lies in a new direction if this share of the way to it does.
constexpr double new_direction = 0.5;
/// A map is used if it makes the spacing so many times more even.
constexpr double least_gain = 1.5;

/// The steps from a point to its nearest neighbours in as many directions as the cloud has, at right angles.
std::vector<Vec> spacing_at(const std::vector<Vec> &points, const Vec &x, std::size_t dim) {
  std::vector<Vec> steps, directions;
  while (steps.size() < dim) {
    double nearest = infinity;
    Vec step;
    for (const Vec &other : points) {
      Vec across = other - x;
      const double distance = across.norm_square();
      if (distance >= nearest)
        continue;
      for (const Vec &direction : directions)
        across = reject(across, direction);
      if (across.norm_square() > square(new_direction) * distance)
        std::tie(nearest, step) = std::pair(distance, across);
    }
    if (std::isinf(nearest))
      break;
    steps.push_back(step);
    directions.push_back(unit(step));
  }
  return steps;
}

/// The longest step over the shortest.
double unevenness(const std::vector<Vec> &steps, const Mat &map) {
  double shortest = infinity, longest = 0;
  for (const Vec &step : steps) {
    shortest = std::min(shortest, (map * step).norm());
    longest = std::max(longest, (map * step).norm());
  }
  return steps.empty() ? 1 : longest / shortest;
}

} // namespace

PointCloud::Repeats PointCloud::merge_repeats() {
  const std::size_t n = values.size() / points.size();
  const auto place = [&](unsigned p) { return std::tuple(points[p][0], points[p][1], points[p][2]); };
  std::vector<unsigned> order = indices(points.size());
  std::stable_sort(order.begin(), order.end(), [&](unsigned a, unsigned b) { return place(a) < place(b); });
  double largest = 0;
  for (const double value : values)
    largest = std::max(largest, std::abs(value));
  const auto gap = [&](unsigned a, unsigned b) {
    double widest = 0;
    for (std::size_t c = 0; c < n; ++c)
      widest = std::max(widest, std::abs(values[a * n + c] - values[b * n + c]));
    return widest;
  };

  PointCloud merged{{}, {}, axes};
  Repeats repeats;
  std::size_t fewest = points.size(), most = 0;
  for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
    for (end = first + 1; end < order.size() && place(order[end]) == place(order[first]); ++end)
      repeats.spread = std::max(repeats.spread, largest > 0 ? gap(order[first], order[end]) / largest : 0);
    fewest = std::min(fewest, end - first);
    most = std::max(most, end - first);
    repeats.n_places += end - first > 1 ? 1 : 0;
    const bool is_step = axes.size() == 1 && end - first == 2;
    // Each side of a step belongs with the neighbour that it is nearer to, whichever way the rows run.
    const auto misfit = [&](unsigned left, unsigned right) {
      return (first > 0 ? gap(order[first - 1], left) : 0) + (end < order.size() ? gap(right, order[end]) : 0);
    };
    if (is_step && misfit(order[first + 1], order[first]) < (1 - 1e-9) * misfit(order[first], order[first + 1]))
      std::swap(order[first], order[first + 1]);
    for (std::size_t i = first; i < end; ++i) {
      if (i == first || is_step) {
        merged.points.push_back(points[order[i]]);
        merged.values.resize(merged.values.size() + n, 0.);
      }
      for (std::size_t c = 0; c < n; ++c)
        merged.values[merged.values.size() - n + c] +=
            values[order[i] * n + c] / static_cast<double>(is_step ? 1 : end - first);
    }
  }
  repeats.are_even = fewest == most && most > 1;
  *this = std::move(merged);
  return repeats;
}

Mat PointCloud::evening_map() const {
  std::vector<std::vector<Vec>> samples;
  for (std::size_t s = 0; s < n_samples; ++s)
    samples.push_back(spacing_at(points, points[scatter(s) % points.size()], axes.size()));
  const auto median = [&](const Mat &map) {
    const auto middle = samples.begin() + n_samples / 2;
    std::nth_element(samples.begin(), middle, samples.end(),
                     [&](const auto &a, const auto &b) { return unevenness(a, map) < unevenness(b, map); });
    return *middle;
  };
  const std::vector<Vec> usual = median(identity());
  Mat map = identity();
  for (const Vec &step : usual)
    map += (usual[0].norm() / step.norm() - 1) * outer_product(unit(step), unit(step));
  // On a curved surface the samples disagree, and nothing is gained.
  return least_gain * unevenness(median(map), map) < unevenness(usual, identity()) ? map : identity();
}

} // namespace fissura
