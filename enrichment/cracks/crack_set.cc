#include "enrichment/cracks/crack_set.h"

#include "enrichment/cracks/crack_edges.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A ligament under this share of the crack gets a warning.
constexpr double hair_share = 0.015;
/// In 3D, where cells are dear, a ring may hold a kink that has grown, and the room is this many times its distance:
/// the cells must only be smaller than that. It counts as one advance away at least.
constexpr double room_past_kink = 3;
/// A crack that has turned by this angle disturbs the tip field.
constexpr double sharp_turn = pi / 7;

/// The distance, up to `reach`, at which a crack that curls back passes ahead of its own front.
double distance_to_own_lips(const CrackSurface &surface, const FrontFrame &frame, double reach) {
  for (double r = reach / 64; r < reach; r *= 1.4)
    for (const double angle : {-pi / 4, 0., pi / 4})
      if (surface.distance(frame.point + r * frame.kinked(angle)) < 0.3 * r)
        return 0.7 * r;
  return reach;
}

/// The room, up to about `reach`, that the bends of a 3D crack leave a front. A described kink is kept out of the ring.
double room_before_bend(const Crack &crack, const FrontFrame &frame, double reach) {
  const double bend = distance_to_bend(*crack.surface, frame, sharp_turn, reach);
  if (crack.has_grown)
    return room_past_kink * std::max(bend, 2 * crack.least_room);
  const bool is_kink = distance_to_bend(*crack.surface, frame, sharp_turn / 3, reach) > 0.6 * bend;
  return is_kink ? bend : room_past_kink * bend;
}

/// A flaw may be smaller than a face bulges, so its chord will not do.
Vec closest_on_face(const Body &body, const Body::Face &face, const Vec &x) {
  constexpr unsigned n_steps = 4;
  const CellMap map = body.map(face.cell);
  if (!map.curved())
    return closest_point(body.polygon(face).vertices, x);
  Polygon corners;
  for (const unsigned v : body.element.faces[face.face])
    corners.push_back(body.element.nodes[v]);
  Vec xi = mean(corners);
  for (unsigned step = 0; step < n_steps; ++step) {
    Mat jacobian;
    const Vec offset = x - map(xi, jacobian);
    const Mat inverse = invert(jacobian);
    xi = closest_point(corners, xi + inverse * reject(offset, unit(body.element.face_normal(face.face) * inverse)));
  }
  const Vec found = map(xi), on_chord = closest_point(body.polygon(face).vertices, x);
  // Beyond the face's rim the steps may end on the wrong part of it.
  return (found - x).norm() < (on_chord - x).norm() + (map(mean(corners)) - mean(body.polygon(face).vertices)).norm()
             ? found
             : on_chord;
}

/// A wall that the front crosses more steeply than this is one of its ends, not an obstacle to its rings.
bool is_crossed(const Vec &wall_normal, const FrontFrame &frame) { return std::abs(wall_normal * frame.e3) > 0.6; }

} // namespace

CrackSet::CrackSet(const Body &body, std::vector<Crack> given) : body(body), cracks(std::move(given)) {
  settle_edges(*this);
  for (Front &front : fronts)
    measure_clearance(front);
}

Sides CrackSet::sides(const Vec &x) const {
  Sides all(cracks.size());
  for (unsigned c = 0; c < cracks.size(); ++c)
    all[c] = side(c, x);
  return all;
}

bool CrackSet::exists(unsigned crack, const Sides &sides) const {
  const auto &junctions = cracks[crack].junctions;
  return std::all_of(junctions.begin(), junctions.end(), [&](const auto &j) { return sides[j.crack] == j.side; });
}

bool CrackSet::exists(unsigned crack, const Vec &x) const {
  return cracks[crack].junctions.empty() || exists(crack, sides(x));
}

std::string CrackSet::describe(const Front &front) const {
  return fmt::format("Crack {}, front {}", cracks[front.crack].name, front.number);
}

double CrackSet::distance_to_surface(const Front &front, const FrontFrame &frame, double reach) const {
  const Crack &crack = cracks[front.crack];
  const std::vector<bool> upper = body.labels_of(crack.upper_lip), lower = body.labels_of(crack.lower_lip);
  for (double search = body.cell_size(frame.point);; search *= 2) {
    double nearest = reach;
    for (const unsigned f : body.surface_around(frame.point, std::min(search, reach))) {
      const unsigned label = body.label(body.surface[f]);
      if (upper[label] || lower[label] || is_crossed(body.surface_normals[f], frame))
        continue;
      const Polytope::Face face = body.polygon(body.surface[f]);
      const Vec offset = closest_on_face(body, body.surface[f], frame.point) - frame.point;
      const bool symmetry_plane = crack.half_model() && std::abs(face.normal * frame.e2) > 0.999;
      if (!(symmetry_plane && std::abs(offset * frame.e2) < 1e-6 * search))
        nearest = std::min(nearest, offset.norm());
    }
    if (nearest <= search)
      return nearest;
  }
}

void CrackSet::measure_clearance(Front &front) {
  const double cells_along = front.length() / body.cell_size(front.at(0).point);
  const auto n_stations = body.dim == 2 ? 1U : static_cast<unsigned>(std::clamp(2 * cells_along, 48., 400.)) + 1;
  front.clearance = {front.length(), std::vector<double>(n_stations)};
  std::vector<FrontFrame> frames;
  for (unsigned i = 0; i < n_stations; ++i)
    frames.push_back(front.at(front.clearance.station(i)));

  const CrackSurface &surface = *cracks[front.crack].surface;
  std::vector<double> ligaments;
  for (unsigned i = 0; i < n_stations; ++i) {
    const FrontFrame &frame = frames[i];
    double free = body.bounds.diagonal();
    for (const Front &other : fronts)
      if (&other != &front)
        if (const FrontFrame near = other.closest(frame.point);
            other.crack == front.crack || body.dim == 2 || std::abs(near.e3 * frame.e3) > 0.8)
          free = std::min(free, other.distance(frame.point, near));
    for (unsigned c = 0; c < cracks.size(); ++c)
      if (const Plane plane = cracks[c].surface->level(frame.point);
          c != front.crack && !is_crossed(plane.normal, frame) && exists(c, plane.point))
        free = std::min(free, cracks[c].surface->distance(frame.point));
    free = distance_to_surface(front, frame, free);
    ligaments.push_back(body.dim == 2 ? distance_to_own_lips(surface, frame, free) : free);
    free = std::min(ligaments.back(), 1 / frame.curvature.norm());
    for (const FrontFrame &across : frames)
      if (across.e3 * frame.e3 < -0.9)
        free = std::min(free, (across.point - frame.point).norm() / 2);
    front.clearance.values[i] = free;
  }
  if (!cracks[front.crack].has_grown)
    warn_of_hair(front, ligaments);
  // At a corner of the front, or where it leaves at a low angle, no ring is clear; those points must not set the scale.
  const double floor = 0.12 * front.clearance.max();
  for (double &value : front.clearance.values)
    value = std::max(value, floor);
  front.clearance.limit_slope(0.5, front.closed);

  front.room = front.clearance;
  for (unsigned i = 0; i < n_stations; ++i) {
    double &room = front.room.values[i];
    room = std::min(room, surface.kink_distance(frames[i].point));
    if (body.dim == 2 && !surface.is_faceted())
      room = distance_to_bend(surface, frames[i], sharp_turn, room);
    if (body.dim == 3)
      room = std::min(room, std::max(room_before_bend(cracks[front.crack], frames[i], room), floor));
  }
  if (body.dim == 3)
    front.room.limit_slope(0.5, front.closed);
}

void CrackSet::warn_of_hair(const Front &front, const std::vector<double> &ligaments) {
  // Toward an end that leaves the body at a low angle the ligament vanishes, but it has no minimum there.
  const std::size_t n = ligaments.size();
  std::size_t thinnest = n == 1 ? 0 : n;
  for (std::size_t i = front.closed ? 0 : n / 10; n > 1 && i < (front.closed ? n : n - n / 10); ++i)
    if (ligaments[i] <= std::min(ligaments[(i + n - 2) % n], ligaments[(i + 2) % n]) &&
        (thinnest == n || ligaments[i] < ligaments[thinnest]))
      thinnest = i;
  if (thinnest == n)
    return;
  const FrontFrame frame = front.at(front.clearance.station(thinnest));
  if (ligaments[thinnest] < hair_share * crack_behind(body, *cracks[front.crack].surface, frame).depth)
    warnings.push_back(fmt::format("{} leaves a ligament of only {:.3g} at {}. K there depends strongly on it, and "
                                   "leaps when it breaks. If the crack is meant to go through, lengthen it.",
                                   describe(front), ligaments[thinnest], to_text(frame.point, body.dim)));
}

} // namespace fissura
