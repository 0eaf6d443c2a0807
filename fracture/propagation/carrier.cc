#include "fracture/propagation/carrier.h"
#include "base/roots.h"
#include "base/sets.h"
#include "enrichment/cutting/linear_simplices.h"
#include "mesh/surface_fit.h"

#include <set>

namespace fissura {

namespace {

using Vertex = LinearSimplices::Vertex;
using Corner = LinearSimplices::Corner;
using Triangle = CrackSheet::Triangle;
using Border = CrackSheet::Border;

/// The scale at a point is the spacing of the nearest front's knots, and this share of the distance from it.
constexpr double grading = 0.3;
/// As shares of that scale: how far a simplex may stray from the sweep and from the body's surface, and the edge that
/// is left whole anyway. Inside the body that only has to find the sweep, which refinement then follows.
struct Fineness {
  double flatness, shortest_edge;
};
constexpr Fineness on_surface{5e-3, 0.4}, inside{5e-2, 1.5};
/// The same for the longest edge, and for the misfit that shows a jump of the level function, and no surface.
constexpr double longest_edge = 5, jump = 0.15;
/// Lengths under this share of a front's spacing are round-off. Another crack parts the sheet by so narrow a slit.
constexpr double hair = 1e-7;
/// A triangle that holds a front reaches no further behind it than so many spacings.
constexpr double spacings_behind = 4;

double scale_at(const Sweep::Sample &sample) { return sample.spacing + grading * sample.to_front; }

/// Moves a point onto the sweep, and samples that there. `within` keeps it to an edge or a wall.
Vec settle(const Sweep &sweep, Vec x, const std::function<Vec(const Vec &)> &within, Sweep::Sample &sample) {
  constexpr double near_enough = 1e-2;
  for (unsigned iteration = 0; iteration < 2; ++iteration) {
    sample = sweep.at(x);
    const double height = sample.level.height();
    if (std::abs(height) < hair * sample.spacing)
      break;
    if (const Vec way = within(unit(sample.level.gradient)); way.norm() > near_enough)
      x -= std::clamp(height / way.norm(), -sample.resolution / 2, sample.resolution / 2) * unit(way);
    if (std::abs(height) < near_enough * sample.spacing)
      break;
  }
  return x;
}

/// The part of a direction that leads along the body's surface, if `x` on an edge of this length lies on that.
Vec along_wall(const Body &body, const Vec &x, const Vec &direction, double length) {
  const std::optional<SurfaceFit> fit = surface_near(body, x, on_surface.flatness * length);
  return fit ? reject(direction, fit->plane.normal) : direction;
}

/// Cuts the body's cells by a sweep.
class Section {
public:
  explicit Section(const Sweep &sweep)
      : sweep(sweep), body(sweep.set.body), linear(body.element.linear()),
        shape(cell_polytope(CellMap(linear, linear.nodes.data()), linear.nodes)),
        tolerance(hair * sweep.at(sweep.set.fronts[sweep.fronts[0]].at(0).point).spacing),
        simplices([this](const Vec &x) { return sample(x); },
                  [this](const Vertex &a, const Vertex &b) { return allowance(a, b); }, tolerance) {}

  CrackSheet make() {
    std::vector<bool> is_near;
    for (unsigned cell = 0; cell < body.n_cells(); ++cell) {
      const CellMap map = body.map(cell);
      is_near.push_back(sweep.away(map.centre()) < 1.2 * map.radius() + sweep.reach);
    }
    for (const Body::Face &face : body.surface)
      if (is_near[face.cell])
        simplices.follow_face(shape, numbers_of(face.cell), body.map(face.cell), face.face);
    fineness = sweep.is_at_rest ? on_surface : inside; // a given crack may have kinks
    for (unsigned cell = 0; cell < body.n_cells(); ++cell)
      if (const CellMap map = is_near[cell] ? body.map(cell) : CellMap(); is_near[cell])
        for (const LinearSimplices::Simplex &simplex : simplices.divide(shape, numbers_of(cell), &map))
          cut(simplex.corners);
    return {points, triangles};
  }

  /// By vertex of the sheet.
  std::vector<Sweep::Sample> samples;

private:
  /// The `to_front` of a vertex holds its scale.
  Vertex sample(const Vec &x) const {
    const Sweep::Sample found = sweep.at(x);
    return {x, found.level, found.away, scale_at(found)};
  }

  double allowance(const Vertex &a, const Vertex &b) const {
    const double length = (b.point - a.point).norm(), scale = std::min(a.to_front, b.to_front);
    if (a.to_crack + b.to_crack > 1.5 * length + 2 * sweep.reach || length < fineness.shortest_edge * scale ||
        (a.level.value * b.level.value > 0 && std::abs(a.level.height() + b.level.height()) > 1.2 * length))
      return infinity;
    return length > longest_edge * scale ? -1 : fineness.flatness * scale;
  }

  std::vector<unsigned> numbers_of(unsigned cell) {
    std::vector<unsigned> own;
    for (const Vec &place : shape.vertices()) {
      const auto v = std::find(linear.nodes.begin(), linear.nodes.end(), place) - linear.nodes.begin();
      const auto [entry, is_new] = numbers.try_emplace(body.cell_vertices(cell)[v]);
      own.push_back(is_new ? entry->second = simplices.add_vertex(body.vertices[entry->first]) : entry->second);
    }
    return own;
  }

  /// The one cut point of an edge. Those at a vertex stay apart, or the sheet would be no manifold at a saddle.
  unsigned root(const Corner &below, const Corner &above) {
    const double low = simplices.value(below), high = simplices.value(above);
    const auto [entry, is_new] = roots.try_emplace({below.vertex, above.vertex}, points.size());
    if (is_new) {
      const Vec &a = simplices.vertices[below.vertex].point, &b = simplices.vertices[above.vertex].point;
      const Vec x = b + high / (high - low) * (a - b);
      const auto within = [&](const Vec &normal) {
        return (below.faces & above.faces) != 0 ? along_wall(body, x, normal, (b - a).norm()) : normal;
      };
      points.push_back(settle(sweep, x, within, samples.emplace_back()));
    }
    return entry->second;
  }

  void cut(const std::array<Corner, 4> &corners) {
    std::vector<std::array<const Corner *, 2>> edges;
    double nearest = infinity, size = 0;
    for (const Corner &below : corners)
      for (const Corner &above : corners) {
        const Vertex &a = simplices.vertices[below.vertex], &b = simplices.vertices[above.vertex];
        nearest = std::min(nearest, a.to_crack);
        size = std::max(size, (b.point - a.point).norm());
        if (a.level.value < 0 && b.level.value >= 0)
          edges.push_back({&below, &above});
      }
    if (edges.empty() || nearest > size + sweep.reach)
      return;
    if (edges.size() == 4)
      std::swap(edges[2], edges[3]);
    const auto middle = [&](unsigned i) { return edges[i][0]->place + edges[i][1]->place; };
    if (cross(middle(1) - middle(0), middle(2) - middle(0)) * (edges[0][1]->place - edges[0][0]->place) < 0)
      std::reverse(edges.begin(), edges.end());
    std::vector<unsigned> polygon;
    for (const auto &[below, above] : edges)
      polygon.push_back(root(*below, *above));
    const bool is_face = std::all_of(edges.begin(), edges.end(), [&](auto &e) { return simplices.value(*e[1]) == 0; });
    for (unsigned i = 2; i < polygon.size() && (!is_face || has_material_above(polygon)); ++i)
      triangles.push_back({polygon[0], polygon[i - 1], polygon[i]});
  }

  bool has_material_above(const std::vector<unsigned> &face) const {
    constexpr double probe = 1e-3;
    const Sweep::Sample &first = samples[face[0]];
    const Vec middle = (points[face[0]] + points[face[1]] + points[face[2]]) / 3;
    return body.locate(middle + probe * first.spacing * unit(first.level.gradient)).has_value();
  }

  const Sweep &sweep;
  const Body &body;
  const Lagrange &linear;
  const Polytope shape;
  const double tolerance;
  Fineness fineness = on_surface;
  LinearSimplices simplices;
  std::map<unsigned, unsigned> numbers;
  std::map<std::array<unsigned, 2>, unsigned> roots;
  std::vector<Vec> points;
  std::vector<Triangle> triangles;
};

CrackSheet cut_body(const Sweep &sweep, std::vector<Sweep::Sample> &samples) {
  Section section(sweep);
  CrackSheet sheet = section.make();
  samples = std::move(section.samples);
  std::vector<Vec> settled = sheet.points;
  sheet.refine(
      [&](unsigned a, unsigned b) {
        return (sheet.points[a] - sheet.points[b]).norm() > std::min(samples[a].resolution, samples[b].resolution);
      },
      [&](const Vec &x, bool is_on_border) {
        const auto within = [&](const Vec &normal) {
          return is_on_border ? along_wall(sweep.set.body, x, normal, samples.back().resolution) : normal;
        };
        return settled.emplace_back(settle(sweep, x, within, samples.emplace_back()));
      });
  sheet.points = settled;
  return sheet;
}

CrackSheet::Values heights_over(const CrackSurface &surface, const CrackSheet &sheet, double sense, double offset) {
  CrackSheet::Values heights;
  for (const Vec &x : sheet.points)
    heights.push_back(sense * surface.level(x).distance(x) - offset);
  return heights;
}

/// Whether a front goes right through the lips of another crack, as it may have been given.
bool crosses(const Sweep &sweep, const CrackSurface &other) {
  for (const unsigned f : sweep.fronts) {
    const std::vector<FrontFrame> &frames = sweep.frames[f];
    const bool closed = sweep.set.fronts[f].closed; // else its ends may lie on the other
    for (std::size_t i = closed ? 0 : 1; i < frames.size() - (closed ? 0 : 2); ++i) {
      const Vec &a = frames[i].point, &b = frames[(i + 1) % frames.size()].point;
      const double step = (b - a).norm();
      const double from = other.level(a).distance(a), to = other.level(b).distance(b);
      if ((from < 0) != (to < 0) && std::abs(from - to) < 1.5 * step &&
          other.ahead(a + from / (from - to) * (b - a)) < -step)
        return true;
    }
  }
  return false;
}

/// Slits the sheet along the lips of another crack.
void slit(const Sweep &sweep, CrackSheet &sheet, const CrackSurface &other, unsigned crack, double width, double far) {
  CrackSheet::Values heights = heights_over(other, sheet, 1, -width);
  sheet.divide(heights);
  for (double &height : heights)
    height -= 2 * width;
  sheet.divide(heights);
  // The slit ends where the other's edge passes through it, which only its own vertices can tell.
  CrackSheet::Values ahead;
  for (const Vec &x : sheet.points)
    ahead.push_back(std::clamp(other.ahead(x), -far, far));
  sheet.divide(ahead, &heights, [&](const Vec &from, const Vec &to) {
    const auto [before, after] = halve(0, 1, 8, [&](double t) { return other.ahead(from + t * (to - from)) > 0; });
    return (before + after) / 2;
  });
  sheet.remove(
      [&](const Triangle &t) {
        const auto [low, high] = std::minmax({heights[t[0]], heights[t[1]], heights[t[2]]});
        const Vec middle = (sheet.points[t[0]] + sheet.points[t[1]] + sheet.points[t[2]]) / 3;
        return low >= -2 * width && high <= 0 && other.ahead(middle) < 0 &&
               std::abs(other.level(middle).distance(middle)) < sweep.at(middle).resolution / 2;
      },
      {Border::junction, crack});
}

/// Removes what is cracked, since behind the fronts the sweep is not the crack, and leaves only the fronts as zero
/// lines. A crack has other edges, from which nothing must grow, as where it overhangs a crack that it ends on.
void keep_ligament(const Sweep &sweep, Carrier &carrier) {
  CrackSheet &sheet = carrier.sheet;
  CrackSheet::Values &ahead = carrier.ahead;
  sheet.remove([&](const Triangle &t) { return std::max({ahead[t[0]], ahead[t[1]], ahead[t[2]]}) < 0; }, {Border::rim});
  const std::vector<CrackSheet::ZeroLine> lines = sheet.zero_lines(ahead);
  std::set<unsigned> fronts;
  for (const unsigned f : sweep.fronts)
    for (std::size_t i = 1; !lines.empty() && i + 1 < sweep.frames[f].size(); ++i) {
      std::pair<double, unsigned> nearest(infinity, 0);
      for (unsigned l = 0; l < lines.size(); ++l)
        for (const CrackSheet::Crossing &crossing : lines[l].crossings)
          nearest = std::min(nearest, {(crossing.of(sheet.points) - sweep.frames[f][i].point).norm_square(), l});
      if (nearest.first < square(sweep.at(sweep.frames[f][i].point).resolution))
        fronts.insert(nearest.second);
    }
  for (unsigned l = 0; l < lines.size(); ++l)
    for (const CrackSheet::Crossing &crossing : lines[l].crossings)
      if (const Sweep::Sample &sample = carrier.samples[crossing.from];
          fronts.count(l) == 0 || sample.to_front > spacings_behind * sample.spacing)
        ahead[crossing.from] = sample.to_front;
}

} // namespace

Carrier::Carrier(const Sweep &sweep, const std::vector<Crack> &cracks) : sheet({}, {}) {
  sheet = cut_body(sweep, samples);
  const double width = samples.empty() ? 0 : hair * samples[0].spacing;
  std::vector<unsigned> passed;
  for (const Sweep::Member &member : sweep.members)
    passed.push_back(member.crack);
  for (const Sweep::Member &member : sweep.members)
    for (const auto &[other, side, is_grown] : cracks[member.crack].junctions)
      if (!is_grown && !contains(passed, other)) {
        sheet.clip(heights_over(*cracks[other].surface, sheet, -side, 0), {Border::junction, other});
        passed.push_back(other);
      }
  const Vec start = sweep.set.fronts[sweep.fronts[0]].at(0).point;
  double extent = 0;
  for (const Vec &x : sheet.points)
    extent = std::max(extent, (x - start).norm());
  for (unsigned c = 0; c < cracks.size(); ++c)
    if (const CrackSurface &other = *cracks[c].surface;
        !contains(passed, c) && !cracks[c].meshed() && other.distance(start) < 2 * extent && !crosses(sweep, other))
      slit(sweep, sheet, other, c, width, extent);
  while (samples.size() < sheet.points.size())
    samples.push_back(sweep.at(sheet.points[samples.size()]));
  for (const Sweep::Sample &sample : samples)
    ahead.push_back(std::max(sample.ahead - width, sweep.is_at_rest
                                                       ? std::abs(sample.level.height()) - 2 * jump * scale_at(sample)
                                                       : -infinity));
  if (!sweep.is_at_rest)
    keep_ligament(sweep, *this);
}

} // namespace fissura
