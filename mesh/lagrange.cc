#include "mesh/lagrange.h"

#include "base/sets.h"
#include "mesh/shape_functions.h"

#include <memory>

namespace fissura {
namespace {

/// The straight simplex, plus 4 λa λb times the bulge of each edge ab.
Vec bent_simplex(const CellMap &map, const Mat &straight, const Vec &xi, Mat &jacobian) {
  const Lagrange &element = *map.element;
  const std::array<double, 4> lambda{1 - xi[0] - xi[1] - (element.dim == 3 ? xi[2] : 0), xi[0], xi[1], xi[2]};
  std::array<Vec, 4> by_lambda;
  Vec offset = straight * xi;
  for (unsigned e = 0; e < element.edges.size(); ++e) {
    const auto [a, b] = element.edges[e];
    const Vec bulge = 4 * (map.points[element.n_vertices + e] - map.points[a]) - 2 * (map.points[b] - map.points[a]);
    offset += lambda[a] * lambda[b] * bulge;
    by_lambda[a] += lambda[b] * bulge;
    by_lambda[b] += lambda[a] * bulge;
  }
  jacobian = straight;
  for (unsigned d = 0; d < element.dim; ++d)
    for (unsigned i = 0; i < 3; ++i)
      jacobian[i][d] += by_lambda[d + 1][i] - by_lambda[0][i];
  return map.points[0] + offset;
}

/// Interpolates along one axis after another.
Vec trilinear(const CellMap &map, const Vec &xi, Mat &jacobian) {
  const auto between = [](const Vec &a, const Vec &b, double t) { return a + t * (b - a); };
  std::array<Vec, 4> slopes, points;
  for (std::size_t edge = 0; edge < 4; ++edge) {
    slopes[edge] = map.points[2 * edge + 1] - map.points[2 * edge];
    points[edge] = map.points[2 * edge] - map.points[0] + xi[0] * slopes[edge];
  }
  const Vec bottom = between(points[0], points[1], xi[1]), top = between(points[2], points[3], xi[1]);
  jacobian[0] = between(between(slopes[0], slopes[1], xi[1]), between(slopes[2], slopes[3], xi[1]), xi[2]);
  jacobian[1] = between(points[1] - points[0], points[3] - points[2], xi[2]);
  jacobian[2] = top - bottom;
  jacobian = transpose(jacobian);
  return map.points[0] + between(bottom, top, xi[2]);
}

} // namespace

const Lagrange &Lagrange::get(unsigned dim, bool simplex, unsigned degree) {
  static const std::array<Lagrange, 8> all{Lagrange(2, false, 1), Lagrange(2, false, 2), Lagrange(2, true, 1),
                                           Lagrange(2, true, 2),  Lagrange(3, false, 1), Lagrange(3, false, 2),
                                           Lagrange(3, true, 1),  Lagrange(3, true, 2)};
  return all[4 * (dim - 2) + (simplex ? 2 : 0) + degree - 1];
}

Lagrange::Lagrange(unsigned dim, bool simplex, unsigned degree)
    : dim(dim), simplex(simplex), degree(degree), n_vertices(simplex ? dim + 1 : 1U << dim) {
  for (unsigned v = 0; v < n_vertices; ++v) {
    nodes.push_back(simplex ? (v == 0 ? Vec() : axis(v - 1)) : vec(v & 1U, (v >> 1U) & 1U, v >> 2U));
    parents.push_back({v});
  }
  centre = mean(nodes);
  for (unsigned a = 0; a < n_vertices; ++a)
    for (unsigned b = a + 1; b < n_vertices; ++b)
      if (simplex || (nodes[a] - nodes[b]).norm_square() == 1)
        edges.push_back({a, b});
  for (unsigned f = 0; f < (simplex ? dim + 1 : 2 * dim); ++f) {
    std::vector<unsigned> &face = faces.emplace_back();
    for (unsigned v = 0; v < n_vertices; ++v)
      if (beyond(nodes[v], f) == 0)
        face.push_back(v);
    if (face.size() == 4)
      std::swap(face[2], face[3]);
  }

  if (degree == 2) {
    for (const auto &edge : edges)
      parents.push_back({edge[0], edge[1]});
    if (!simplex && dim == 3)
      parents.insert(parents.end(), faces.begin(), faces.end());
    if (!simplex)
      parents.push_back(indices(n_vertices));
    for (unsigned n = n_vertices; n < parents.size(); ++n) {
      Vec sum;
      for (const unsigned v : parents[n])
        sum += nodes[v];
      nodes.push_back(sum / static_cast<double>(parents[n].size()));
    }
  }
  for (const Vec &node : nodes)
    tensor_index.push_back({static_cast<unsigned>(node[0] * degree), static_cast<unsigned>(node[1] * degree),
                            static_cast<unsigned>(node[2] * degree)});
}

void Lagrange::evaluate(const Vec &xi, double *values, Vec *gradients) const {
  for_each_shape_function(*this, xi, [&](unsigned n, double value, const Vec &gradient) {
    values[n] = value;
    gradients[n] = gradient;
  });
}

Vec Lagrange::face_normal(unsigned face) const {
  if (simplex)
    return face == 0 ? vec(1, 1, dim - 2.) : -axis(face - 1);
  return face % 2 == 1 ? axis(face / 2) : -axis(face / 2);
}

double Lagrange::beyond(const Vec &xi, unsigned face) const {
  const bool through_origin = simplex ? face != 0 : face % 2 == 0;
  return face_normal(face) * xi - (through_origin ? 0 : 1);
}

double Lagrange::outside(const Vec &xi) const {
  if (!std::isfinite(xi.norm_square()))
    return infinity;
  double distance = -infinity;
  for (unsigned f = 0; f < faces.size(); ++f)
    distance = std::max(distance, beyond(xi, f));
  return distance;
}

std::vector<std::vector<Vec>> Lagrange::children() const {
  std::vector<std::vector<Vec>> cells(n_vertices);
  for (unsigned corner = 0; corner < n_vertices; ++corner)
    for (unsigned v = 0; v < n_vertices; ++v)
      cells[corner].push_back(0.5 * (nodes[corner] + nodes[v]));
  const auto mid = [&](unsigned a, unsigned b) { return 0.5 * (nodes[a] + nodes[b]); };
  if (simplex && dim == 2)
    cells.push_back({mid(0, 1), mid(1, 2), mid(0, 2)});
  if (simplex && dim == 3) {
    const std::array<Vec, 4> equator{mid(0, 1), mid(0, 3), mid(2, 3), mid(1, 2)};
    for (unsigned i = 0; i < 4; ++i)
      cells.push_back({mid(0, 2), mid(1, 3), equator[(i + 1) % 4], equator[i]});
  }
  return cells;
}

std::vector<std::vector<Vec>> Lagrange::subdivide(unsigned levels) const {
  std::vector<std::vector<Vec>> cells{linear().nodes};
  const auto pattern = levels > 0 ? children() : decltype(cells)();
  for (unsigned level = 0; level < levels; ++level) {
    std::vector<std::vector<Vec>> finer;
    for (const auto &cell : cells) {
      const CellMap map(linear(), cell.data());
      for (auto child : pattern) {
        for (Vec &vertex : child)
          vertex = map(vertex);
        finer.push_back(child);
      }
    }
    cells = std::move(finer);
  }
  return cells;
}

CellMap::CellMap(const Lagrange &element, const Vec *points) : element(&element) {
  std::uninitialized_copy_n(points, element.n_nodes(), this->points.begin());
  affine_jacobian[2][2] = 1;
  for (unsigned d = 0; d < element.dim; ++d)
    for (unsigned i = 0; i < 3; ++i)
      affine_jacobian[i][d] = points[element.simplex ? d + 1 : 1U << d][i] - points[0][i];
  const double tolerance =
      square(1e-12) * (points[1] - points[0]).norm_square() + square(1e-15) * points[0].norm_square();
  affine = determinant(affine_jacobian) != 0;
  for (unsigned n = 3; affine && n < element.n_nodes(); ++n)
    affine = (points[0] + affine_jacobian * element.nodes[n] - points[n]).norm_square() <= tolerance;
  if (affine)
    affine_inverse = invert(affine_jacobian);
}

CellMap &CellMap::operator=(const CellMap &other) {
  if (this == &other)
    return *this;
  element = other.element;
  std::uninitialized_copy_n(other.points.begin(), element != nullptr ? element->n_nodes() : 0, points.begin());
  affine = other.affine;
  affine_jacobian = other.affine_jacobian;
  affine_inverse = other.affine_inverse;
  return *this;
}

Vec CellMap::operator()(const Vec &xi) const {
  Mat jacobian;
  return (*this)(xi, jacobian);
}

Vec CellMap::operator()(const Vec &xi, Mat &jacobian) const {
  if (affine) {
    jacobian = affine_jacobian;
    return points[0] + affine_jacobian * xi;
  }
  if (element->n_nodes() == 8)
    return trilinear(*this, xi, jacobian);
  if (element->simplex && element->degree == 2)
    return bent_simplex(*this, affine_jacobian, xi, jacobian);
  std::array<double, Lagrange::max_nodes> values{};
  std::array<Vec, Lagrange::max_nodes> gradients;
  element->evaluate(xi, values.data(), gradients.data());
  Vec offset;
  jacobian = Mat();
  for (unsigned n = 1; n < element->n_nodes(); ++n) {
    const Vec relative = points[n] - points[0];
    offset += values[n] * relative;
    for (unsigned i = 0; i < 3; ++i)
      jacobian[i] += relative[i] * gradients[n];
  }
  if (element->dim == 2)
    jacobian[2][2] = 1;
  return points[0] + offset;
}

Vec CellMap::inverse(const Vec &x) const {
  if (affine)
    return affine_inverse * (x - points[0]);
  Vec xi = element->centre;
  for (unsigned iteration = 0; iteration < 40; ++iteration) {
    Mat jacobian;
    const Vec gap = x - (*this)(xi, jacobian);
    if (determinant(jacobian) == 0)
      break;
    const Vec step = invert(jacobian) * gap;
    xi += step;
    if (step.norm_square() < square(1e-9))
      return xi;
  }
  // Newton is slow only at a quarter-point corner, where the map is singular.
  return (x - (*this)(xi)).norm() < 1e-8 * radius() ? xi : vec(infinity, infinity);
}

Vec CellMap::centre() const { return (*this)(element->centre); }

double CellMap::radius() const {
  const Vec middle = centre();
  double largest = 0;
  for (unsigned n = 0; n < element->n_nodes(); ++n)
    largest = std::max(largest, (points[n] - middle).norm_square());
  return std::sqrt(largest);
}

double CellMap::size(const Vec &direction) const {
  double largest = 0;
  for (const auto &[a, b] : element->edges)
    largest = std::max(largest, reject(points[a] - points[b], direction).norm_square());
  return std::sqrt(largest);
}

bool CellMap::curved() const {
  for (unsigned e = 0; element->degree == 2 && e < element->edges.size(); ++e) {
    const auto [a, b] = element->edges[e];
    const Vec chord = points[b] - points[a];
    if (reject(points[element->n_vertices + e] - points[a], unit(chord)).norm() > 1e-9 * chord.norm())
      return true;
  }
  return false;
}

std::vector<Vec> quadratic_geometry(const Lagrange &element, const Vec *vertices, const std::vector<Vec> &bulges) {
  const Lagrange &quadratic = element.quadratic();
  std::vector<Vec> points;
  for (const auto &parents : quadratic.parents) {
    const auto n_parents = static_cast<double>(parents.size());
    Vec point;
    for (const unsigned v : parents)
      point += vertices[v] / n_parents;
    // Face and cell centres follow the serendipity map: half and a quarter of each of their edges' bulges.
    for (unsigned e = 0; e < quadratic.edges.size(); ++e)
      if (contains(parents, quadratic.edges[e][0]) && contains(parents, quadratic.edges[e][1]))
        point += 2 / n_parents * bulges[e];
    points.push_back(point);
  }
  return points;
}

} // namespace fissura
