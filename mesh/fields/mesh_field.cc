#include "mesh/fields/mesh_field.h"

namespace fissura {
namespace {

/// A point up to the first share of a cell outside it takes the cell's polynomial, which keeps gradients whole at the
/// surface. Up to the second it is projected; that is three times the gap between a hole and twelve flat faces.
constexpr double extrapolated_share = 0.02, projected_share = 0.2;

/// The reference cells are the unit simplices and cubes; a pyramid is a cube whose top is drawn together.
std::array<double, 8> linear_weights(RawMesh::Shape shape, const Vec &xi) {
  const double r = xi[0], s = xi[1], t = xi[2], b = 1 - t;
  const std::array<double, 4> square{(1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s};
  switch (shape) {
  case RawMesh::triangle:
    return {1 - r - s, r, s};
  case RawMesh::tetrahedron:
    return {1 - r - s - t, r, s, t};
  case RawMesh::prism:
    return {(1 - r - s) * b, r * b, s * b, (1 - r - s) * t, r * t, s * t};
  case RawMesh::pyramid:
    return {square[0] * b, square[1] * b, square[2] * b, square[3] * b, t};
  default:
    return {square[0] * b, square[1] * b, square[2] * b, square[3] * b,
            square[0] * t, square[1] * t, square[2] * t, square[3] * t};
  }
}

/// The quadratic function that is 1 in the middle of an edge, and 0 at all other nodes.
double bubble(RawMesh::Shape shape, const std::array<double, 8> &l, unsigned a, unsigned b) {
  double along = l[a] + l[b];
  if (shape == RawMesh::triangle || shape == RawMesh::tetrahedron || (shape == RawMesh::pyramid && b == 4))
    along = 1;
  else if (shape == RawMesh::prism && a / 3 == b / 3)
    along = l[a / 3 * 3] + l[a / 3 * 3 + 1] + l[a / 3 * 3 + 2];
  else if (shape == RawMesh::pyramid)
    along += l[4];
  return along != 0 ? 4 * l[a] * l[b] / along : 0;
}

Vec centre_of(RawMesh::Shape shape) {
  const double z = RawMesh::dimension[shape] == 2                               ? 0
                   : shape == RawMesh::tetrahedron || shape == RawMesh::pyramid ? 0.25
                                                                                : 0.5;
  const double r = shape == RawMesh::tetrahedron                           ? 0.25
                   : shape == RawMesh::triangle || shape == RawMesh::prism ? 1. / 3
                                                                           : 0.5;
  return vec(r, r, z);
}

Vec clamped(RawMesh::Shape shape, Vec xi) {
  for (unsigned d = 0; d < 3; ++d)
    xi[d] = std::clamp(xi[d], 0., 1.);
  const unsigned n = shape == RawMesh::tetrahedron ? 3 : shape == RawMesh::triangle || shape == RawMesh::prism ? 2 : 0;
  const double sum = xi[0] + xi[1] + (n == 3 ? xi[2] : 0);
  for (unsigned d = 0; d < n && sum > 1; ++d)
    xi[d] /= sum;
  return xi;
}

} // namespace

SourceCells::SourceCells(RawMesh mesh) : field(std::move(mesh.field)), remarks(std::move(mesh.field_remarks)) {
  for (const auto &[x, y, z] : mesh.points)
    points.push_back(vec(x, y, z));
  const auto has_value = [&](unsigned node) { return !std::isnan(field.values[node * field.components.size()]); };
  const auto has_values = [&](const RawMesh::Element &element) {
    return std::all_of(element.vertices.begin(), element.vertices.end(), has_value);
  };
  for (const RawMesh::Element &element : mesh.elements)
    dim = std::max(dim, has_values(element) ? RawMesh::dimension[element.shape] : 0);
  for (const RawMesh::Element &element : mesh.elements) {
    const std::vector<unsigned> &vertices = element.vertices;
    if (dim < 2 || RawMesh::dimension[element.shape] != dim || !has_values(element))
      continue;
    shapes.push_back(element.shape);
    nodes.insert(nodes.end(), vertices.begin(), vertices.end());
    for (const auto &[a, b] : mesh.mid_nodes.empty() ? RawMesh::Edges() : RawMesh::ring_edges(element.shape)) {
      const auto mid = mesh.mid_nodes.find({std::min(vertices[a], vertices[b]), std::max(vertices[a], vertices[b])});
      nodes.push_back(mid != mesh.mid_nodes.end() && has_value(mid->second) ? mid->second : invalid);
    }
    starts.push_back(nodes.size());
  }
}

MeshField::MeshField(SourceCells cells) : source(std::move(cells)) {
  std::vector<Box> boxes;
  boxes.reserve(source.shapes.size());
  for (unsigned cell = 0; cell < source.shapes.size(); ++cell)
    boxes.push_back(box(cell));
  tree = BoxTree(boxes);
}

Box MeshField::box(unsigned cell) const {
  Box box;
  for (std::size_t n = source.starts[cell]; n < source.starts[cell + 1]; ++n)
    if (source.nodes[n] != invalid)
      box.extend(source.points[source.nodes[n]]);
  return box;
}

MeshField::Weights MeshField::weights(unsigned cell, const Vec &xi) const {
  const RawMesh::Shape shape = source.shapes[cell];
  const std::array<double, 8> linear = linear_weights(shape, xi);
  const std::size_t n_vertices = RawMesh::n_vertices[shape], start = source.starts[cell];
  Weights all{};
  std::copy_n(linear.begin(), n_vertices, all.begin());
  for (std::size_t n = n_vertices; start + n < source.starts[cell + 1]; ++n)
    if (source.nodes[start + n] != invalid) {
      const auto [a, b] = RawMesh::ring_edges(shape)[n - n_vertices];
      all[n] = bubble(shape, linear, a, b);
      all[a] -= all[n] / 2;
      all[b] -= all[n] / 2;
    }
  return all;
}

Vec MeshField::position(unsigned cell, const Vec &xi) const {
  const Weights all = weights(cell, xi);
  Vec x;
  for (std::size_t n = source.starts[cell], i = 0; n < source.starts[cell + 1]; ++n, ++i)
    if (all[i] != 0)
      x += all[i] * source.points[source.nodes[n]];
  return x;
}

// A 2D cell gets its normal as a third direction, so that it may lie anywhere in space, as a loaded surface does.
Mat MeshField::inverse_jacobian(unsigned cell, const Vec &xi) const {
  const double step = 1e-4;
  const Vec x = position(cell, xi);
  Mat tangents;
  for (unsigned d = 0; d < source.dim; ++d)
    tangents[d] = (position(cell, xi + step * axis(d)) - x) / step;
  if (source.dim == 2)
    tangents[2] = unit(cross(tangents[0], tangents[1]));
  Mat inverse = invert(transpose(tangents));
  inverse[2] *= source.dim == 2 ? 0 : 1;
  return inverse;
}

Vec MeshField::reference_point(unsigned cell, const Vec &x) const {
  Vec xi = centre_of(source.shapes[cell]);
  if (central_inverse.first != cell)
    central_inverse = {cell, inverse_jacobian(cell, xi)};
  Mat inverse = central_inverse.second;
  for (unsigned iteration = 0; iteration < 30; ++iteration) {
    const Vec step = inverse * (x - position(cell, xi));
    xi += step;
    if (!(step.norm() > 1e-10 && xi.norm() < 4))
      break;
    if (iteration % 3 == 2)
      inverse = inverse_jacobian(cell, xi);
  }
  return std::isfinite(xi.norm_square()) ? xi : centre_of(source.shapes[cell]);
}

/// Sets `last_cell` to the nearest, and returns the distance to it.
double MeshField::choose_cell(const Vec &x, Vec &xi) const {
  double nearest = infinity;
  const auto holds = [&](unsigned cell) {
    const Vec own = reference_point(cell, x), inside = clamped(source.shapes[cell], own);
    const Box bounds = box(cell);
    if (const double distance = (position(cell, inside) - x).norm(); distance < nearest) {
      nearest = distance;
      last_cell = cell;
      last_box = bounds;
      xi = (own - inside).norm() < extrapolated_share ? own : inside;
    }
    return nearest < 1e-9 * bounds.diagonal();
  };
  if (last_box.contains(x, 0) && holds(last_cell))
    return 0;
  for (const unsigned cell : tree.around(x, 0))
    if (holds(cell))
      return 0;
  holds(tree.nearest(x));
  for (const unsigned cell : tree.around(x, std::min(nearest, last_box.diagonal())))
    if (holds(cell))
      return 0;
  return nearest;
}

double MeshField::evaluate(const Vec &x, double *values) const {
  Vec xi;
  const double distance = choose_cell(x, xi);
  if (!(distance <= projected_share * last_box.diagonal() / std::sqrt(source.dim)))
    return distance;
  const Weights all = weights(last_cell, xi);
  const std::size_t n_components = source.field.components.size();
  std::fill_n(values, n_components, 0.);
  for (std::size_t n = source.starts[last_cell], i = 0; n < source.starts[last_cell + 1]; ++n, ++i)
    for (std::size_t c = 0; all[i] != 0 && c < n_components; ++c)
      values[c] += all[i] * source.field.values[source.nodes[n] * n_components + c];
  return 0;
}

} // namespace fissura
