#include "enrichment/cracks/crack_edges.h"
#include "enrichment/cracks/polyline_surface.h"
#include "fracture/propagation/growing_crack.h"
#include "mesh/surface_fit.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A ligament under this share of the advance would break at once, and could not be meshed.
constexpr double breaking_share = 0.25;

/// The stretch by which a mouth was lengthened, which bends as the level set does.
void trace_beyond(const CrackSurface &surface, const CrackEdge &edge, double largest_turn, std::vector<Vec> &points) {
  constexpr unsigned n_steps = 64;
  Vec x = edge.line.at(0).point, along = edge.line.at(0).e1;
  for (unsigned step = 1; step <= n_steps; ++step) {
    const Plane plane = surface.level(surface.level(x + edge.reach / n_steps * along).point);
    const Vec next = cross(plane.normal, axis(2)), chord = plane.point - points.back();
    along = next * along > 0 ? next : -next;
    x = plane.point;
    if (step == n_steps || std::abs(cross(along, chord)[2]) > largest_turn * chord.norm())
      points.push_back(x);
  }
}

/// Follows a level-set crack back from a tip, to its other tip or out of the body.
std::vector<Vec> trace_back(const CrackSet &set, const Front &front) {
  const CrackSurface &surface = *set.cracks[front.crack].surface;
  const double scale = set.body.bounds.diagonal();
  std::vector<Vec> points{front.at(0).point};
  Vec x = points[0], along = -front.at(0).e1;
  for (unsigned step = 0; step < 100000; ++step) {
    const double behind = (x - points[0]).norm(), length = std::min(0.1 * front.room(0) + behind, scale) / 200;
    // K2 follows the direction of the last segments.
    const double largest_turn = std::clamp(0.01 * behind / front.room(0), 5e-4, 0.01);
    // A chord would miss the root of a notch, so a mouth or a junction is a point of the line.
    const auto edge = std::find_if(set.edges.begin(), set.edges.end(), [&](const CrackEdge &e) {
      return e.crack == front.crack && e.line.distance(x) < 2 * length;
    });
    if (edge != set.edges.end()) {
      const FrontFrame end = edge->line.at(0);
      points.push_back(edge->corner.value_or(end.point));
      if (!edge->corner && edge->reach > 0)
        trace_beyond(surface, *edge, largest_turn, points);
      break;
    }
    const Plane plane = surface.level(surface.level(x + length * along).point);
    const Vec next = cross(plane.normal, axis(2));
    if (step > 2 && surface.ahead(plane.point) > 0) {
      const auto other = std::min_element(set.fronts.begin(), set.fronts.end(), [&](const Front &a, const Front &b) {
        return a.distance(x) < b.distance(x);
      });
      points.push_back(other->crack == front.crack && other->distance(x) < 2 * length ? other->at(0).point
                                                                                      : plane.point);
      break;
    }
    along = next * along > 0 ? next : -next;
    const bool outside = !set.body.bounds.contains(plane.point, length);
    if (outside ||
        std::abs(cross(along, plane.point - points.back())[2]) > largest_turn * (plane.point - points.back()).norm())
      points.push_back(plane.point);
    x = plane.point;
    if (outside)
      break;
  }
  if (cross(axis(2), points[1] - points[0]) * surface.level(points[0]).normal < 0)
    std::reverse(points.begin(), points.end());
  return points;
}

void take_geometry(const CrackSet &set, unsigned c, GrowingCrack &geometry) {
  const Crack &crack = set.cracks[c];
  for (const Front &front : set.fronts) {
    if (front.crack != c)
      continue;
    if (geometry.points.empty()) {
      const auto *polyline = dynamic_cast<const PolylineSurface *>(crack.surface.get());
      geometry.points = polyline != nullptr ? polyline->points : trace_back(set, front);
    }
    const Vec tip = front.at(0).point;
    if (tip != geometry.points.front() && tip != geometry.points.back())
      throw InputError(fmt::format("{}: Crack {}: growth cannot be combined with level sets that give several separate "
                                   "cracks. Give each its own block.",
                                   crack.origin, crack.name));
    geometry.front_numbers[tip == geometry.points.front() ? 0 : 1] = front.number;
  }
}

/// The share of the way from `from` to `to` at which the segment from `a` to `b` is crossed; infinity if it is not.
double crossing(const Vec &from, const Vec &to, const Vec &a, const Vec &b) {
  const double area = cross(to - from, b - a)[2];
  const double share = cross(a - from, b - a)[2] / area, along = cross(a - from, to - from)[2] / area;
  return share > 1e-9 && share <= 1 && along >= -1e-9 && along <= 1 + 1e-9 ? share : infinity;
}

/// Where a tip that heads for `to` stops, if a surface or a crack is in the way or just beyond.
std::optional<Vec> obstacle(const CrackSet &set, unsigned crack, const std::vector<Vec> &own, const Vec &from,
                            const Vec &to) {
  const Vec far = from + (1 + breaking_share) * (to - from);
  // The face of a hole may bulge far before its chord.
  double wall =
      distance_to_exit(set.body, from, unit(far - from), (far - from).norm()).value_or(infinity) / (far - from).norm();
  double other = first_crossing(set, crack, from, far).first;
  for (const unsigned f : set.body.surface_around(from, (far - from).norm())) {
    const Polygon face = set.body.polygon(set.body.surface[f]).vertices;
    wall = std::min(wall, crossing(from, far, face[0], face[1]));
  }
  for (unsigned i = 1; i < own.size(); ++i)
    other = std::min(other, crossing(from, far, own[i - 1], own[i]));
  if (other < wall)
    return from + (other + 1e-7) * (far - from);
  if (wall == infinity)
    return {};
  // A little past the surface, which may be curved.
  Vec end = from + wall * (far - from);
  const Vec step = 0.02 * set.body.cell_size(end) * unit(far - from);
  for (unsigned n = 0; n < 20 && (n == 0 || set.body.locate(end)); ++n)
    end += step;
  return end;
}

/// Two tips join if they would leave less than this share of the longer crack between them. Any closer, they hook, and
/// leave a sliver that the cells of later advances cannot hold.
constexpr double least_gap = 4e-3;

/// Where two tips meet that head for each other, and would else pass side by side with a hair between them.
std::optional<Vec> meeting_point(const CrackSet &set, const std::vector<FrontAdvance> &advances, unsigned f) {
  const FrontFrame own = set.fronts[f].at(0);
  for (unsigned g = 0; g < set.fronts.size(); ++g) {
    const FrontFrame other = set.fronts[g].at(0);
    const double own_length = advances[f].lengths[0], other_length = advances[g].lengths[0];
    const double both = own_length + other_length;
    const Vec gap = other.point - own.point;
    if (g == f || !(gap * own.e1 > 0 && gap * other.e1 < 0 && both > 0))
      continue;
    const auto depth = [&](const Front &front) {
      return crack_behind(set.body, *set.cracks[front.crack].surface, front.at(0)).depth;
    };
    const double left =
        std::max(breaking_share * both, least_gap * std::max(depth(set.fronts[f]), depth(set.fronts[g])));
    if (gap.norm() < both + left && std::max(std::abs(gap * own.e2), std::abs(gap * other.e2)) < left)
      return (other_length * own.point + own_length * other.point) / both;
  }
  return {};
}

/// The other crack that a tip ends on in this advance, or `invalid`.
unsigned crack_reached(const CrackSet &set, const std::vector<FrontAdvance> &advances, unsigned f) {
  const FrontFrame frame = set.fronts[f].at(0);
  const Vec way = (1 + breaking_share) * advances[f].lengths[0] * frame.kinked(advances[f].angles[0]);
  return first_crossing(set, set.fronts[f].crack, frame.point, frame.point + way).second;
}

/// Two tips that have passed each other may both reach the other crack at once, and would cut out a chip. But the first
/// to arrive unloads the second, which therefore waits.
bool waits_for_other(const CrackSet &set, const std::vector<FrontAdvance> &advances, unsigned f) {
  const unsigned other = crack_reached(set, advances, f);
  for (unsigned g = 0; other != invalid && g < f; ++g)
    if (set.fronts[g].crack == other && crack_reached(set, advances, g) == set.fronts[f].crack &&
        !meeting_point(set, advances, f))
      return true;
  return false;
}

} // namespace

GrowingCrack polyline_of(const CrackSet &set, unsigned crack) {
  GrowingCrack geometry;
  take_geometry(set, crack, geometry);
  return geometry;
}

GrowthEvents grow_polyline(const CrackSet &set, unsigned crack, const std::vector<FrontAdvance> &advances,
                           GrowingCrack &geometry) {
  GrowthEvents events;
  if (geometry.points.empty())
    take_geometry(set, crack, geometry);
  // A tip that landed next to a surface has been made a mouth and lengthened. It is no tip from now on, so keep that.
  else if (const auto *settled = dynamic_cast<const PolylineSurface *>(set.cracks[crack].surface.get()))
    geometry.points = settled->points;
  const std::array<unsigned, 2> numbers = std::exchange(geometry.front_numbers, {});
  for (unsigned f = 0; f < set.fronts.size(); ++f) {
    const Front &front = set.fronts[f];
    if (front.crack != crack)
      continue;
    const unsigned end = front.number == numbers[0] ? 0 : 1;
    const FrontFrame frame = front.at(0);
    const double length = advances[f].lengths[0];
    geometry.front_numbers[end] = front.number;
    if (length < 1e-9 * front.clearance(0) || waits_for_other(set, advances, f))
      continue;
    // A tip that creeps lengthens its last segment: a kink far below the cell size would mean nothing.
    const bool creeps = length < 0.02 * set.cracks[crack].least_room;
    const double angle = creeps ? 0 : advances[f].angles[0];
    const Vec target = frame.point + length * frame.kinked(angle);
    const std::optional<Vec> meeting = meeting_point(set, advances, f);
    const std::optional<Vec> stop = meeting ? meeting : obstacle(set, crack, geometry.points, frame.point, target);
    if (stop)
      geometry.front_numbers[end] = 0;
    events.has_broken_ligament = events.has_broken_ligament || stop;
    if (stop && !set.body.locate(*stop)) {
      const Vec way = *stop - frame.point;
      const double exit = distance_to_exit(set.body, frame.point, unit(way), way.norm()).value_or(way.norm());
      events.breaches.push_back({crack, frame.point + exit * unit(way)});
    }
    if (std::abs(angle) < 1e-9 && !meeting)
      (end == 0 ? geometry.points.front() : geometry.points.back()) = stop.value_or(target);
    else
      geometry.points.insert(end == 0 ? geometry.points.begin() : geometry.points.end(), stop.value_or(target));
  }
  return events;
}

} // namespace fissura
