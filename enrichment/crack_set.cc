#include "enrichment/crack_set.h"

#include "enrichment/errors.h"
#include "enrichment/sets.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A wall that the front crosses more steeply than this is one of its ends, not an obstacle to its rings.
bool is_crossed(const Vec &wall_normal, const FrontFrame &frame) { return std::abs(wall_normal * frame.e3) > 0.6; }

} // namespace

CrackSet::CrackSet(const Body &body, std::vector<Crack> given) : body(body), cracks(std::move(given)) {
  for (unsigned c = 0; c < cracks.size(); ++c) {
    std::vector<Front> outlines;
    try {
      outlines = cracks[c].surface->outline(body);
    } catch (const InputError &error) {
      throw InputError(fmt::format("{}: Crack {}: {}", cracks[c].origin, cracks[c].name, error.what()));
    }
    unsigned number = 0;
    for (unsigned o = 0; o < outlines.size(); ++o)
      for (Front &front : parts_in_material(c, outlines[o])) {
        front.crack = c;
        front.outline = o;
        front.number = number = front.number > 0 ? front.number : number + 1;
        fronts.push_back(front);
      }
  }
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

bool CrackSet::is_in_material(unsigned crack, const FrontFrame &frame) const {
  const double nudge = 1e-7 * body.bounds.diagonal();
  for (const Vec &x : {frame.point + nudge * frame.e1, frame.point - nudge * frame.e1})
    if (!body.locate(x) || !exists(crack, x))
      return false;
  // An end that lies along another crack is a junction.
  for (unsigned other = 0; other < cracks.size(); ++other)
    if (other != crack && cracks[other].surface->distance(frame.point) < nudge &&
        (body.dim == 2 || std::abs(cracks[other].surface->level(frame.point).normal * frame.e3) < 1e-3) &&
        (exists(other, frame.point + nudge * frame.e1) || exists(other, frame.point - nudge * frame.e1)))
      return false;
  return true;
}

std::vector<Front> CrackSet::parts_in_material(unsigned crack, const Front &outline) const {
  if (cracks[crack].meshed())
    return {outline};
  const auto inside = [&](double s) { return is_in_material(crack, outline.at(s)); };
  if (body.dim == 2)
    return inside(0) ? std::vector{outline} : std::vector<Front>();

  const bool starts_inside = inside(0);
  std::vector<double> crossings;
  bool state = starts_inside;
  for (double s = 0; s < outline.length();) {
    const double next = std::min(s + outline.length() / 1000, outline.length());
    if (inside(next) != state) {
      double before = s, after = next;
      for (unsigned halving = 0; halving < 40; ++halving)
        (inside((before + after) / 2) == state ? before : after) = (before + after) / 2;
      crossings.push_back(state ? before : after);
      state = !state;
    }
    s = next;
  }
  if (crossings.empty())
    return starts_inside ? std::vector{outline} : std::vector<Front>();
  if (starts_inside && outline.closed) {
    crossings.push_back(crossings[0] + outline.length());
    crossings.erase(crossings.begin());
  } else if (starts_inside)
    crossings.insert(crossings.begin(), 0);
  if (crossings.size() % 2 == 1)
    crossings.push_back(outline.length());

  std::vector<Front> parts;
  for (unsigned i = 0; i < crossings.size(); i += 2)
    if (crossings[i + 1] - crossings[i] > 1e-5 * outline.length())
      parts.push_back(outline.piece(crossings[i], crossings[i + 1]));
  return parts;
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
      const Vec offset = closest_point(face.vertices, frame.point) - frame.point;
      const bool symmetry_plane = crack.half_model() && std::abs(face.normal * frame.e2) > 0.999;
      if (!(symmetry_plane && std::abs(offset * frame.e2) < 1e-6 * search))
        nearest = std::min(nearest, offset.norm());
    }
    if (nearest <= search)
      return nearest;
  }
}

void CrackSet::measure_clearance(Front &front) const {
  const double cells_along = front.length() / body.cell_size(front.at(0).point);
  const auto n_stations = body.dim == 2 ? 1U : static_cast<unsigned>(std::clamp(2 * cells_along, 48., 400.)) + 1;
  front.clearance = {front.length(), std::vector<double>(n_stations)};
  std::vector<FrontFrame> frames;
  for (unsigned i = 0; i < n_stations; ++i)
    frames.push_back(front.at(front.clearance.station(i)));

  for (unsigned i = 0; i < n_stations; ++i) {
    const FrontFrame &frame = frames[i];
    double free = std::min(body.bounds.diagonal(), 1 / frame.curvature.norm());
    for (const Front &other : fronts)
      if (&other != &front)
        if (const FrontFrame near = other.closest(frame.point);
            other.crack == front.crack || body.dim == 2 || std::abs(near.e3 * frame.e3) > 0.8)
          free = std::min(free, other.distance(frame.point, near));
    for (const FrontFrame &across : frames)
      if (across.e3 * frame.e3 < -0.9)
        free = std::min(free, (across.point - frame.point).norm() / 2);
    for (unsigned c = 0; c < cracks.size(); ++c)
      if (const Plane plane = cracks[c].surface->level(frame.point);
          c != front.crack && !is_crossed(plane.normal, frame) && exists(c, plane.point))
        free = std::min(free, cracks[c].surface->distance(frame.point));
    front.clearance.values[i] = distance_to_surface(front, frame, free);
  }
  // At a corner of the front, or where it leaves at a low angle, no ring is clear; those points must not set the scale.
  const double floor = 0.12 * front.clearance.max();
  for (double &value : front.clearance.values)
    value = std::max(value, floor);
  front.clearance.limit_slope(0.5, front.closed);

  front.room = front.clearance;
  for (unsigned i = 0; i < n_stations; ++i)
    front.room.values[i] = std::min(front.room.values[i], cracks[front.crack].surface->kink_distance(frames[i].point));
}

Refinement CrackSet::refinement(unsigned degree, unsigned global, std::optional<unsigned> levels) const {
  const double layers = body.dim == 2 ? 5. / degree : degree == 1 ? 3.5 : 1, cells_per_room = 4;
  const unsigned deepest = levels.value_or(body.dim == 2 ? 16 : 8);
  const auto wanted = [=](const CellMap &cell, unsigned level) {
    return level < deepest && std::any_of(fronts.begin(), fronts.end(), [&](const Front &front) {
             const Vec centre = cell.centre();
             const FrontFrame frame = front.closest(centre);
             const double size = cell.size(frame.e3);
             return (levels ||
                     size * cells_per_room > 1.001 * std::max(front.room(frame.s), cracks[front.crack].least_room)) &&
                    front.distance(centre, frame) < std::max(1.001 * cell.radius(), (layers + 0.41) * size);
           });
  };
  const auto cost = [=](const CellMap &cell) {
    double nearest = infinity;
    for (const Front &front : fronts)
      nearest = std::min(nearest, front.distance(cell.centre()) / cell.radius());
    return nearest < 1.5 ? 60U : nearest < 5 ? 8U : 1U;
  };
  return {global, wanted, cost};
}

} // namespace fissura
