#include "mesh/readers/inp_frames.h"

#include <cmath>

namespace fissura {
namespace {

using Point = InpFrame::Point;
constexpr double degree = M_PI / 180;

Point cross(const Point &a, const Point &b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Point unit(const Point &a) {
  const double length = std::hypot(a[0], a[1], a[2]);
  return {a[0] / length, a[1] / length, a[2] / length};
}

Point from_first(const std::vector<double> &v, std::size_t i) {
  return {v[i] - v[0], v[i + 1] - v[1], v[i + 2] - v[2]};
}

std::optional<InpFrame> if_finite(const InpFrame &frame) {
  return std::isfinite(frame({1, 1, 1})[0]) ? std::optional(frame) : std::nullopt;
}

} // namespace

std::optional<InpFrame> InpFrame::of_instance(const std::vector<double> &v) {
  InpFrame frame;
  if (v.size() <= 3) {
    std::copy(v.begin(), v.end(), frame.origin.begin());
    return frame;
  }
  if (v.size() != 7)
    return {};
  const Point k = unit(from_first(v, 3));
  const double c = std::cos(v[6] * degree), s = std::sin(v[6] * degree);
  for (unsigned a = 0; a < 3; ++a) { // Rodrigues's formula
    const Point across = cross(k, frame.axes[a]);
    for (unsigned d = 0; d < 3; ++d)
      frame.axes[a][d] = c * frame.axes[a][d] + s * across[d] + (1 - c) * k[a] * k[d];
  }
  const Point turned = frame({v[0], v[1], v[2]});
  frame.origin = {v[0] - turned[0], v[1] - turned[1], v[2] - turned[2]};
  return if_finite(frame);
}

std::optional<InpFrame> InpFrame::of_system(const std::vector<double> &v) {
  if (v.size() <= 3)
    return of_instance(v);
  if (v.size() != 6 && v.size() != 9)
    return {};
  const Point x = unit(from_first(v, 3)), z = v.size() == 9 ? unit(cross(x, from_first(v, 6))) : Point{0, 0, 1};
  const Point y = unit(cross(z, x));
  return if_finite({{v[0], v[1], v[2]}, {cross(y, z), y, z}});
}

Point InpFrame::operator()(const Point &x) const {
  Point result = origin;
  for (unsigned i = 0; i < 9; ++i)
    result[i % 3] += x[i / 3] * axes[i / 3][i % 3];
  return result;
}

std::optional<Point> as_cartesian(const Point &x, const std::string &system) {
  if (system == "r")
    return x;
  if (system != "c" && system != "s")
    return {};
  const double radius = system == "c" ? x[0] : x[0] * std::cos(x[2] * degree);
  return Point{radius * std::cos(x[1] * degree), radius * std::sin(x[1] * degree),
               system == "c" ? x[2] : x[0] * std::sin(x[2] * degree)};
}

} // namespace fissura
