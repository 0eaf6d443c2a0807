#pragma once

#include <deal.II/base/tensor.h>

#include <cmath>
#include <limits>
#include <string>
#include <vector>

namespace [[gnu::visibility("default")]] fissura {

/// Points and tensors always have three components. In 2D the third axis is the thickness or the hoop direction.
using Vec = dealii::Tensor<1, 3>;
using Mat = dealii::Tensor<2, 3>;
using Vector = std::vector<double>;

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

/// The least-norm solution for a symmetric matrix. Eigenvalues under `least_share` of the largest count as 0.
Vec solve_singular(const Mat &matrix, const Vec &b, double least_share);

/// "(x, y)" or "(x, y, z)", for messages.
std::string to_text(const Vec &point, unsigned dim);

struct Plane {
  Vec point;
  Vec normal; ///< of unit length
  double distance(const Vec &x) const { return (x - point) * normal; }
};

/// A flat convex polygon, with its vertices in order; in 2D the face of a cell is a segment, with two.
using Polygon = std::vector<Vec>;

/// An axis-aligned box; empty until it is extended.
struct Box {
  Vec lower = vec(infinity, infinity, infinity);
  Vec upper = -lower;

  void extend(const Vec &point, double margin = 0) {
    for (unsigned d = 0; d < 3; ++d) {
      lower[d] = std::min(lower[d], point[d] - margin);
      upper[d] = std::max(upper[d], point[d] + margin);
    }
  }
  Vec centre() const { return 0.5 * (lower + upper); }
  double diagonal() const { return (upper - lower).norm(); }
  unsigned longest_axis() const {
    const Vec extent = upper - lower;
    return extent[0] >= std::max(extent[1], extent[2]) ? 0 : extent[1] >= extent[2] ? 1 : 2;
  }
  bool contains(const Vec &point, double margin) const {
    for (unsigned d = 0; d < 3; ++d)
      if (!(point[d] >= lower[d] - margin && point[d] <= upper[d] + margin))
        return false;
    return true;
  }
};

} // namespace fissura
