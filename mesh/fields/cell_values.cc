#include "mesh/fields/cell_values.h"

#include "base/sets.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

namespace fissura {
namespace {

/// A monomial that the points determine less well than this, beside the best, is left out.
constexpr double least_share = 1e-6;
/// Beside a neighbour's weight of 1. It keeps the gradient near 0 across a single layer of cells, even a curved one.
constexpr double damping = 0.01;

Vec place_of(const RawMesh &mesh, unsigned node) {
  return vec(mesh.points[node][0], mesh.points[node][1], mesh.points[node][2]);
}

/// The vertices and the mid-nodes.
std::vector<unsigned> nodes_of(const RawMesh &mesh, const RawMesh::Element &element) {
  std::vector<unsigned> nodes = element.vertices;
  for (const auto &[a, b] : RawMesh::ring_edges(element.shape))
    if (const auto mid = mesh.mid_nodes.find({std::min(nodes[a], nodes[b]), std::max(nodes[a], nodes[b])});
        mid != mesh.mid_nodes.end())
      nodes.push_back(mid->second);
  return nodes;
}

using Powers = std::array<int, 3>;

dealii::LAPACKFullMatrix<double> monomials_at(const std::vector<Vec> &points, const std::vector<Powers> &powers) {
  dealii::LAPACKFullMatrix<double> values(points.size(), powers.size());
  for (std::size_t p = 0; p < points.size(); ++p)
    for (std::size_t m = 0; m < powers.size(); ++m)
      values(p, m) = std::pow(points[p][0], powers[m][0]) * std::pow(points[p][1], powers[m][1]) *
                     std::pow(points[p][2], powers[m][2]);
  return values;
}

bool are_determined(const std::vector<Vec> &points, const std::vector<Powers> &powers) {
  if (powers.size() > points.size())
    return false;
  dealii::LAPACKFullMatrix<double> values = monomials_at(points, powers);
  values.compute_svd();
  return values.singular_value(powers.size() - 1) > least_share * values.singular_value(0);
}

} // namespace

void recover_from_cells(const std::vector<double> &by_element, RawMesh &mesh) {
  const std::size_t n = mesh.field.components.size();
  unsigned dim = 0;
  for (std::size_t e = 0; e < mesh.elements.size(); ++e)
    dim = std::isnan(by_element[e * n]) ? dim : std::max(dim, RawMesh::dimension[mesh.elements[e].shape]);
  std::vector<unsigned> cells;
  std::vector<Vec> centres(mesh.elements.size());
  std::vector<std::vector<unsigned>> cells_at(mesh.points.size());
  for (unsigned e = 0; e < mesh.elements.size(); ++e)
    if (!std::isnan(by_element[e * n]) && RawMesh::dimension[mesh.elements[e].shape] == dim) {
      cells.push_back(e);
      for (const unsigned vertex : mesh.elements[e].vertices) {
        centres[e] += place_of(mesh, vertex) / static_cast<double>(mesh.elements[e].vertices.size());
        cells_at[vertex].push_back(e);
      }
    }

  std::vector<double> &values = mesh.field.values, counts(mesh.points.size(), 0);
  values.assign(n * mesh.points.size(), 0);
  std::vector<unsigned> neighbours;
  for (const unsigned e : cells) {
    neighbours.clear();
    for (const unsigned vertex : mesh.elements[e].vertices)
      neighbours.insert(neighbours.end(), cells_at[vertex].begin(), cells_at[vertex].end());
    sort_unique(neighbours);
    Mat normal;
    std::vector<Vec> moments(n);
    for (const unsigned other : neighbours)
      if (const Vec offset = centres[other] - centres[e]; offset.norm_square() > 0) {
        normal += outer_product(offset, offset) / offset.norm_square();
        for (std::size_t c = 0; c < n; ++c)
          moments[c] += offset * (by_element[other * n + c] - by_element[e * n + c]) / offset.norm_square();
      }
    // The gradient by damped least squares, with one step of refinement.
    const Mat damped = invert(normal + damping * identity()), inverse = damped + damping * damped * damped;
    for (const unsigned node : nodes_of(mesh, mesh.elements[e])) {
      ++counts[node];
      for (std::size_t c = 0; c < n; ++c)
        values[node * n + c] += by_element[e * n + c] + (inverse * moments[c]) * (place_of(mesh, node) - centres[e]);
    }
  }
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = counts[i / n] > 0 ? values[i] / counts[i / n] : std::nan("");
  mesh.field_remarks.emplace_back("it has one value in each cell, so peaks that are narrower than two cells are "
                                  "flattened. Export it at the nodes");
}

std::vector<std::vector<double>> gauss_to_nodes(const std::vector<Vec> &gauss_points, const std::vector<Vec> &nodes,
                                                bool is_simplex) {
  const bool is_flat = std::all_of(nodes.begin(), nodes.end(), [](const Vec &x) { return x[2] == 0; });
  // A group is taken whole or not at all, so that no direction is favoured.
  using Group = std::vector<Powers>;
  const Group linear{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, mixed{{1, 1, 0}, {0, 1, 1}, {1, 0, 1}},
      squares{{2, 0, 0}, {0, 2, 0}, {0, 0, 2}};
  Group quadratic = mixed;
  quadratic.insert(quadratic.end(), squares.begin(), squares.end());
  std::vector<Powers> powers{{0, 0, 0}};
  for (const Group &group :
       is_simplex ? std::vector{linear, quadratic}
                  : std::vector<Group>{linear,
                                       mixed,
                                       {{1, 1, 1}},
                                       squares,
                                       {{2, 1, 0}, {1, 2, 0}, {2, 0, 1}, {1, 0, 2}, {0, 2, 1}, {0, 1, 2}}}) {
    std::vector<Powers> more = powers;
    std::copy_if(group.begin(), group.end(), std::back_inserter(more),
                 [&](const Powers &p) { return !is_flat || p[2] == 0; });
    powers = are_determined(gauss_points, more) ? more : powers;
  }
  dealii::LAPACKFullMatrix<double> fit = monomials_at(gauss_points, powers);
  const dealii::LAPACKFullMatrix<double> at_nodes = monomials_at(nodes, powers);
  dealii::LAPACKFullMatrix<double> normal(powers.size());
  fit.Tmmult(normal, fit);
  normal.compute_lu_factorization();
  std::vector<std::vector<double>> weights;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    dealii::Vector<double> own(powers.size()), on_points(gauss_points.size());
    for (std::size_t m = 0; m < powers.size(); ++m)
      own[m] = at_nodes(node, m);
    normal.solve(own);
    fit.vmult(on_points, own);
    weights.emplace_back(on_points.begin(), on_points.end());
  }
  return weights;
}

} // namespace fissura
