#include "enrichment/integration.h"

#include "base/sets.h"
#include "enrichment/cutting/quadrature.h"

namespace fissura {
namespace {

/// By the remoteness of a region from a front. Within the first, the front passes through it or so near that only a
/// rule graded toward it converges; on faces, where that is cheap, within the second. Within the third, tip functions
/// need the most Gauss points; and within the last, so do the auxiliary fields of a ring.
constexpr double singular_volume = 1.35, singular_face = 2, near_for_tip_functions = 2.5, near_for_rings = 4;
/// Gauss points along each axis beyond the degree, since neither kind of field is a polynomial.
constexpr unsigned extra_points = 3, extra_points_near = 4, extra_points_near_2d = 6;
/// The most along each axis of a simplex. In 3D the cost goes as the cube.
constexpr unsigned most_points_2d = 7, most_points_3d = 5;

/// A sized rule is graded toward a straight line. A part in which the front turns by more than this angle is halved.
constexpr double most_turn_of_front = 0.3;

const Switches no_switches;

std::vector<Polytope> reference_parts(const CellMap &map, const Switches &switches) {
  const Lagrange &linear = map.element->linear();
  return split_at(switches, cell_polytope(CellMap(linear, linear.nodes.data()), linear.nodes), &map);
}

/// The straight line that is nearest to a curved front where that is in the polytope, or beside it. What the two are
/// apart there is the main error of a graded rule.
SingularLine fitted_line(const Front &front, const Polytope &polytope, double exponent) {
  constexpr unsigned n_samples = 12;
  const std::vector<Vec> vertices = polytope.vertices();
  const FrontFrame middle = front.closest(mean(vertices));
  double from = infinity, to = -infinity;
  for (const Vec &vertex : vertices) {
    from = std::min(from, (vertex - middle.point) * middle.e3);
    to = std::max(to, (vertex - middle.point) * middle.e3);
  }
  std::array<Vec, n_samples> points;
  std::array<double, n_samples> weights{};
  double total = 0, centre = 0;
  Vec point, direction;
  const auto place = [&](unsigned i) { return from + (i + 0.5) / n_samples * (to - from); };
  for (unsigned i = 0; i < n_samples; ++i) {
    points[i] = front.at(middle.s + place(i)).point;
    double outside = 0;
    for (const Polytope::Face &face : polytope.faces)
      outside = std::max(outside, (points[i] - face.vertices[0]) * face.normal);
    total += weights[i] = 1 / square(square(outside / (to - from) + 0.05));
    centre += weights[i] * place(i);
    point += weights[i] * points[i];
  }
  for (unsigned i = 0; i < n_samples; ++i)
    direction += weights[i] * (place(i) - centre / total) * (points[i] - point / total);
  return {point / total, unit(direction), exponent};
}

double volume_of_corners(const CellMap &tetrahedron) {
  const std::array<Vec, Lagrange::max_nodes> &p = tetrahedron.points;
  return std::abs(cross(p[1] - p[0], p[2] - p[0]) * (p[3] - p[0])) / 6;
}

} // namespace

struct Integration::Nearest {
  unsigned front = invalid;
  SingularLine line;
  /// The distance from the region's centre to the front, in radii of the region as seen along the front.
  double remoteness = infinity;
  /// The angle by which the front turns beside the region.
  double turn = 0;

  bool singular() const { return remoteness < singular_volume; }
};

Integration::Integration(const Basis &basis, unsigned extra_order, unsigned other_front)
    : basis(basis), element(basis.space.mesh.element), extra_order(extra_order), fronts(basis.fronts),
      switches(&no_switches) {
  if (other_front != invalid)
    find_or_append(fronts, other_front);
}

Integration Integration::between(const Switches &given) const {
  Integration result = *this;
  result.switches = &given;
  return result;
}

Integration::Nearest Integration::nearest_front(const std::vector<Vec> &vertices, unsigned skipped) const {
  Nearest nearest;
  const Vec centre = mean(vertices);
  for (const unsigned f : fronts) {
    const Front &front = basis.space.cracks.fronts[f];
    const auto &functions = basis.space.cracks.cracks[front.crack].tip_functions;
    const FrontFrame frame = front.closest(centre);
    double radius = 0, half_length = 0;
    for (const Vec &vertex : vertices) {
      radius = std::max(radius, reject(vertex - centre, frame.e3).norm());
      half_length = std::max(half_length, std::abs((vertex - centre) * frame.e3));
    }
    const double remoteness = (centre - frame.point).norm() / radius;
    if (f != skipped && remoteness < nearest.remoteness) // the line runs through the mean position of a curved front
      nearest = {
          f,
          {frame.point + square(half_length) / 8 * frame.curvature, frame.e3, functions ? functions->exponent : 0.5},
          remoteness,
          2 * half_length * frame.curvature.norm()};
  }
  return nearest;
}

unsigned Integration::n_gauss(const Nearest &nearest, bool cut) const {
  const unsigned p = element.degree;
  const bool rational = !basis.map.affine || basis.space.axisymmetric;
  unsigned n = element.simplex ? p + (rational ? 1 : 0) : p + 1;
  if (cut && !element.simplex) // on simplices the total degree counts: 2 (dim p - 1)
    n = std::min(element.dim * p + (rational ? 1 : 0), element.dim == 3 ? most_points_3d : most_points_2d);
  n += extra_order;
  if (!basis.fronts.empty())
    n = std::max(n, p + (nearest.remoteness >= near_for_tip_functions       ? extra_points
                         : element.dim == 2 && nearest.line.exponent == 0.5 ? extra_points_near_2d
                                                                            : extra_points_near));
  else if (nearest.remoteness < near_for_rings)
    n = std::max(n, p + extra_points);
  return element.dim == 3 && (cut || element.simplex) ? std::min(n, most_points_3d) : n;
}

// On a tetrahedron the products of the functions are at most quadratic along the front, at either degree.
unsigned Integration::n_singular() const {
  return element.dim == 2  ? element.degree + extra_points_near_2d
         : element.simplex ? most_points_3d
                           : element.degree + extra_points_near;
}

bool Integration::is_sized(const Nearest &nearest) const {
  return element.dim == 3 && element.simplex && nearest.front != invalid && nearest.line.exponent == 0.5;
}

// Tip functions need the third order to be told apart.
unsigned Integration::least_order() const {
  return std::max(element.degree + (basis.map.affine && extra_order == 0 ? 0 : 1), basis.fronts.empty() ? 0U : 3U);
}

void Integration::add_point(const Vec &x, double weight, const Vec &normal, std::vector<CellPoint> &points) const {
  if (const Vec xi = basis.map.inverse(x); weight > 0 && std::isfinite(xi[0]))
    points.push_back({xi, basis.space.axisymmetric ? weight * x[0] : weight, normal});
}

void Integration::add_polytope(const Polytope &polytope, bool may_split, std::vector<CellPoint> &points) const {
  const std::vector<Vec> vertices = polytope.vertices();
  const Nearest nearest = nearest_front(vertices);
  if (may_split && fronts.size() > 1)
    if (const Nearest second = nearest_front(vertices, nearest.front); second.singular()) {
      const Vec a = nearest.line.point, b = second.line.point;
      for (const Polytope &half : polytope.split({0.5 * (a + b), unit(b - a)}, basis.space.tolerance))
        if (!half.faces.empty())
          add_polytope(half, false, points);
      return;
    }
  if (may_split && is_sized(nearest) && nearest.singular() && nearest.turn > most_turn_of_front) {
    for (const Polytope &half : polytope.split({mean(vertices), nearest.line.direction}, basis.space.tolerance))
      if (!half.faces.empty())
        add_polytope(half, false, points);
    return;
  }
  Rule rule;
  if (is_sized(nearest))
    add_sized_rule(polytope,
                   nearest.singular()
                       ? fitted_line(basis.space.cracks.fronts[nearest.front], polytope, nearest.line.exponent)
                       : nearest.line,
                   volume_of_corners(basis.map), least_order(), rule);
  else if (nearest.singular())
    add_singular_polytope_rule(polytope, nearest.line, n_singular(), rule);
  else
    add_polytope_rule(polytope, n_gauss(nearest, true), rule);
  for (const auto &[x, weight] : rule)
    add_point(x, weight, Vec(), points);
}

void Integration::add_polygon(const Polygon &polygon, const Vec &normal, std::vector<CellPoint> &points) const {
  const Nearest nearest = nearest_front(polygon);
  Rule rule;
  if (nearest.remoteness < singular_face)
    add_singular_polygon_rule(polygon, nearest.line, n_singular(), rule);
  else
    add_polygon_rule(polygon, std::min(n_gauss(nearest, true) + 1, is_sized(nearest) ? most_points_3d : invalid), rule);
  for (const auto &[x, weight] : rule)
    add_point(x, weight, normal, points);
}

std::vector<CellPoint> Integration::volume(const std::vector<Polytope> &parts) const {
  std::vector<CellPoint> points;
  for (const Polytope &part : parts)
    if (switches->empty())
      add_polytope(part, true, points);
    else
      for (const Polytope &smooth : split_at(*switches, part))
        add_polytope(smooth, true, points);
  return points;
}

std::vector<CellPoint> Integration::regular(const std::vector<Polytope> &parts, unsigned n) const {
  Rule rule;
  for (const Polytope &part : parts)
    add_polytope_rule(part, n, rule);
  std::vector<CellPoint> points;
  for (const auto &[x, weight] : rule)
    add_point(x, weight, Vec(), points);
  return points;
}

std::vector<CellPoint> Integration::volume(const Piece &piece) const {
  if (!piece.parts.empty())
    return volume(piece.parts);
  const CellMap &map = basis.map;
  const Nearest nearest =
      fronts.empty() ? Nearest() : nearest_front({map.points.begin(), map.points.begin() + element.n_vertices});
  if (nearest.singular())
    return volume(cell_polytopes(map));
  if (is_sized(nearest)) {
    const unsigned n = sized_order({map.points.begin(), map.points.begin() + 4}, nearest.line, 1);
    return cell_points(map, std::clamp(n, least_order(), most_points_3d), false, *switches);
  }
  return cell_points(map, n_gauss(nearest, false), basis.space.axisymmetric, *switches);
}

bool is_smooth_in(const CellMap &map, const Switches &switches) {
  return switches.empty() || reference_parts(map, switches).size() == 1;
}

std::vector<CellPoint> cell_points(const CellMap &map, unsigned n, bool axisymmetric, const Switches &switches) {
  Rule parts;
  if (!is_smooth_in(map, switches))
    for (const Polytope &part : reference_parts(map, switches))
      add_polytope_rule(part, n + 1, parts);
  const Rule &rule = parts.empty() ? gauss_rule(map.element->dim, map.element->simplex, n) : parts;
  std::vector<CellPoint> points;
  points.reserve(rule.size());
  for (const auto &[xi, weight] : rule) {
    Mat jacobian;
    const Vec x = map(xi, jacobian);
    points.push_back({xi, weight * std::abs(determinant(jacobian)) * (axisymmetric ? x[0] : 1)});
  }
  return points;
}

std::vector<CellPoint> face_points(const CellMap &map, unsigned face, unsigned n, bool axisymmetric,
                                   const Switches &switches) {
  const Lagrange &element = *map.element;
  Polygon corners;
  for (const unsigned v : element.faces[face])
    corners.push_back(element.nodes[v]);
  const Vec u = corners[1] - corners[0], v = element.dim == 2 ? axis(2) : corners.back() - corners[0];
  Rule rule;
  if (const std::vector<Polygon> parts = split_at(switches, corners, &map); parts.size() > 1)
    for (const Polygon &part : parts)
      add_polygon_rule(part, std::min(n + 1, most_points_3d), rule);
  else
    for (const auto &[t, weight] : gauss_rule(element.dim - 1, element.simplex, n))
      rule.push_back({corners[0] + t[0] * u + t[1] * v, weight * cross(u, v).norm()});
  std::vector<CellPoint> points;
  for (const auto &[xi, weight] : rule) {
    Mat jacobian;
    const Vec x = map(xi, jacobian);
    points.push_back(
        {xi, weight * cross(jacobian * u, jacobian * v).norm() / cross(u, v).norm() * (axisymmetric ? x[0] : 1),
         unit(element.face_normal(face) * invert(jacobian))});
  }
  return points;
}

std::vector<CellPoint> Integration::face(const Piece &piece, unsigned face) const {
  const CellMap &map = basis.map;
  std::vector<Vec> vertices;
  for (const unsigned v : element.faces[face])
    vertices.push_back(map.points[v]);
  const Nearest nearest = nearest_front(vertices);
  if (piece.parts.empty() && !(nearest.remoteness < singular_face))
    return face_points(map, face, n_gauss(nearest, false) + 1, basis.space.axisymmetric, *switches);
  std::vector<CellPoint> points;
  for (const Polytope &part : piece.parts.empty() ? cell_polytopes(map) : piece.parts)
    for (const Polytope::Face &side : part.faces)
      if (side.cell_face == face)
        for (const Polygon &smooth : split_at(*switches, side.vertices))
          add_polygon(smooth, side.normal, points);
  return points;
}

// The lips end in chords of a curved front, and a straight line fits it no better. Either would miss the integral of
// 1/√r over a strip of width δ, and so a share √(δ/a) of the K of a lip pressure.
bool Integration::add_lip_at_curved_front(const Facet &facet, std::vector<CellPoint> &points) const {
  const CrackSet &set = basis.space.cracks;
  const Nearest nearest = element.dim == 3 && !facet.ahead ? nearest_front(facet.polygon) : Nearest();
  if (!(nearest.remoteness < singular_face) || set.fronts[nearest.front].crack != facet.crack ||
      set.cracks[facet.crack].cohesive)
    return false;
  const Front &front = set.fronts[nearest.front];
  const FrontFrame middle = front.closest(mean(facet.polygon));
  const double size = basis.map.size();
  const Vec toward = unit(reject(middle.e1, facet.normal));
  std::vector<bool> on_front;
  for (const Vec &x : facet.polygon) {
    const FrontFrame frame = front.closest(x);
    if (!(frame.e1 * toward > 0.7)) // the cell is as large as the front's bend
      return false;
    on_front.push_back(std::abs((x - frame.point) * frame.e1) < 5e-4 * size);
  }
  if (middle.curvature.norm() * size < 1e-6)
    return false;
  const auto lead = [&](const Vec &x) {
    double distance = 0;
    for (unsigned iteration = 0; iteration < 2; ++iteration) {
      const FrontFrame frame = front.closest(x + distance * toward);
      distance = (frame.point - x) * frame.e1 / std::max(toward * frame.e1, 0.5);
    }
    return distance;
  };
  Rule rule;
  add_fibre_rule(facet.polygon, on_front, facet.normal, toward, lead, nearest.line.exponent, n_singular(), rule);
  for (const auto &[x, weight] : rule)
    add_point(x, weight, facet.normal, points);
  return true;
}

std::vector<CellPoint> Integration::facet(const Facet &facet) const {
  std::vector<CellPoint> points;
  Facet part = facet;
  for (Polygon &smooth : split_at(*switches, facet.polygon)) {
    part.polygon = std::move(smooth);
    if (!add_lip_at_curved_front(part, points))
      add_polygon(part.polygon, part.normal, points);
  }
  return points;
}

void for_each_lip(const Space &space, const std::function<void(const Lip &)> &visit) {
  Basis plus(space), minus(space);
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell) {
    const std::vector<Facet> &lips = space.cut(cell).lips;
    for (unsigned index = 0; index < lips.size(); ++index) {
      if (plus.cell != cell || plus.sides != lips[index].plus || minus.sides != lips[index].minus) {
        plus.reinit(cell, lips[index].plus);
        minus.reinit(cell, lips[index].minus);
      }
      visit({lips[index], index, plus, minus});
    }
  }
}

void for_each_face_point(const Space &space, const std::vector<bool> &labels,
                         const std::function<void(const Basis &, const CellPoint &, unsigned)> &visit,
                         const Switches &switches) {
  Basis basis(space);
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (unsigned face = 0; face < space.mesh.element.faces.size(); ++face)
      if (const unsigned label = space.mesh.cells[cell].face_label[face]; labels[label])
        for (const Piece &piece : space.cut(cell).pieces) {
          basis.reinit(cell, piece.sides);
          basis.for_each(Integration(basis, 1).between(switches).face(piece, face),
                         [&](const CellPoint &point) { visit(basis, point, label); });
        }
}

} // namespace fissura
