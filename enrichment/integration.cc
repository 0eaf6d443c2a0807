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

} // namespace

struct Integration::Nearest {
  unsigned front = invalid;
  SingularLine line;
  /// The distance from the region's centre to the front, in radii of the region as seen along the front.
  double remoteness = infinity;

  bool singular() const { return remoteness < singular_volume; }
};

Integration::Integration(const Basis &basis, unsigned extra_order, unsigned other_front)
    : basis(basis), element(basis.space.mesh.element), extra_order(extra_order), fronts(basis.fronts) {
  if (other_front != invalid)
    find_or_append(fronts, other_front);
}

Integration::Nearest Integration::nearest_front(const std::vector<Vec> &vertices, unsigned skipped) const {
  Nearest nearest;
  const Vec centre = mean(vertices);
  for (const unsigned f : fronts) {
    const Front &front = basis.space.cracks.fronts[f];
    const FrontFrame frame = front.closest(centre);
    double radius = 0, half_length = 0;
    for (const Vec &vertex : vertices) {
      radius = std::max(radius, reject(vertex - centre, frame.e3).norm());
      half_length = std::max(half_length, std::abs((vertex - centre) * frame.e3));
    }
    const double remoteness = (centre - frame.point).norm() / radius;
    if (f != skipped && remoteness < nearest.remoteness) // the line runs through the mean position of a curved front
      nearest = {f,
                 {frame.point + square(half_length) / 8 * frame.curvature, frame.e3,
                  basis.space.cracks.cracks[front.crack].tip_functions.exponent},
                 remoteness};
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
  Rule rule;
  if (nearest.singular())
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
    add_polygon_rule(polygon, n_gauss(nearest, true) + 1, rule);
  for (const auto &[x, weight] : rule)
    add_point(x, weight, normal, points);
}

std::vector<CellPoint> Integration::volume(const std::vector<Polytope> &parts) const {
  std::vector<CellPoint> points;
  for (const Polytope &part : parts)
    add_polytope(part, true, points);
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

  const Rule &rule = gauss_rule(element.dim, element.simplex, n_gauss(nearest, false));
  std::vector<CellPoint> points;
  points.reserve(rule.size());
  for (const auto &[xi, weight] : rule) {
    Mat jacobian;
    const Vec x = map(xi, jacobian);
    points.push_back({xi, weight * std::abs(determinant(jacobian)) * (basis.space.axisymmetric ? x[0] : 1)});
  }
  return points;
}

std::vector<CellPoint> Integration::face(const Piece &piece, unsigned face) const {
  const CellMap &map = basis.map;
  std::vector<Vec> corners, vertices;
  for (const unsigned v : element.faces[face]) {
    corners.push_back(element.nodes[v]);
    vertices.push_back(map.points[v]);
  }
  const Nearest nearest = nearest_front(vertices);
  std::vector<CellPoint> points;
  if (!piece.parts.empty() || nearest.remoteness < singular_face) {
    for (const Polytope &part : piece.parts.empty() ? cell_polytopes(map) : piece.parts)
      for (const Polytope::Face &side : part.faces)
        if (side.cell_face == face)
          add_polygon(side.vertices, side.normal, points);
    return points;
  }

  const Vec u = corners[1] - corners[0], v = element.dim == 2 ? axis(2) : corners.back() - corners[0];
  for (const auto &[t, weight] : gauss_rule(element.dim - 1, element.simplex, n_gauss(nearest, false) + 1)) {
    const Vec xi = corners[0] + t[0] * u + t[1] * v;
    Mat jacobian;
    const Vec x = map(xi, jacobian);
    points.push_back({xi, weight * cross(jacobian * u, jacobian * v).norm() * (basis.space.axisymmetric ? x[0] : 1),
                      unit(element.face_normal(face) * invert(jacobian))});
  }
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
  if (!add_lip_at_curved_front(facet, points))
    add_polygon(facet.polygon, facet.normal, points);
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
                         const std::function<void(const Basis &, const CellPoint &, unsigned)> &visit) {
  Basis basis(space);
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (unsigned face = 0; face < space.mesh.element.faces.size(); ++face)
      if (const unsigned label = space.mesh.cells[cell].face_label[face]; labels[label])
        for (const Piece &piece : space.cut(cell).pieces) {
          basis.reinit(cell, piece.sides);
          basis.for_each(Integration(basis, 1).face(piece, face),
                         [&](const CellPoint &point) { visit(basis, point, label); });
        }
}

} // namespace fissura
