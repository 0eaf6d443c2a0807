#pragma once

#include "base/lanes.h"
#include "mesh/lagrange.h"

namespace fissura {

/// Calls `visit(node, value, gradient)` for the functions of a simplex, given its barycentric coordinates and their
/// gradients in any frame.
template <typename Number, typename Visitor>
void for_each_simplex_function(const Lagrange &element, const std::array<Number, 4> &lambda,
                               const std::array<VecOf<Number>, 4> &slope, const Visitor &visit) {
  for (unsigned v = 0; v < element.n_vertices; ++v)
    if (element.degree == 1)
      visit(v, lambda[v], slope[v]);
    else
      visit(v, lambda[v] * (2 * lambda[v] - 1), (4 * lambda[v] - 1) * slope[v]);
  for (unsigned n = element.n_vertices; n < element.n_nodes(); ++n) {
    const auto [a, b] = element.edges[n - element.n_vertices];
    visit(n, 4 * lambda[a] * lambda[b], 4 * lambda[a] * slope[b] + 4 * lambda[b] * slope[a]);
  }
}

/// The same for any element at `xi`. The rows of `d_xi` are the gradients of its components.
template <typename Number, typename Visitor>
void for_each_shape_function(const Lagrange &element, const VecOf<Number> &xi, const MatOf<Number> &d_xi,
                             const Visitor &visit) {
  const bool is_solid = element.dim == 3;
  if (element.simplex)
    return for_each_simplex_function<Number>(
        element, {1 - xi[0] - xi[1] - (is_solid ? xi[2] : Number(0)), xi[0], xi[1], xi[2]},
        {-d_xi[0] - d_xi[1] - (is_solid ? d_xi[2] : VecOf<Number>()), d_xi[0], d_xi[1], d_xi[2]}, visit);
  std::array<std::array<Number, 3>, 3> f{}, df{};
  f[2][0] = 1;
  for (unsigned d = 0; d < element.dim; ++d) {
    const Number &t = xi[d];
    if (element.degree == 1) {
      f[d] = {1 - t, t, 0};
      df[d] = {-1, 1, 0};
    } else {
      f[d] = {(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)};
      df[d] = {4 * t - 3, 4 - 8 * t, 4 * t - 1};
    }
  }
  for (unsigned n = 0; n < element.n_nodes(); ++n) {
    const auto [i, j, k] = element.tensor_index[n];
    visit(n, f[0][i] * f[1][j] * f[2][k],
          df[0][i] * f[1][j] * f[2][k] * d_xi[0] + f[0][i] * df[1][j] * f[2][k] * d_xi[1] +
              f[0][i] * f[1][j] * df[2][k] * d_xi[2]);
  }
}

/// With the gradients in the reference cell.
template <typename Number, typename Visitor>
void for_each_shape_function(const Lagrange &element, const VecOf<Number> &xi, const Visitor &visit) {
  for_each_shape_function(element, xi, MatOf<Number>(identity()), visit);
}

/// A cell's map at four points.
struct LaneMapping {
  LaneMapping(const CellMap &map, const LaneVec &xi) {
    LaneMat columns;
    if (map.affine) {
      Mat jacobian;
      map(Vec(), jacobian);
      columns = LaneMat(transpose(jacobian));
      x = xi * columns;
    } else {
      columns[2][2] = map.element->dim == 2 ? 1 : 0;
      for_each_shape_function(*map.element, xi, [&](unsigned n, const Lanes &value, const LaneVec &gradient) {
        const LaneVec relative(map.points[n] - map.points[0]);
        x += value * relative;
        columns += outer_product(gradient, relative);
      });
    }
    x += LaneVec(map.points[0]);
    for (unsigned d = 0; d < 3; ++d)
      d_xi[d] = cross(columns[(d + 1) % 3], columns[(d + 2) % 3]);
    determinant = d_xi[0] * columns[0];
    d_xi *= 1 / determinant;
  }

  LaneVec x;
  /// dξ/dx, and the determinant of its inverse.
  LaneMat d_xi;
  Lanes determinant;
};

} // namespace fissura
