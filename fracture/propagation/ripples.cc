#include "fracture/propagation/ripples.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace fissura {

// Solves v + (w d/ds)⁴ v = the given values by conjugate gradients.
void even_out(std::vector<double> &values, double width, bool closed) {
  const std::size_t n = values.size();
  const auto apply = [&](const std::vector<double> &v) {
    std::vector<double> result = v;
    for (std::size_t i = closed ? 0 : 1; i < (closed ? n : n - 1); ++i) {
      const std::size_t before = (i + n - 1) % n, after = (i + 1) % n;
      const double bend = std::pow(width, 4) * (v[before] - 2 * v[i] + v[after]);
      result[before] += bend;
      result[i] -= 2 * bend;
      result[after] += bend;
    }
    return result;
  };
  const auto dot = [](const std::vector<double> &a, const std::vector<double> &b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
  };
  std::vector<double> residual = values, direction = values;
  const double start = dot(values, values);
  std::fill(values.begin(), values.end(), 0.);
  double norm = start;
  for (std::size_t iteration = 0; iteration < 20 * n && norm > 1e-26 * start; ++iteration) {
    const std::vector<double> image = apply(direction);
    const double step = norm / dot(direction, image);
    for (std::size_t i = 0; i < n; ++i) {
      values[i] += step * direction[i];
      residual[i] -= step * image[i];
    }
    const double before = std::exchange(norm, dot(residual, residual));
    for (std::size_t i = 0; i < n; ++i)
      direction[i] = residual[i] + norm / before * direction[i];
  }
}

} // namespace fissura
