#include "enrichment/cracks/polyline_surface.h"

namespace fissura {

PolylineSurface::PolylineSurface(std::vector<Vec> given, std::array<bool, 2> is_front, std::array<unsigned, 2> numbers)
    : points(std::move(given)), is_front(is_front), numbers(numbers), abscissae{0} {
  for (unsigned i = 1; i < points.size(); ++i) {
    directions.push_back(unit(points[i] - points[i - 1]));
    abscissae.push_back(abscissae.back() + (points[i] - points[i - 1]).norm());
  }
}

PolylineSurface::Foot PolylineSurface::foot(const Vec &x) const {
  Foot best{0, 0};
  double nearest = infinity;
  for (unsigned i = 0; i < directions.size(); ++i) {
    const double along = std::clamp((x - points[i]) * directions[i], 0., abscissae[i + 1] - abscissae[i]);
    if (const double distance = (x - points[i] - along * directions[i]).norm_square(); distance < nearest) {
      nearest = distance;
      best = {i, along};
    }
  }
  // Outside a kink both segments are equally near: the bisector decides.
  const unsigned i = best.segment;
  if (best.along == 0 && i > 0 && (x - points[i]) * (directions[i - 1] + directions[i]) < 0)
    return {i - 1, abscissae[i] - abscissae[i - 1]};
  if (i + 1 < directions.size() && best.along == abscissae[i + 1] - abscissae[i] &&
      (x - points[i + 1]) * (directions[i] + directions[i + 1]) > 0)
    return {i + 1, 0};
  const double free = (x - points[i]) * directions[i];
  if ((i == 0 && free < 0) || (i + 1 == directions.size() && free > best.along))
    best.along = free;
  return best;
}

Plane PolylineSurface::level(const Vec &x) const {
  const auto [i, along] = foot(x);
  return {points[i] + along * directions[i], cross(axis(2), directions[i])};
}

double PolylineSurface::ahead(const Vec &x) const {
  const auto [i, along] = foot(x);
  return std::max(-abscissae[i] - along, abscissae[i] + along - abscissae.back());
}

std::vector<Front> PolylineSurface::outline(const Body & /*body*/) const {
  std::vector<Front> fronts;
  for (unsigned end = 0; end < 2; ++end)
    if (is_front[end]) {
      const Vec &along = end == 0 ? directions.front() : directions.back();
      fronts.push_back(
          Front::tip(end == 0 ? points.front() : points.back(), end == 0 ? -along : along, cross(axis(2), along)));
      fronts.back().number = numbers[end];
    }
  if (fronts.size() == 2 && numbers[0] > numbers[1])
    std::swap(fronts[0], fronts[1]);
  return fronts;
}

std::vector<Plane> PolylineSurface::creases(const Vec &x, double reach) const {
  std::vector<Plane> planes;
  for (unsigned i = 1; i < directions.size(); ++i)
    if ((points[i] - x).norm() <= reach)
      planes.push_back({points[i], unit(directions[i - 1] + directions[i])});
  return planes;
}

std::vector<Patch> PolylineSurface::patches(const Vec &x, double reach) const {
  std::vector<Patch> near;
  for (unsigned i = 0; i < directions.size(); ++i)
    if ((points[i] - x).norm() <= reach + abscissae[i + 1] - abscissae[i])
      near.push_back({{points[i], points[i + 1]}, cross(axis(2), directions[i])});
  return near;
}

PolylineSurface PolylineSurface::with_end_moved(const Vec &end, const Vec &to) const {
  std::vector<Vec> moved = points;
  std::array<bool, 2> fronts = is_front;
  const bool is_first = is_front[0] && end == points.front();
  if (to != points[is_first ? 1 : points.size() - 2])
    (is_first ? moved.front() : moved.back()) = to;
  fronts[is_first ? 0 : 1] = false;
  return PolylineSurface(moved, fronts, numbers);
}

double PolylineSurface::kink_distance(const Vec &x) const {
  double nearest = infinity;
  for (unsigned i = 1; i < directions.size(); ++i)
    if (directions[i - 1] * directions[i] < std::cos(pi / 12))
      nearest = std::min(nearest, (points[i] - x).norm());
  return nearest;
}

std::shared_ptr<const CrackSurface> polyline_surface(std::vector<Vec> points) {
  return std::make_shared<PolylineSurface>(std::move(points));
}

} // namespace fissura
