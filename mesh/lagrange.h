#pragma once

#include "base/tensors.h"

#include <array>

namespace fissura {

/// The Lagrange element of degree 1 or 2 on deal.II's reference cell. Vertices come first, in deal.II's order.
class Lagrange {
public:
  static constexpr unsigned max_nodes = 27;

  static const Lagrange &get(unsigned dim, bool simplex, unsigned degree);
  const Lagrange &linear() const { return get(dim, simplex, 1); }
  const Lagrange &quadratic() const { return get(dim, simplex, 2); }

  unsigned dim;
  bool simplex;
  unsigned degree;
  unsigned n_vertices;
  Vec centre;
  std::vector<Vec> nodes;
  /// The vertices whose mean each node is.
  std::vector<std::vector<unsigned>> parents;
  /// The vertices of each face, in order around it.
  std::vector<std::vector<unsigned>> faces;
  std::vector<std::array<unsigned, 2>> edges;
  /// On a hypercube, each node's place along the three axes.
  std::vector<std::array<unsigned, 3>> tensor_index;

  unsigned n_nodes() const { return nodes.size(); }
  void evaluate(const Vec &xi, double *values, Vec *gradients) const;

  /// How far `xi` lies beyond the plane of `face`; negative inside.
  double beyond(const Vec &xi, unsigned face) const;
  double outside(const Vec &xi) const;
  /// The gradient of `beyond`.
  Vec face_normal(unsigned face) const;

  /// The reference vertices of the cells that `levels` uniform subdivisions give.
  std::vector<std::vector<Vec>> subdivide(unsigned levels) const;

private:
  Lagrange(unsigned dim, bool simplex, unsigned degree);
  std::vector<std::vector<Vec>> children() const;
};

/// The map from the reference cell to a straight or curved cell.
class CellMap {
public:
  CellMap() : points() {}
  /// `points` are the positions of the nodes of `element`.
  CellMap(const Lagrange &element, const Vec *points);
  CellMap(const CellMap &other) { *this = other; }
  CellMap &operator=(const CellMap &other);
  ~CellMap() {} // NOLINT(modernize-use-equals-default): the union would delete it

  const Lagrange *element = nullptr;
  /// Only the element's are set. The union keeps the rest from being zeroed, which would be most of the cost of a map.
  union {
    std::array<Vec, Lagrange::max_nodes> points;
  };
  bool affine = false;

  Vec operator()(const Vec &xi) const;
  /// Also gives dx/dξ, whose third diagonal entry is 1 in 2D.
  Vec operator()(const Vec &xi, Mat &jacobian) const;
  Vec inverse(const Vec &x) const;

  Vec centre() const;
  /// The radius of a ball around `centre()` that holds the cell.
  double radius() const;
  /// The longest extent of the cell at right angles to `direction` (a unit vector, or zero), taken along its edges.
  double size(const Vec &direction = Vec()) const;
  /// Whether an edge is bent. An edge with a quarter-point node is still straight.
  bool curved() const;

private:
  Mat affine_jacobian, affine_inverse;
};

/// The quadratic nodes of a cell with these vertices, whose edges' mid-nodes are moved by `bulges`.
std::vector<Vec> quadratic_geometry(const Lagrange &element, const Vec *vertices, const std::vector<Vec> &bulges);

} // namespace fissura
