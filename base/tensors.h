#pragma once

#include <deal.II/base/tensor.h>

#include <cmath>
#include <limits>
#include <string>
#include <vector>

namespace fissura {

/// Points and tensors always have three components. In 2D the third axis is the thickness or the hoop direction.
using Vec = dealii::Tensor<1, 3>;
using Mat = dealii::Tensor<2, 3>;

inline constexpr double pi = 3.14159265358979323846;
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr unsigned invalid = std::numeric_limits<unsigned>::max();

inline Vec vec(double x, double y, double z = 0) {
  Vec v;
  v[0] = x;
  v[1] = y;
  v[2] = z;
  return v;
}

inline Vec axis(unsigned direction) {
  Vec v;
  v[direction] = 1;
  return v;
}

inline Vec cross(const Vec &a, const Vec &b) {
  return vec(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
}

inline double square(double x) { return x * x; }

inline Vec unit(const Vec &v) { return v / v.norm(); }

/// The part of `v` at right angles to the unit vector `direction`.
inline Vec reject(const Vec &v, const Vec &direction) { return v - (v * direction) * direction; }

/// Some unit vector at right angles to the unit vector `v`.
inline Vec perpendicular(const Vec &v) { return unit(reject(axis(std::abs(v[0]) < 0.7 ? 0 : 1), v)); }

inline Mat identity() {
  Mat m;
  m[0][0] = m[1][1] = m[2][2] = 1;
  return m;
}

inline Mat symmetric(const Mat &m) { return 0.5 * (m + transpose(m)); }

/// The least rotation that takes the unit vector `from` to `to`.
inline Mat rotation_between(const Vec &from, const Vec &to) {
  const Mat turn = outer_product(to, from) - outer_product(from, to);
  return identity() + turn + turn * turn / std::max(1 + from * to, 1e-12);
}

inline Vec mean(const std::vector<Vec> &points) {
  Vec sum;
  for (const Vec &point : points)
    sum += point;
  return sum / static_cast<double>(points.size());
}

/// "(x, y)" or "(x, y, z)", for messages.
std::string to_text(const Vec &point, unsigned dim);

} // namespace fissura
