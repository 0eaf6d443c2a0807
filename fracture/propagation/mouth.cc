#include "fracture/propagation/mouth.h"

#include "base/roots.h"

namespace fissura {
namespace {

/// A face ends where the surface turns by more than this at once. Facets of a curved face turn by less.
constexpr double sharp_edge = 35 * pi / 180;
/// A step turns by no more than this, unless it is the shortest. So it cuts a corner by a twentieth of its length.
constexpr double smooth_turn = 3 * pi / 180;
/// As shares of the front's length; the longest also of the way so far.
constexpr double longest_step = 0.02, shortest_step = 1e-4;
/// The surface is sought by turning from the material outward, by this angle at a time.
constexpr double searching_turn = pi / 12;
constexpr unsigned most_steps = 5000;

/// A walk on a crack's surface, along the border of the material.
struct Walk {
  Vec point, ahead, to_material;

  Vec turned(double angle) const { return std::cos(angle) * ahead - std::sin(angle) * to_material; }
};

/// The turn, away from the material, at which a step of this length leaves the body.
std::optional<double> turn_to_surface(const Body &body, const CrackSurface &surface, const Walk &walk, double step,
                                      double first) {
  const auto is_outside = [&](double angle) {
    return !body.locate(surface.level(walk.point + step * walk.turned(angle)).point);
  };
  for (double angle = first; angle < pi && !is_outside(angle); angle += searching_turn)
    if (is_outside(angle + searching_turn))
      return halve(angle, angle + searching_turn, 14, is_outside).first;
  return {};
}

/// The edge may lie anywhere within the step, so only a far longer one shows its whole turn.
bool is_at_edge(const Body &body, const CrackSurface &surface, const Walk &walk, double step) {
  constexpr double steps_past_edge = 30;
  const std::optional<double> turn = turn_to_surface(body, surface, walk, steps_past_edge * step, -sharp_edge);
  return !turn || std::abs(*turn) > sharp_edge;
}

std::optional<Vec> end_of_front_near(const CrackSet &set, unsigned crack, const Walk &walk, double step) {
  for (const Front &front : set.fronts)
    for (const double s : {0., front.length()})
      if (const Vec way = front.at(s).point - walk.point;
          front.crack == crack && !front.closed && way.norm() < step && way * walk.ahead > way.norm() / 2)
        return front.at(s).point;
  return {};
}

} // namespace

std::optional<Mouth> trace_mouth(const CrackSet &set, const Front &front, unsigned end) {
  const CrackSurface &surface = *set.cracks[front.crack].surface;
  const FrontFrame start = front.at(end * front.length());
  const double length = front.length();
  Walk walk{start.point, -start.e1, end == 0 ? start.e3 : -start.e3};
  Mouth mouth{{walk.point}};
  double step = longest_step * length;
  for (unsigned n = 0; n < most_steps; ++n) {
    const bool is_first = mouth.line.size() == 1, is_shortest = step < shortest_step * length;
    if (const std::optional<Vec> other = end_of_front_near(set, front.crack, walk, 2 * step); other && !is_first) {
      mouth.line.push_back(*other);
      mouth.joins_fronts = true;
      break;
    }
    // The first step starts its search along the front.
    const std::optional<double> turn = turn_to_surface(set.body, surface, walk, step, is_first ? -pi / 2 : -sharp_edge);
    if (is_first ? !turn : is_shortest && (!turn || is_at_edge(set.body, surface, walk, step)))
      break;
    if (!is_first && !is_shortest && !(turn && std::abs(*turn) < smooth_turn)) {
      step /= 2;
      continue;
    }
    const Plane next = surface.level(walk.point + step * walk.turned(*turn));
    const Vec ahead = unit(next.point - walk.point), side = cross(next.normal, ahead);
    walk = {next.point, ahead, std::copysign(1., side * walk.turned(*turn - pi / 2)) * side};
    if (!is_first && surface.ahead(walk.point + step * walk.to_material) > step)
      break;
    mouth.line.push_back(walk.point);
    step = std::min(2 * step, longest_step * std::max(length, (walk.point - start.point).norm()));
  }
  return mouth.line.size() > 1 ? std::optional(mouth) : std::nullopt;
}

} // namespace fissura
