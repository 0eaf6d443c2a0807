#include "fracture/propagation/sweep.h"

#include "base/roots.h"
#include "base/sets.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// The radius of the disc that a ligament must hold, as a share of the advance. K in a thinner one is so high that it
/// would be gone early in the next advance, and it would need cells far finer than the rest.
constexpr double rounding_share = 0.5;
/// The least numbers of knots on an open and on a closed front.
constexpr double open_knots = 12, closed_knots = 24;
/// A crack that is held short of another comes no nearer than this share of its distance in each advance.
constexpr double held_share = 0.5;

/// Catmull and Rom's cubic through equally spaced values.
double interpolate(const std::vector<double> &values, bool closed, double share) {
  const auto n = static_cast<int>(values.size());
  if (n < 3)
    return values.front() + share * (values.back() - values.front());
  const double position = share * (closed ? n : n - 1);
  const int i = std::clamp(static_cast<int>(position), 0, closed ? n - 1 : n - 2);
  const auto at = [&](int k) {
    return closed   ? values[(k + n) % n]
           : k < 0  ? 3 * (values[0] - values[1]) + values[2]
           : k == n ? 3 * (values[n - 1] - values[n - 2]) + values[n - 3]
                    : values[k];
  };
  const double t = position - i, a = at(i - 1), b = at(i), c = at(i + 1), d = at(i + 2);
  return b + t / 2 * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

/// Appends abscissae up to `to`, more of them round a corner, from which markers fan out.
void subdivide(const Front &front, double from, double to, unsigned depth, std::vector<double> &abscissae) {
  if (depth < 6 && (front.at(from).e3 - front.at(to).e3).norm() > turn_between_knots / 2) {
    subdivide(front, from, (from + to) / 2, depth + 1, abscissae);
    subdivide(front, (from + to) / 2, to, depth + 1, abscissae);
  } else
    abscissae.push_back(to);
}

} // namespace

bool GrowthRegion::contains(const Vec &x) const {
  return set->body.locate(x) && std::all_of(junctions.begin(), junctions.end(), [&](const Crack::Junction &junction) {
           return set->side(junction.crack, x) == junction.side;
         });
}

std::optional<double> GrowthRegion::distance_until(bool inside, const Vec &x, const Vec &direction, double reach,
                                                   double step) const {
  const auto has_passed = [&](double distance) { return contains(x + distance * direction) == inside; };
  for (double before = 0; before < reach; before += step)
    if (const double after = std::min(before + step, reach); has_passed(after))
      return halve(before, after, 8, has_passed).second;
  return {};
}

Vec GrowthRegion::outward(const Vec &x, const Vec &normal) const {
  Plane wall = set->body.nearest_surface(x);
  for (const Crack::Junction &junction : junctions)
    if (const Plane other = set->cracks[junction.crack].surface->level(x);
        std::abs(other.distance(x)) < (wall.point - x).norm())
      wall = {x - other.distance(x) * other.normal, -junction.side * other.normal};
  const Vec within = reject(wall.normal, normal);
  return within.norm() > 1e-6 ? unit(within) : Vec();
}

LineEnd::LineEnd(const std::vector<Vec> &line, double span, const Vec &normal) : point(line.back()) {
  const auto back_by = [&](std::size_t i, double distance) {
    const Vec &start = line[i];
    for (--i; i > 0 && (line[i] - start).norm() < distance;)
      --i;
    return i;
  };
  const std::size_t middle = back_by(line.size() - 1, span / 2);
  const Vec last = point - line[middle];
  tangent = unit(last);
  if (middle == 0)
    return;
  const Vec before = line[middle] - line[back_by(middle, span / 2)];
  curvature = reject(2 * (tangent - unit(before)) / (last.norm() + before.norm()), normal);
  curvature *= std::min(1., 2 * turn_between_knots / span / std::max(curvature.norm(), 1e-300));
  tangent = unit(tangent + last.norm() / 2 * curvature);
  curvature = reject(curvature, tangent);
}

void LineEnd::advance(double distance) {
  point += distance * unit(tangent + distance / 2 * curvature);
  const Vec next = unit(tangent + distance * curvature);
  curvature = rotation_between(tangent, next) * curvature;
  tangent = next;
}

void LineEnd::steer(const Vec &direction, double radius, double distance) {
  const Vec across = reject(direction, tangent);
  curvature = across.norm() > 1e-9
                  ? std::min(1 / radius, direction * tangent > 0 ? across.norm() / distance : infinity) * unit(across)
                  : Vec();
}

Sweep::Sweep(const CrackSet &set, const Front &front, const FrontAdvance &advance, GrowingCrack &geometry,
             GrowthEvents &events)
    : crack(front.crack), region(set, crack), period(front.closed ? front.length() : 0) {
  const double length = front.length(), longest = *std::max_element(advance.lengths.begin(), advance.lengths.end());
  spacing = std::clamp(advance.cell_size, length / 400, length / (front.closed ? closed_knots : open_knots));
  const double wanted = std::clamp(rounding_share * longest / 2, spacing / 8, spacing / 3);
  const auto n_gaps = static_cast<unsigned>(std::ceil(length / wanted - 0.01));
  step = length / n_gaps;
  rounding = std::max(rounding_share * longest, 2 * step);

  std::vector<double> abscissae{0};
  for (unsigned i = 0; i < n_gaps; ++i)
    subdivide(front, i * step, std::min((i + 1) * step, length), 0, abscissae);
  if (front.closed)
    abscissae.pop_back();
  for (const double s : abscissae) {
    const FrontFrame frame = front.at(s);
    const double angle = interpolate(advance.angles, front.closed, s / length);
    const double way = std::clamp(interpolate(advance.lengths, front.closed, s / length), 0., longest);
    const Vec ray = frame.kinked(angle);
    markers.push_back({s, frame.point, frame.point + way * ray, ray, frame.e3, frame.kinked(angle + pi / 2)});
  }
  keep_off_other_cracks(set, front, geometry, events);
  if (!front.closed)
    for (const int sense : {-1, 1})
      add_ghosts(sense);
  find_old_edge(set, front, advance.cell_size);
}

// A crack ends on one that it meets, by being left out beyond that one's prolonged surface. If that would take away
// some of what it has already cracked, as with two that hook toward each other, it is held short instead.
void Sweep::keep_off_other_cracks(const CrackSet &set, const Front &front, GrowingCrack &geometry,
                                  GrowthEvents &events) {
  std::vector<double> limits(markers.size(), infinity);
  std::map<unsigned, bool> may_end_on;
  double longest = 0;
  for (unsigned i = 0; i < markers.size(); ++i) {
    const Marker &marker = markers[i];
    const double reach = marker.length() / held_share;
    longest = std::max(longest, marker.length());
    const auto [share, other] = first_crossing(set, crack, marker.from, marker.from + reach * marker.ray);
    if (other == invalid || !region.contains(marker.from) || !set.body.locate(marker.from + share * reach * marker.ray))
      continue;
    const Plane plane = set.cracks[other].surface->level(marker.from);
    if (std::abs(plane.distance(marker.from)) < 0.1 * rounding && std::abs(plane.normal * marker.normal) > 0.9)
      continue; // they lie in one plane, and merge
    const int side = set.side(other, marker.from);
    if (may_end_on.count(other) == 0)
      may_end_on[other] =
          std::none_of(geometry.points.begin(), geometry.points.end(), [&, other = other](const Vec &x) {
            return side * set.cracks[other].surface->level(x).distance(x) < -step && region.contains(x);
          });
    if (!may_end_on[other]) {
      limits[i] = held_share * share * reach;
      find_or_append(
          events.warnings,
          fmt::format("Crack {} is held just short of Crack {}, which it would run into. K and the life from "
                      "then on are those of two cracks that have not joined.",
                      set.cracks[crack].name, set.cracks[other].name));
    } else if (share <= held_share) {
      find_or_append(geometry.junctions, {static_cast<int>(other), side});
      events.has_leapt = true;
    }
  }
  for (const auto &[other, side] : geometry.junctions)
    region.junctions.push_back({static_cast<unsigned>(other), side});
  double kept = 0;
  for (Marker &marker : markers) {
    double way = marker.length();
    for (unsigned j = 0; j < markers.size() && !may_end_on.empty(); ++j)
      way = std::min(way, limits[j] + 0.5 * std::abs(markers[j].s - marker.s));
    marker.to = way < marker.length() ? marker.from + way * marker.ray : marker.to;
    kept = std::max(kept, way);
  }
  if (kept < 0.05 * longest)
    throw ComputationError(set.describe(front) +
                           " runs into another crack, and the two cannot be joined. Describe them "
                           "as one Crack of 'Type = surface' to go on.");
}

// The ghosts go on as the front does. Where the wall recedes faster than that, they turn round the old end.
void Sweep::add_ghosts(int sense) {
  if (sense < 0)
    std::reverse(markers.begin(), markers.end());
  const Marker end = markers.back();
  std::vector<Vec> line;
  for (const Marker &marker : markers)
    if (!marker.is_ghost)
      line.push_back(marker.to);
  LineEnd heading(line, spacing, end.normal);
  const Vec outward = sense * end.tangent;
  const double way = end.length(), margin = std::max(2 * step, 0.35 * way);
  Marker ghost = end;
  ghost.is_ghost = true;
  bool has_left = false, is_stopped = false;
  double outside = 0;
  for (unsigned n = 1; outside < margin && n * step < 8 * (way + margin) + 4 * spacing; ++n) {
    const Vec from = ghost.from + step * outward;
    is_stopped =
        is_stopped || (has_left && region.contains(from + step * outward)) || (has_left && n * step > way + margin);
    has_left = has_left || !region.contains(from);
    if (outside == 0 && n * step > way + margin)
      heading.steer(heading.tangent * end.ray > -0.7 ? -end.ray : -outward, std::max(way, rounding), step);
    heading.advance(step);
    const bool is_inside = region.contains(heading.point);
    if (outside > 0 && (is_inside || region.contains(heading.point + step * heading.tangent)))
      break; // the far side of a hole
    outside += is_inside ? 0 : step;
    ghost.s += sense * step;
    ghost.from = is_stopped ? ghost.from : from;
    ghost.to = heading.point;
    markers.push_back(ghost);
  }
  if (sense < 0)
    std::reverse(markers.begin(), markers.end());
}

void Sweep::find_old_edge(const CrackSet &set, const Front &front, double cell_size) {
  const CrackSurface &surface = *set.cracks[crack].surface;
  const bool has_grown = set.cracks[crack].has_grown;
  for (unsigned k = 0; has_grown && k < front.knots.size(); ++k)
    old_edge.push_back({front.abscissa(k), front.knots[k].point, front.knots[k].normal});
  Vec last_point, last_tangent;
  for (unsigned i = 0; i < markers.size(); ++i) {
    const Marker &marker = markers[i];
    const bool is_end = i == 0 || i + 1 == markers.size();
    const bool is_due = (marker.from - last_point).norm() > 0.8 * spacing ||
                        (marker.tangent - last_tangent).norm() > 0.8 * turn_between_knots;
    if (has_grown ? !(is_end && marker.is_ghost) : !(is_end || is_due))
      continue;
    last_point = marker.from;
    last_tangent = marker.tangent;
    const Vec normal = surface.level(marker.from).normal;
    old_edge.insert(i == 0 ? old_edge.begin() : old_edge.end(), {marker.s, marker.from, normal});
    const Vec behind = marker.from - collar_width * cell_size * unit(cross(normal, marker.tangent));
    if (!has_grown)
      collar.push_back({marker.s, behind - surface.level(behind).distance(behind) * normal, normal});
  }
}

void Sweep::flip() {
  std::reverse(markers.begin(), markers.end());
  for (Marker &marker : markers) {
    marker.s *= -1;
    marker.tangent *= -1;
    marker.normal *= -1;
  }
  for (Seam *seam : {&old_edge, &collar}) {
    std::reverse(seam->begin(), seam->end());
    for (Stitch &stitch : *seam)
      stitch = {-stitch.s, stitch.point, -stitch.normal};
  }
}

unsigned Sweep::neighbour(unsigned i, int offset) const {
  const auto n = static_cast<int>(markers.size()), j = static_cast<int>(i) + offset;
  return period > 0 ? (j + n) % n : j < 0 || j >= n ? invalid : j;
}

} // namespace fissura
