#include "enrichment/cracks/front.h"

#include "enrichment/cracks/front_span.h"

namespace fissura {
namespace {

/// A chord takes in further segments until they have turned by this angle. It then misses them by 2 % of its length.
constexpr double turn_along_chord = 0.15;

} // namespace

double Profile::operator()(double s) const {
  if (values.size() == 1)
    return values[0];
  const double t = std::clamp(s / length, 0., 1.) * (static_cast<double>(values.size()) - 1);
  const auto i = std::min(static_cast<std::size_t>(t), values.size() - 2);
  return values[i] + (t - static_cast<double>(i)) * (values[i + 1] - values[i]);
}

void Profile::limit_slope(double slope, bool closed) {
  const std::size_t n = values.size();
  for (unsigned lap = 0; lap < (closed ? 2 : 1); ++lap) {
    for (std::size_t i = 1; i < n; ++i)
      values[i] = std::min(values[i], values[i - 1] + slope * station(1));
    for (std::size_t i = n - 1; i > 0; --i)
      values[i - 1] = std::min(values[i - 1], values[i] + slope * station(1));
    if (closed && lap == 0)
      values.front() = values.back() = std::min(values.front(), values.back());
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
  find_chords();
}

void Front::find_chords() {
  const auto knot = [&](std::size_t i) -> const Knot & { return knots[i % knots.size()]; };
  const auto turn_in = [&](std::size_t i) {
    const Vec mean_tangent = unit(knot(i + 1).point - knot(i).point);
    return (mean_tangent - knot(i).tangent).norm() + (knot(i + 1).tangent - mean_tangent).norm();
  };
  for (std::size_t from = 0, to = 0; from < segments.size(); from = to) {
    double turn = turn_in(to++);
    while (to < segments.size() && (turn += turn_in(to)) < turn_along_chord)
      ++to;
    const Vec along = knot(to).point - knot(from).point;
    chords.push_back(
        {knot(from).point, along, 1 / along.norm_square(), abscissae[from], abscissae[to] - abscissae[from]});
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
  if (knots.size() > 1) {
    span_at(frame.s).complete(frame);
    return frame;
  }
  frame.point = knots[0].point + frame.s * knots[0].tangent;
  frame.e3 = knots[0].tangent;
  frame.e2 = knots[0].normal;
  frame.e1 = cross(frame.e2, frame.e3);
  return frame;
}

FrontFrame Front::closest(const Vec &x) const {
  if (knots.size() == 1)
    return at(0);
  // A search from a hint could stop at another branch in the next cell, and the tip functions would jump there.
  double s = 0, nearest = infinity, reach = 0;
  for (const Chord &chord : chords) {
    const double t = chord.foot(x), squared = (x - chord.from - t * chord.along).norm_square();
    if (squared < nearest)
      std::tie(nearest, s, reach) = std::tuple(squared, chord.start + t * chord.length, chord.length);
  }
  for (unsigned iteration = 0; iteration < most_steps_along_front; ++iteration) {
    s = !closed ? s : s < 0 ? s + length() : s >= length() ? s - length() : s;
    const double step = span_at(s).step_toward(x, s);
    s += closed || (s + step > 0 && s + step < length()) ? std::clamp(step, -reach, reach) : step;
    if (std::abs(step) < least_step_along_front * reach)
      break;
  }
  return at(s);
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
    const FrontSpan<double> span = span_at(s);
    const double step = span.step_toward(x, s);
    s += step;
    if (std::abs(step) * span.inverse_length > least_step_along_front)
      continue;
    if (const FrontFrame frame = at(s); (x - frame.point).norm_square() <= square(reach(segment_at(frame.s))))
      return frame;
    break;
  }
  return closest(x);
}

double Front::distance(const Vec &x, const FrontFrame &closest) const {
  if (closed || (closest.s >= 0 && closest.s <= length()))
    return (x - closest.point).norm();
  return (x - (closest.s < 0 ? knots.front() : knots.back()).point).norm();
}

// Each stretch lies within half its length of the middle of its chord.
bool Front::is_surely_beyond(const Vec &x, double reach) const {
  const std::size_t n_stretches = 4, n = segments.size();
  for (std::size_t k = 0; k < n_stretches; ++k) {
    const std::size_t from = k * n / n_stretches, to = (k + 1) * n / n_stretches;
    const Vec middle = 0.5 * (knots[from].point + knots[to % knots.size()].point);
    if ((x - middle).norm_square() <= square(reach + 0.51 * (abscissae[to] - abscissae[from])))
      return false;
  }
  return true;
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
