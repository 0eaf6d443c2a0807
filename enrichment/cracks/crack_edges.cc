#include "enrichment/cracks/crack_edges.h"

#include "base/roots.h"
#include "enrichment/cracks/polyline_surface.h"
#include "mesh/surface_fit.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A ligament thinner than this share of the crack is taken as broken: it is what coordinates of three or four digits
/// leave, and no material would bear it. Growth decides for itself when a ligament breaks.
constexpr double typed_gap = 2e-3, grown_gap = 1e-6;
/// A gap that is closed without a word, beyond what the mesh's misfit explains.
constexpr double silent_gap = 5e-4;
/// A misfit explains no more than this share of the crack: beyond it the mesh is too coarse, or the ligament was meant.
constexpr double silent_misfit = 0.25;
/// A crack that meets a surface more flatly than this is not lengthened up to it.
constexpr double least_sine = 0.1;
/// An outline that meets a surface at over this sine crosses it, and is a front right up to it.
constexpr double crossing_sine = 0.5;
/// As shares of the body: the first step of a walk back along a crack, and how far a smooth outline may lie beyond it.
constexpr double smallest_crack = 1e-7, first_steps = 1e-4;
/// The points at which a 3D outline is examined.
constexpr unsigned n_samples = 1000;

/// A surface, with a band added beyond some stretches of its outline. No band reaches past a front.
class LengthenedSurface : public CrackSurface {
public:
  LengthenedSurface(std::shared_ptr<const CrackSurface> base, std::vector<CrackEdge> edges, std::vector<Front> fronts)
      : base(std::move(base)), edges(std::move(edges)), fronts(std::move(fronts)) {}

  double ahead(const Vec &x) const override {
    double value = base->ahead(x);
    for (const CrackEdge &edge : edges)
      if (value > -edge.reach)
        if (const FrontFrame frame = edge.line.closest(x); frame.s >= 0 && frame.s <= edge.line.length())
          value = std::min(value, std::max((x - frame.point).norm() - edge.reach, past_front(x)));
    return value;
  }

  Plane level(const Vec &x) const override { return base->level(x); }
  Level level_function(const Vec &x) const override { return base->level_function(x); }
  std::vector<Front> outline(const Body &body) const override { return base->outline(body); }
  std::vector<Plane> creases(const Vec &x, double reach) const override { return base->creases(x, reach); }
  std::vector<Patch> patches(const Vec &x, double reach) const override { return base->patches(x, reach); }
  bool is_faceted() const override { return base->is_faceted(); }
  double kink_distance(const Vec &x) const override { return base->kink_distance(x); }

private:
  double past_front(const Vec &x) const {
    double nearest = infinity, past = -infinity;
    for (const Front &front : fronts)
      if (const FrontFrame frame = front.closest(x); front.distance(x, frame) < nearest)
        std::tie(nearest, past) = std::pair(front.distance(x, frame), (x - frame.point) * frame.e1);
    return past;
  }

  std::shared_ptr<const CrackSurface> base;
  std::vector<CrackEdge> edges;
  std::vector<Front> fronts;
};

/// A point of an outline that is no front.
struct Contact {
  CrackEdge::Kind kind;
  /// How far the crack must be lengthened, the tolerance that was applied, and the ligament that the mesh leaves
  /// unexplained.
  double reach, tolerance, gap;
  /// Where the end of a polyline belongs, if that is a corner or another crack's end, which no ray would hit.
  std::optional<Vec> corner;
};

class EdgeFinder {
public:
  explicit EdgeFinder(CrackSet &set) : set(set), body(set.body), nudge(1e-7 * body.bounds.diagonal()) {
    for (const Crack &crack : set.cracks)
      try {
        outlines.push_back(crack.surface->outline(body));
      } catch (const InputError &error) {
        throw InputError(fmt::format("{}: Crack {}: {}", crack.origin, crack.name, error.what()));
      }
  }

  void find_fronts(unsigned c) {
    crack = c;
    const bool is_settled = set.cracks[c].meshed() || (set.cracks[c].has_grown && body.dim == 3);
    unsigned number = 0;
    for (unsigned o = 0; o < outlines[c].size(); ++o)
      for (Front &front : is_settled ? std::vector{outlines[c][o]} : fronts_of(outlines[c][o])) {
        front.crack = c;
        front.outline = o;
        front.number = number = front.number > 0 ? front.number : number + 1;
        set.fronts.push_back(front);
      }
  }

  void lengthen(unsigned c) {
    std::shared_ptr<const CrackSurface> &surface = set.cracks[c].surface;
    std::vector<CrackEdge> bands;
    for (const CrackEdge &edge : set.edges) {
      if (edge.crack != c)
        continue;
      if (const auto *polyline = dynamic_cast<const PolylineSurface *>(surface.get())) {
        const FrontFrame end = edge.line.at(0);
        surface = std::make_shared<PolylineSurface>(
            polyline->with_end_moved(end.point, edge.corner.value_or(end.point + edge.reach * end.e1)));
      } else if (edge.reach > 0)
        bands.push_back(edge);
    }
    std::vector<Front> own;
    std::copy_if(set.fronts.begin(), set.fronts.end(), std::back_inserter(own),
                 [&](const Front &f) { return f.crack == c; });
    if (!bands.empty())
      surface = std::make_shared<LengthenedSurface>(surface, bands, own);
  }

private:
  std::vector<Front> fronts_of(const Front &outline) {
    size = 0;
    for (unsigned i = 0; i < (body.dim == 2 ? 1U : 8U); ++i)
      size = std::max(
          size, crack_behind(body, *set.cracks[crack].surface, outline.at((i + 0.5) / 8 * outline.length())).depth);
    touch = std::max((set.cracks[crack].has_grown ? grown_gap : typed_gap) * size, nudge);
    if (body.dim == 3)
      return parts_in_material(outline, find_edges(outline));
    const std::optional<Contact> end = contact(outline.at(0));
    if (end)
      add_edge(outline, *end);
    return !end && is_in_material(outline.at(0)) ? std::vector{outline} : std::vector<Front>();
  }

  bool is_in_material(const FrontFrame &frame) const {
    for (const Vec &x : {frame.point + nudge * frame.e1, frame.point - nudge * frame.e1})
      if (!body.locate(x) || !set.exists(crack, x))
        return false;
    return true;
  }

  std::optional<Contact> contact(const FrontFrame &frame) const {
    const std::optional<Contact> found = mouth(frame);
    return found ? found : junction(frame);
  }

  /// Cut cells are flat-faced, so in a hole they reach a little beyond a curved surface; and the plane that stands in
  /// for a curved crack may leave a notch beside its root.
  double overshoot(const Vec &exit, const Vec &direction, const SurfaceFit &fit) const {
    double reach = touch + 0.1 * std::min(size, body.cell_size(exit)) +
                   fit.bulge / 2 / std::max(direction * fit.plane.normal, least_sine);
    while (reach > nudge && (body.locate(exit + reach * direction) || body.locate(exit + reach / 2 * direction)))
      reach /= 2;
    return reach > nudge ? reach : 0;
  }

  /// Whether the ligament beyond an outline is about as wide a little further along it. The flat face that stands for a
  /// tightly curved one cannot tell.
  bool stays_near_surface(const FrontFrame &frame, double ligament) const {
    const auto is_near = [&](const Vec &x) {
      return !body.locate(x) || distance_to_exit(body, x, frame.e1, 2 * ligament);
    };
    return body.dim == 2 || ligament < touch ||
           (is_near(frame.point + ligament * frame.e3) && is_near(frame.point - ligament * frame.e3));
  }

  std::optional<Contact> mouth(const FrontFrame &frame) const {
    const Vec &x = frame.point;
    if (const std::optional<SurfaceFit> fit = surface_near(body, x, touch, frame.e1)) {
      const double misfit = set.cracks[crack].has_grown ? 0 : fit->misfit, tolerance = touch + misfit;
      const double sine = frame.e1 * fit->plane.normal;
      if (!body.locate(x))
        return Contact{CrackEdge::mouth, overshoot(x, frame.e1, *fit), tolerance, 0};
      if (const auto exit = distance_to_exit(body, x, frame.e1, tolerance / std::max(sine, least_sine));
          exit && std::abs(fit->plane.normal * frame.e3) < crossing_sine && stays_near_surface(frame, *exit))
        if (const double beyond = overshoot(x + *exit * frame.e1, frame.e1, *fit);
            beyond >= touch || fit->distance > touch) // else it only grazes a corner
          return Contact{CrackEdge::mouth, *exit + beyond, tolerance,
                         *exit * sine - std::min(misfit, silent_misfit * size)};
    }
    const std::optional<SurfaceFit> fit = surface_near(body, x, touch);
    if (!fit || fit->distance > touch || !body.locate(x))
      return {};
    return Contact{CrackEdge::mouth, 0, touch, fit->distance, nearest_corner(x).value_or(fit->plane.point)};
  }

  std::optional<Vec> nearest_corner(const Vec &x) const {
    for (const unsigned f : body.surface_around(x, 2 * touch))
      for (const unsigned vertex : body.face_vertices(body.surface[f]))
        if ((body.vertices[vertex] - x).norm() <= 2 * touch)
          return body.vertices[vertex];
    return {};
  }

  std::optional<Contact> junction(const FrontFrame &frame) const {
    const Vec &x = frame.point;
    for (unsigned other = 0; other < set.cracks.size(); ++other) {
      const CrackSurface &surface = *set.cracks[other].surface;
      if (other == crack || !(surface.distance(x) < touch) ||
          !(set.exists(other, x + 2 * touch * frame.e1) || set.exists(other, x - 2 * touch * frame.e1)))
        continue;
      if (const std::optional<Vec> end = first_end_near(x))
        return Contact{CrackEdge::junction, 2 * touch, touch, (*end - x).norm(), end};
      const Plane plane = surface.level(x);
      const double sine = plane.normal * frame.e1;
      const double gap = std::abs(sine) > least_sine ? -plane.distance(x) / sine : std::max(surface.ahead(x), 0.);
      return Contact{CrackEdge::junction, gap > 0.01 * nudge ? gap + nudge : 0, touch, surface.distance(x)};
    }
    return {};
  }

  /// Ends of several 2D cracks that nearly meet all go to the first of them.
  std::optional<Vec> first_end_near(const Vec &x) const {
    std::vector<Vec> ends;
    for (unsigned c = 0; body.dim == 2 && c < outlines.size(); ++c)
      for (const Front &end : outlines[c])
        if (end.distance(x) < 2 * touch)
          ends.push_back(end.at(0).point);
    return ends.size() > 1 ? std::optional(ends[0]) : std::nullopt;
  }

  void add_edge(const Front &line, const Contact &found) {
    set.edges.push_back({crack, found.kind, line, found.reach, found.corner});
    if (found.gap > silent_gap * size)
      set.warnings.push_back(
          fmt::format("Crack {}: at {} it stops {:.2g} short of {}. That ligament is taken as broken.",
                      set.cracks[crack].name, to_text(line.at(line.length() / 2).point, body.dim), found.gap,
                      found.kind == CrackEdge::mouth ? "the surface" : "another crack"));
  }

  /// The stretches of a 3D outline, by arc length, that run along the surface or a crack, and do not just cross it.
  std::vector<std::array<double, 2>> find_edges(const Front &outline) {
    const double step = outline.length() / n_samples;
    std::vector<std::optional<Contact>> contacts;
    for (unsigned i = 0; i < n_samples; ++i)
      contacts.push_back(contact(outline.at((i + 0.5) * step)));
    const auto is_free = [](const std::optional<Contact> &found) { return !found; };
    const auto first = static_cast<unsigned>(
        outline.closed ? std::find_if(contacts.begin(), contacts.end(), is_free) - contacts.begin() : 0);

    std::vector<std::array<double, 2>> stretches;
    for (unsigned i = first; i < first + n_samples; ++i) {
      if (!contacts[i % n_samples])
        continue;
      const double from = i * step;
      Contact all = *contacts[i % n_samples];
      double reach_inside = 0;
      std::vector<double> reaches;
      for (; i < first + n_samples && contacts[i % n_samples]; ++i) {
        const Contact &one = *contacts[i % n_samples];
        all = {all.kind, 0, std::max(all.tolerance, one.tolerance), std::min(all.gap, one.gap)};
        reach_inside =
            body.locate(outline.at((i + 0.5) * step).point) ? std::max(reach_inside, one.reach) : reach_inside;
        reaches.push_back(one.reach);
      }
      const double to = i * step;
      // Beyond a notch's root or a slot there is material again, which the few points past their ends do not see.
      std::sort(reaches.begin(), reaches.end());
      all.reach = std::max(reach_inside, reaches[reaches.size() / 2]);
      if (runs_along(outline, from, to, all)) {
        stretches.push_back({from, to});
        add_edge(outline.piece(from - step, to + step), all);
      }
    }
    return stretches;
  }

  /// An outline that crosses a surface is near it too, but only for a few tolerances, and at an angle.
  bool runs_along(const Front &outline, double from, double to, const Contact &found) const {
    if (to - from > 0.9 * outline.length())
      return true;
    const FrontFrame middle = outline.at((from + to) / 2);
    const double sine = found.kind == CrackEdge::mouth ? body.nearest_surface(middle.point).normal * middle.e3 : 0;
    return std::abs(sine) < crossing_sine && to - from > 2 * found.tolerance / least_sine &&
           (body.locate(outline.at(from).point) || body.locate(middle.point) || body.locate(outline.at(to).point) ||
            found.reach > 2 * touch);
  }

  std::vector<Front> parts_in_material(const Front &outline, const std::vector<std::array<double, 2>> &edges) const {
    const double length = outline.length();
    const auto inside = [&](double s) {
      for (const auto &[from, to] : edges)
        for (const double lap : {0., 1., 2.})
          if (const double t = s + (outline.closed ? lap * length : 0); t > from - nudge && t < to + nudge)
            return false;
      return is_in_material(outline.at(s));
    };
    const bool starts_inside = inside(0);
    std::vector<double> crossings;
    bool state = starts_inside;
    for (unsigned i = 0; i < n_samples; ++i)
      if (double before = length * i / n_samples, after = length * (i + 1) / n_samples; inside(after) != state) {
        std::tie(before, after) = halve(before, after, 40, [&](double s) { return inside(s) != state; });
        crossings.push_back(state ? before : after);
        state = !state;
      }
    if (starts_inside && outline.closed) {
      if (crossings.empty())
        return {outline};
      crossings.push_back(crossings[0] + length);
      crossings.erase(crossings.begin());
    } else if (starts_inside)
      crossings.insert(crossings.begin(), -left_to_surface(outline.at(0), -1));
    if (crossings.size() % 2 == 1)
      crossings.push_back(length + (outline.closed ? 0 : left_to_surface(outline.at(length), 1)));

    std::vector<Front> parts;
    for (unsigned i = 0; i < crossings.size(); i += 2)
      if (crossings[i + 1] - crossings[i] > std::max(1e-5 * length, 4 * touch))
        parts.push_back(outline.piece(crossings[i], crossings[i + 1]));
    return parts;
  }

  /// An open outline that ends on the part's true surface goes on to the mesh's.
  double left_to_surface(const FrontFrame &end, int sense) const {
    const std::optional<SurfaceFit> fit = surface_near(body, end.point, touch);
    const double exit =
        fit ? distance_to_exit(body, end.point, sense * end.e3, 3 * (touch + fit->misfit)).value_or(0) : 0;
    return exit > 10 * nudge ? 0.999 * exit : 0;
  }

  CrackSet &set;
  const Body &body;
  const double nudge;
  std::vector<std::vector<Front>> outlines;
  /// The crack in hand, its size behind the outline in hand, and the gap that counts as none.
  unsigned crack = 0;
  double size = 0, touch = 0;
};

} // namespace

Behind crack_behind(const Body &body, const CrackSurface &surface, const FrontFrame &frame) {
  const double diagonal = body.bounds.diagonal();
  Vec x = frame.point, back = -frame.e1, normal = surface.level(x).normal;
  double depth = 0, inside = 0;
  unsigned n_halvings = 0;
  bool has_entered = false;
  for (double step = smallest_crack * diagonal; depth < diagonal && n_halvings < 10;) {
    const Plane plane = surface.level(x + step * back);
    // Beyond a right angle, a kink would turn a projected direction around.
    const Vec along = reject(rotation_between(normal, plane.normal) * back, plane.normal);
    const bool is_inside = body.locate(plane.point).has_value();
    const bool is_cracked = surface.ahead(plane.point) <= 0;
    const bool has_ended = !(along.norm() > 0) || (has_entered && !is_cracked) || (!is_inside && inside > depth / 2);
    if (!has_ended) {
      x = plane.point;
      back = unit(along);
      normal = plane.normal;
      depth += step;
      has_entered = has_entered || is_cracked || depth > first_steps * diagonal;
      inside += is_inside ? step : 0;
    }
    n_halvings += has_ended || n_halvings > 0 ? 1 : 0;
    step = n_halvings > 0 ? step / 2 : std::max(step, depth / 4);
  }
  return {inside, x};
}

double distance_to_bend(const CrackSurface &surface, const FrontFrame &frame, double angle, double reach) {
  for (double r = reach / 64; r < reach; r *= 1.2)
    if (std::abs(surface.level(frame.point - r * frame.e1).normal * frame.e2) < std::cos(angle))
      return r;
  return reach;
}

void settle_edges(CrackSet &set) {
  EdgeFinder finder(set);
  for (unsigned c = 0; c < set.cracks.size(); ++c)
    finder.find_fronts(c);
  for (unsigned c = 0; c < set.cracks.size(); ++c)
    finder.lengthen(c);
}

} // namespace fissura
