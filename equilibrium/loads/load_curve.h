#pragma once

#include <algorithm>
#include <array>
#include <vector>

namespace fissura {

/// A factor that is linear in time between points, and constant outside them.
struct LoadCurve {
  std::vector<std::array<double, 2>> points;

  double operator()(double time) const {
    const auto after = std::find_if(points.begin(), points.end(), [&](const auto &point) { return point[0] > time; });
    if (after == points.begin() || after == points.end())
      return (after == points.begin() ? points.front() : points.back())[1];
    const auto &[start, from] = *(after - 1);
    return from + (time - start) / ((*after)[0] - start) * ((*after)[1] - from);
  }
};

} // namespace fissura
