#include "enrichment/cracks/front.h"

namespace fissura {

double Profile::operator()(double s) const {
  if (values.size() == 1)
    return values[0];
  const double t = std::clamp(s / length, 0., 1.) * (static_cast<double>(values.size()) - 1);
  const auto i = std::min(static_cast<std::size_t>(t), values.size() - 2);
  return values[i] + (t - static_cast<double>(i)) * (values[i + 1] - values[i]);
}

void Profile::limit_slope(double slope, bool closed) {
  const std::vector<double> given = values;
  for (unsigned i = 0; i < values.size(); ++i)
    for (unsigned j = 0; j < values.size(); ++j) {
      const double apart = std::abs(station(i) - station(j));
      values[i] = std::min(values[i], given[j] + slope * (closed ? std::min(apart, length - apart) : apart));
    }
}

Front::Front(std::vector<Knot> given, bool closed) : knots(std::move(given)), closed(closed), abscissae{0} {
  const unsigned n_segments = knots.size() - (closed ? 0 : 1);
  for (unsigned i = 0; i < n_segments; ++i) {
    const Knot &a = knots[i], &b = knots[(i + 1) % knots.size()];
    // A circular arc is longer than its chord by 1/24 of its angle squared.
    abscissae.push_back(abscissae.back() +
                        (b.point - a.point).norm() * (1 + (b.tangent - a.tangent).norm_square() / 24));
    const double inverse_length = 1 / (abscissae[i + 1] - abscissae[i]);
    const Vec slope = inverse_length * (b.point - a.point);
    segments.push_back({3 * slope - 2 * a.tangent - b.tangent, a.tangent + b.tangent - 2 * slope, inverse_length});
  }
}

Front Front::tip(const Vec &point, const Vec &growth, const Vec &normal) {
  Front front({{point, axis(2), cross(axis(2), unit(growth))}}, false);
  front.orientation = front.knots[0].normal * normal > 0 ? 1 : -1;
  return front;
}

Front Front::through(const std::vector<Vec> &points, const std::vector<Vec> &normals, bool closed) {
  const unsigned n = points.size();
  std::vector<Knot> knots;
  for (unsigned i = 0; i < n; ++i) {
    Vec tangent = points[1] - points[0];
    if (n > 2) { // the slope of the parabola through three neighbours
      const unsigned middle = closed ? i : std::clamp(i, 1U, n - 2);
      const Vec before = points[middle] - points[(middle + n - 1) % n],
                after = points[(middle + 1) % n] - points[middle];
      const double a = before.norm(), b = after.norm();
      const double weight = i == middle ? a / (a + b) : i < middle ? -a / (a + b) : 1 + b / (a + b);
      tangent = (1 - weight) * before / a + weight * after / b;
    }
    knots.push_back({points[i], unit(tangent), unit(reject(normals[i], unit(tangent)))});
  }
  return {knots, closed};
}

unsigned Front::segment_at(double s) const {
  // Knots are about evenly spaced, so this guess is mostly right.
  const auto guess =
      static_cast<unsigned>(std::clamp(s / length(), 0., 1 - 1e-9) * static_cast<double>(segments.size()));
  if (abscissae[guess] <= s && s < abscissae[guess + 1])
    return guess;
  return std::upper_bound(abscissae.begin() + 1, abscissae.end() - 1, s) - abscissae.begin() - 1;
}

FrontFrame Front::at(double s) const {
  FrontFrame frame;
  frame.s = closed ? s - length() * std::floor(s / length()) : s;
  s = frame.s;
  if (knots.size() == 1 || (!closed && (s < 0 || s > length()))) {
    const Knot &end = s <= 0 ? knots.front() : knots.back();
    frame.point = end.point + (s <= 0 ? s : s - length()) * end.tangent;
    frame.e3 = end.tangent;
    frame.e2 = end.normal;
    frame.e1 = cross(frame.e2, frame.e3);
    return frame;
  }
  const unsigned i = segment_at(s);
  const Knot &a = knots[i], &b = knots[i + 1 == knots.size() ? 0 : i + 1];
  const auto &[quadratic, cubic, inverse_length] = segments[i];
  const double t = (s - abscissae[i]) * inverse_length;
  frame.point = a.point + (s - abscissae[i]) * (a.tangent + t * (quadratic + t * cubic));
  const Vec velocity = a.tangent + t * (2 * quadratic + 3 * t * cubic);
  const double slowness = 1 / velocity.norm();
  frame.e3 = slowness * velocity;
  frame.curvature = reject(2 * quadratic + 6 * t * cubic, frame.e3) * (square(slowness) * inverse_length);
  frame.e2 = unit(reject(a.normal + t * (b.normal - a.normal), frame.e3));
  frame.e1 = cross(frame.e2, frame.e3);
  frame.twist = -(frame.e1 * (b.normal - a.normal)) * inverse_length;
  return frame;
}

FrontFrame Front::closest(const Vec &x) const {
  if (knots.size() == 1)
    return at(0);
  // A search from a hint could stop at another branch in the next cell, and the tip functions would jump there.
  const unsigned n_segments = abscissae.size() - 1;
  double s = 0, nearest = infinity, reach = 0, bound = infinity;
  for (unsigned i = 0; i < n_segments; i += 8)
    bound = std::min(bound, (x - knots[i].point).norm_square());
  bound = std::sqrt(bound);
  for (unsigned i = 0; i < n_segments; ++i) {
    const Vec offset = x - knots[i].point, chord = knots[i + 1 == knots.size() ? 0 : i + 1].point - knots[i].point;
    const double t = std::clamp(offset * chord / chord.norm_square(), 0., 1.), distance = (offset - t * chord).norm();
    if (distance < nearest) {
      nearest = distance;
      reach = abscissae[i + 1] - abscissae[i];
      s = abscissae[i] + t * reach;
    }
    // The distance falls no faster than the abscissa grows, so the segments up to here cannot be the nearest.
    const double hopeless = abscissae[i + 1] + distance - std::min(bound, nearest);
    while (i + 2 <= n_segments && abscissae[i + 2] < hopeless)
      ++i;
  }
  FrontFrame frame = at(s);
  for (unsigned iteration = 0; iteration < 5; ++iteration) {
    const Vec offset = x - frame.point;
    double step = offset * frame.e3 / std::max(1 - offset * frame.curvature, 0.2);
    if (std::abs(step) < 1e-6 * reach) {
      frame.point += step * frame.e3;
      frame.s += step;
      break;
    }
    if (closed || (frame.s + step > 0 && frame.s + step < length()))
      step = std::clamp(step, -reach, reach);
    frame = at(frame.s + step);
  }
  return frame;
}

// The radius of the largest ball that touches the curve at a knot and holds no other (Federer, 1959), with a margin for
// the curve between the knots.
double Front::reach(unsigned segment) const {
  reaches.resize(segments.size(), -1);
  if (reaches[segment] >= 0)
    return reaches[segment];
  const auto &[quadratic, cubic, inverse_length] = segments[segment];
  double bend = inverse_length * std::max((2 * quadratic).norm(), (2 * quadratic + 6 * cubic).norm());
  for (const Knot *own : {&knots[segment], &knots[(segment + 1) % knots.size()]})
    for (const Knot &other : knots)
      if (const Vec chord = other.point - own->point; chord.norm_square() > 0)
        bend = std::max(bend, 2 * reject(chord, own->tangent).norm() / chord.norm_square());
  return reaches[segment] = 0.7 / bend;
}

FrontFrame Front::closest(const Vec &x, double hint) const {
  double s = hint;
  for (unsigned iteration = 0; iteration < 6 && knots.size() > 1; ++iteration) {
    s = !closed ? s : s < 0 ? s + length() : s >= length() ? s - length() : s;
    if (!(s >= 0 && s <= length()))
      break;
    const unsigned i = segment_at(s);
    const auto &[quadratic, cubic, inverse_length] = segments[i];
    const double t = (s - abscissae[i]) * inverse_length;
    const Vec &tangent = knots[i].tangent,
              offset = x - knots[i].point - (s - abscissae[i]) * (tangent + t * (quadratic + t * cubic));
    const Vec velocity = tangent + t * (2 * quadratic + 3 * t * cubic);
    const double stiffness = velocity.norm_square() - offset * (2 * quadratic + 6 * t * cubic) * inverse_length;
    const double step = offset * velocity / std::max(stiffness, 0.2);
    s += step;
    if (std::abs(step) * inverse_length > 1e-3)
      continue;
    FrontFrame frame = at(s);
    const double rest = (x - frame.point) * frame.e3 / std::max(stiffness, 0.2);
    if (offset.norm_square() > square(reach(i)))
      break;
    if (std::abs(rest) * inverse_length > 1e-6)
      continue;
    frame.point += rest * frame.e3;
    frame.s += rest;
    return frame;
  }
  return closest(x);
}

double Front::distance(const Vec &x, const FrontFrame &closest) const {
  if (closed || (closest.s >= 0 && closest.s <= length()))
    return (x - closest.point).norm();
  return (x - (closest.s < 0 ? knots.front() : knots.back()).point).norm();
}

// From the larger of the two, which loses no digits.
std::array<double, 2> Polar::half_angle() const {
  const double larger = std::sqrt((1 + std::abs(cosine)) / 2), smaller = sine / (2 * larger);
  if (cosine < 0)
    return theta < 0 ? std::array{-larger, -smaller} : std::array{larger, smaller};
  return std::abs(theta) > pi ? std::array{-smaller, -larger} : std::array{smaller, larger};
}

Polar Front::polar(const Vec &x, int side, const FrontFrame &closest) const {
  Polar polar{closest, 0, 0, 1, 0};
  const Vec offset = x - polar.frame.point;
  const double ahead = offset * polar.frame.e1, above = offset * polar.frame.e2;
  polar.r = std::sqrt(square(ahead) + square(above));
  if (polar.r == 0)
    return polar;
  polar.cosine = ahead / polar.r;
  polar.sine = above / polar.r;
  polar.theta = std::atan2(above, ahead);
  if (polar.theta * side * orientation < -pi / 3)
    polar.theta += 2 * pi * side * orientation;
  return polar;
}

Front Front::piece(double from, double to) const {
  std::vector<double> kept{from};
  for (const double lap : {0., length(), 2 * length()})
    for (unsigned i = 0; i + 1 < abscissae.size(); ++i) {
      const double s = abscissae[i] + lap, margin = 0.05 * std::min(abscissae[i + 1] - abscissae[i], to - from);
      if (s > from + margin && s < to - margin && (closed || lap == 0))
        kept.push_back(s);
    }
  kept.push_back(to);
  std::vector<Knot> inside;
  for (const double s : kept) {
    const FrontFrame frame = at(s);
    inside.push_back({frame.point, frame.e3, frame.e2});
  }
  Front part(inside, false);
  part.offset = from;
  return part;
}

} // namespace fissura
