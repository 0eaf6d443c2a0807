#include "fracture/propagation/new_front.h"
#include "base/roots.h"
#include "mesh/polytope.h"

namespace fissura {

namespace {

/// A front's knots are at most this angle apart. Their spacing falls to this share of the usual one for that, and
/// changes by this share of the distance along the front.
constexpr double turn_between_knots = pi / 12, closest_knots = 1. / 16, spacing_slope = 0.4;
/// K heals wiggles far shorter than an advance within it, but the stations are too few to see them. They are smoothed
/// over this share of the advance.
constexpr double healed_share = 0.25;
/// Interpolation on the carrier misses the end of a ray by less than this share of an edge.
constexpr double interpolation_error = 0.1;
/// The least number of points on a line, and the share of an edge under which it is none.
constexpr double fewest_points = 24, negligible_line = 0.02;

struct LinePoint {
  Vec point;
  Sweep::Sample sample;
};

/// Puts a point on the sweep and, if it is as near as the carrier can tell, on the very end of its ray.
LinePoint settle(const Sweep &sweep, Vec x) {
  const Sweep::Sample sample = sweep.at(x);
  const Sweep::Ray &ray = sample.ray;
  x -= sample.level.value / sample.level.gradient.norm_square() * sample.level.gradient;
  const double aside = (x - ray.start) * ray.tangent;
  const Vec miss =
      ray.start + aside * ray.tangent + std::sqrt(std::max(square(ray.length) - square(aside), 0.)) * ray.direction - x;
  const double share = 2 - std::abs(miss * ray.direction) / (interpolation_error * sample.resolution);
  return {x + std::clamp(share, 0., 1.) * (miss * ray.direction) * ray.direction, sample};
}

/// Points at equal steps, of half an edge at most.
std::vector<LinePoint> resample(const Sweep &sweep, const Carrier &carrier, const CrackSheet::ZeroLine &line) {
  std::vector<Vec> corners;
  std::vector<double> arc;
  double edge = infinity;
  for (std::size_t i = 0, n = line.crossings.size(); i < n + (line.closed ? 1 : 0); ++i) {
    corners.push_back(line.crossings[i % n].of(carrier.sheet.points));
    arc.push_back(i == 0 ? 0 : arc.back() + (corners[i] - corners[i - 1]).norm());
    edge = std::min(edge, carrier.samples[line.crossings[i % n].to].resolution);
  }
  std::vector<LinePoint> points;
  const auto n = static_cast<unsigned>(std::max(2 * arc.back() / edge, fewest_points));
  for (unsigned k = 0, i = 1; arc.back() > negligible_line * edge && k < n + (line.closed ? 0 : 1); ++k) {
    const double s = arc.back() * k / n;
    while (i + 1 < arc.size() && (arc[i] < s || arc[i] == arc[i - 1]))
      ++i;
    const double share = arc[i] > arc[i - 1] ? (s - arc[i - 1]) / (arc[i] - arc[i - 1]) : 0;
    points.push_back(settle(sweep, corners[i - 1] + share * (corners[i] - corners[i - 1])));
  }
  return points;
}

/// Moves each point and its normal onto the parabola that fits their neighbours best, which keeps the line's curvature.
void heal_wiggles(std::vector<LinePoint> &points, bool closed) {
  const std::vector<LinePoint> given = points;
  const auto n = static_cast<int>(points.size());
  double step = 0;
  for (int i = 1; i < n; ++i)
    step += (given[i].point - given[i - 1].point).norm() / (n - 1);
  for (int i = 0; i < n; ++i) {
    const Sweep::Sample &sample = given[i].sample;
    const double width = std::clamp(std::max(healed_share * sample.ray.length, sample.resolution) / step, 1.,
                                    closed ? n / fewest_points : n);
    Mat moments, sums, normals;
    for (int reach = static_cast<int>(4 * width), j = i - reach; j <= i + reach; ++j)
      if (const double t = (j - i) / width; closed || (j >= 0 && j < n)) {
        const Vec powers = vec(1, t, t * t), weighted = std::exp(-t * t / 2) * powers;
        moments += outer_product(weighted, powers);
        sums += outer_product(weighted, given[(j + n) % n].point - given[i].point);
        normals += outer_product(weighted, given[(j + n) % n].sample.normal);
      }
    points[i].point += (invert(moments) * sums)[0];
    points[i].sample.normal = unit((invert(moments) * normals)[0]);
  }
}

/// Picks knots from the points, closer where the line bends, with a spacing that changes gradually.
std::vector<Front::Knot> pick_knots(const Front &dense, double start, double spacing) {
  const std::size_t n = dense.knots.size() - (dense.closed ? 0 : 1);
  Profile spacings{dense.length(), std::vector<double>(n + 1)};
  for (unsigned i = 0; i <= n; ++i)
    spacings.values[i] = std::clamp(turn_between_knots / dense.at(start + spacings.station(i)).curvature.norm(),
                                    closest_knots * spacing, spacing);
  spacings.limit_slope(spacing_slope, dense.closed);
  std::vector<double> count{0};
  for (unsigned i = 0; i < n; ++i)
    count.push_back(count.back() + 2 * spacings.station(1) / (spacings.values[i] + spacings.values[i + 1]));

  const auto n_intervals = static_cast<unsigned>(std::max(std::ceil(count.back() - 0.01), 3.));
  std::vector<Front::Knot> knots;
  for (unsigned k = 0, i = 0; k < n_intervals + (dense.closed ? 0 : 1); ++k) {
    const double wanted = count.back() * k / n_intervals;
    while (i + 1 < n && count[i + 1] < wanted)
      ++i;
    const FrontFrame frame =
        dense.at(start + spacings.station(i) + spacings.station(1) * (wanted - count[i]) / (count[i + 1] - count[i]));
    knots.push_back({frame.point, frame.e3, frame.e2});
  }
  return knots;
}

/// Where a line that was found on flat facets, and smoothed, meets the wall itself, within `reach` of this arc length.
std::optional<double> end_on_wall(const CrackSet &set, const CrackSheet::Border &wall, const Front &line, double s,
                                  double reach) {
  const auto is_over_crack = [&](const Vec &x) { return set.cracks[wall.other].surface->level(x).distance(x) > 0; };
  const auto is_outside = [&](double t) {
    const Vec x = line.at(s + t * reach).point;
    return wall.kind == CrackSheet::Border::mouth ? !set.body.locate(x)
                                                  : is_over_crack(x) != is_over_crack(line.at(s - reach).point);
  };
  for (const double bound : {1. / 64, 1. / 8, 1.})
    if (!is_outside(-bound) && is_outside(bound))
      return s + halve(-bound, bound, 36, is_outside).first * reach;
  return {};
}

/// Moves an end to a place, and the points before it by less and less.
void bend_end(std::vector<Vec> &places, unsigned end, const Vec &to) {
  constexpr double length_in_shifts = 6;
  const std::size_t n = places.size();
  const auto point = [&](std::size_t i) -> Vec & { return places[end == 0 ? i : n - 1 - i]; };
  const Vec shift = to - point(0);
  const double count =
      std::clamp(length_in_shifts * shift.norm() / (point(1) - point(0)).norm(), 2., static_cast<double>(n) / 2);
  for (unsigned i = 0; i < count; ++i)
    point(i) += square(1 - i / count) * shift;
}

/// An open front through smoothed points, from wall to wall. An end that would miss its wall is bent back onto the edge
/// of the carrier that it was found on.
Front between_walls(const CrackSet &set, const Carrier &carrier, const CrackSheet::ZeroLine &line,
                    std::vector<Vec> places, const std::vector<Vec> &normals, double spacing) {
  Front front = Front::through(places, normals, false);
  const auto on_wall = [&](unsigned end) -> std::optional<double> {
    const double s = end * front.length(), reach = std::min(spacing, front.length() / 3);
    const CrackSheet::Border &wall = line.ends[end];
    const bool is_wall = wall.kind == CrackSheet::Border::mouth || wall.kind == CrackSheet::Border::junction;
    return is_wall ? end_on_wall(set, wall, front, s, end == 0 ? -reach : reach) : s;
  };
  for (const unsigned end : {0, 1})
    if (const CrackSheet::Crossing &edge = end == 0 ? line.crossings.front() : line.crossings.back(); !on_wall(end)) {
      bend_end(places, end,
               closest_point({carrier.sheet.points[edge.from], carrier.sheet.points[edge.to]},
                             end == 0 ? places.front() : places.back()));
      front = Front::through(places, normals, false);
    }
  return front.piece(on_wall(0).value_or(0), on_wall(1).value_or(front.length()));
}

} // namespace

std::optional<GrowingCrack::Outline> fit_front(const Sweep &sweep, const Carrier &carrier,
                                               const CrackSheet::ZeroLine &line) {
  std::vector<LinePoint> points = resample(sweep, carrier, line);
  if (points.empty())
    return {};
  heal_wiggles(points, line.closed);
  std::vector<Vec> places, normals;
  double spacing = infinity;
  for (const auto &[point, sample] : points) {
    places.push_back(point);
    normals.push_back(sample.normal);
    spacing = std::min(spacing, sample.spacing);
  }
  const Front dense = line.closed ? Front::through(places, normals, true)
                                  : between_walls(sweep.set, carrier, line, places, normals, spacing);
  // A closed front starts ahead of where the old one did.
  double start = 0, nearest = infinity;
  for (const unsigned f : line.closed ? sweep.fronts : std::vector<unsigned>())
    if (const Vec &old = sweep.frames[f][0].point; dense.distance(old) < nearest)
      std::tie(nearest, start) = std::pair(dense.distance(old), dense.closest(old).s);
  return GrowingCrack::Outline{pick_knots(dense, start, spacing), line.closed};
}

} // namespace fissura
