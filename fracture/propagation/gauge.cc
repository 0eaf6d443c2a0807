#include "fracture/propagation/gauge.h"

#include "base/sets.h"
#include "enrichment/cracks/crack_edges.h"
#include "fracture/propagation/growing_crack.h"
#include "fracture/propagation/mouth.h"

namespace fissura {
namespace {

/// A 3D front is measured at so many points.
constexpr unsigned n_samples = 200;
/// Points within this share of the crack's size are at the same place.
constexpr double same_place = 0.05;
/// Cracks that come within this share of their size have linked up.
constexpr double linked = 5e-3;
/// Another front lies ahead if it is within this angle of the direction of growth.
constexpr double cone_ahead = pi / 3;

std::vector<FrontFrame> samples_of(const Front &front) {
  std::vector<FrontFrame> frames;
  for (unsigned i = 0; i < n_samples; ++i)
    frames.push_back(front.at((i + 0.5) / n_samples * front.length()));
  return frames;
}

Vec mean_of(const std::vector<FrontFrame> &frames, Vec FrontFrame::*member) {
  Vec sum;
  for (const FrontFrame &frame : frames)
    sum += frame.*member / static_cast<double>(frames.size());
  return sum;
}

/// What a gauge reads on the face at an end: the distance from the origin's foot on that face, or from its edge if
/// that is further.
double length_on_face(const CrackSet &set, const Front &front, unsigned end, const Vec &origin) {
  const std::optional<Mouth> mouth = trace_mouth(set, front, end);
  if (!mouth)
    return (front.at(end * front.length()).point - origin).norm();
  const std::vector<Vec> &line = mouth->line;
  if (!mouth->joins_fronts) {
    const Vec along = mouth->last_direction();
    return (line.back() + std::max((origin - line.back()) * along, 0.) * along - line[0]).norm();
  }
  Between foot;
  for (unsigned i = 1; i < line.size(); ++i)
    foot.try_segment(origin, i - 1, line[i - 1], i, line[i]);
  return (foot.of(line[foot.first], line[foot.second]) - line[0]).norm();
}

/// The edge of the part at which the mouths from both ends of a front meet.
std::optional<Vec> corner_of(const CrackSet &set, const Front &front) {
  const std::optional<Mouth> a = trace_mouth(set, front, 0), b = trace_mouth(set, front, 1);
  if (!a || !b || a->joins_fronts || b->joins_fronts ||
      (a->line.back() - b->line.back()).norm() > same_place * front.length())
    return {};
  return (a->line.back() + b->line.back()) / 2;
}

/// Follows a crack back from its front, and on along any that it has linked up with end to end. Gives the last of them.
unsigned follow_back(const CrackSet &set, unsigned crack, FrontFrame frame, Behind &behind) {
  behind = crack_behind(set.body, *set.cracks[crack].surface, frame);
  for (std::vector<unsigned> passed{crack};; passed.push_back(crack)) {
    frame.e1 = unit(frame.point - behind.end);
    frame.point = behind.end;
    const auto goes_on = [&](unsigned c) {
      const CrackSurface &surface = *set.cracks[c].surface;
      return !contains(passed, c) && surface.distance(frame.point) < linked * behind.depth &&
             std::abs(surface.level(frame.point).normal * frame.e1) < std::sin(cone_ahead);
    };
    const std::vector<unsigned> all = indices(set.cracks.size());
    const auto next = std::find_if(all.begin(), all.end(), goes_on);
    if (next == all.end())
      return crack;
    crack = *next;
    const Behind further = crack_behind(set.body, *set.cracks[crack].surface, frame);
    behind = {behind.depth + further.depth, further.end};
  }
}

Vec origin_of(const CrackSet &set, const Front &front) {
  const Body &body = set.body;
  if (front.closed)
    return mean_of(samples_of(front), &FrontFrame::point);
  if (const std::optional<Vec> corner = body.dim == 3 ? corner_of(set, front) : std::nullopt)
    return *corner;
  FrontFrame middle = front.at(front.length() / 2);
  if (body.dim == 3)
    middle.e1 = unit(mean_of(samples_of(front), &FrontFrame::e1));
  Behind behind{};
  const unsigned last = follow_back(set, front.crack, middle, behind);
  for (const Front &other : set.fronts)
    if (other.crack == last && &other != &front && other.distance(behind.end) < same_place * behind.depth)
      return (middle.point + other.closest(behind.end).point) / 2;
  // The flat facets of a curved face may lie beside the true one, so only the walk's own error is taken out.
  const Vec on_facet = body.nearest_surface(behind.end).point;
  return (on_facet - behind.end).norm() < Behind::precision * behind.depth ? on_facet : behind.end;
}

} // namespace

Gauge::Gauge(const CrackSet &first) : flaws(first.cracks.size()) {
  for (const Front &front : first.fronts) {
    flaws[front.crack].origins.push_back(origin_of(first, front));
    flaws[front.crack].is_closed = front.closed;
  }
}

Vec Gauge::origin_now(const CrackSet &cracks, const Front &front) const {
  const Flaw &flaw = flaws[front.crack];
  const auto n_fronts = static_cast<std::size_t>(std::count_if(
      cracks.fronts.begin(), cracks.fronts.end(), [&](const Front &other) { return other.crack == front.crack; }));
  if (n_fronts < flaw.origins.size() || flaw.origins.empty() || front.closed != flaw.is_closed ||
      std::any_of(cracks.cracks.begin(), cracks.cracks.end(), std::mem_fn(&Crack::is_absorbed)))
    return origin_of(cracks, front);
  const Vec middle = front.at(front.length() / 2).point;
  return *std::min_element(flaw.origins.begin(), flaw.origins.end(),
                           [&](const Vec &a, const Vec &b) { return (a - middle).norm() < (b - middle).norm(); });
}

GaugeSizes Gauge::measure(const CrackSet &cracks, const Front &front) const {
  const Vec middle = front.at(front.length() / 2).point, origin = origin_now(cracks, front);
  GaugeSizes sizes;
  auto &[size, depth, end_1, end_2] = sizes.values;
  if (cracks.body.dim == 2) {
    size = depth = (middle - origin).norm();
    return sizes;
  }
  const std::vector<FrontFrame> frames = samples_of(front);
  const auto reach_along = [&](const Vec &direction) {
    double reach = -infinity;
    for (const FrontFrame &frame : frames)
      reach = std::max(reach, (frame.point - origin) * direction);
    return reach;
  };
  if (front.closed) {
    const auto [nearest, furthest] =
        std::minmax_element(frames.begin(), frames.end(), [&](const FrontFrame &a, const FrontFrame &b) {
          return (a.point - origin).norm() < (b.point - origin).norm();
        });
    depth = (nearest->point - origin).norm();
    end_1 = (furthest->point - origin).norm();
    end_2 = reach_along(unit(origin - furthest->point));
  } else {
    depth = reach_along(unit(mean_of(frames, &FrontFrame::e1)));
    end_1 = length_on_face(cracks, front, 0, origin);
    end_2 = length_on_face(cracks, front, 1, origin);
  }
  size = std::max({depth, end_1, end_2});
  return sizes;
}

double ligament_to_cracks(const CrackSet &cracks, const Front &own, const Station &station, double reach) {
  const Vec ahead = station.kinked(station.kink);
  double ligament = std::min(reach, cracks.body.bounds.diagonal());
  const double share = first_crossing(cracks, own.crack, station.point, station.point + ligament * ahead).first;
  ligament = share < infinity ? share * ligament : reach;
  for (const Front &other : cracks.fronts)
    if (const Vec gap = other.closest(station.point).point - station.point;
        &other != &own && gap * ahead > std::cos(cone_ahead) * gap.norm())
      ligament = std::min(ligament, other.distance(station.point));
  return ligament;
}

} // namespace fissura
