#pragma once

#include "enrichment/basis.h"

namespace fissura {

/// Chooses the quadrature for the piece of a cell that a basis is set to.
class Integration {
public:
  /// `extra_order` adds Gauss points to those that the stiffness needs. The integrand may be singular at the fronts
  /// whose functions the basis has, and at `other_front`.
  explicit Integration(const Basis &basis, unsigned extra_order = 0, unsigned other_front = invalid);

  /// A copy that applies its rules on each region between these switches, which must outlive the copy.
  Integration between(const Switches &given) const;

  std::vector<CellPoint> volume(const Piece &piece) const;
  std::vector<CellPoint> volume(const std::vector<Polytope> &parts) const;
  /// A plain rule of `n` points each way on each part, wherever the fronts are.
  std::vector<CellPoint> regular(const std::vector<Polytope> &parts, unsigned n) const;
  /// The piece's share of a face of the cell, with the outward normal.
  std::vector<CellPoint> face(const Piece &piece, unsigned face) const;
  std::vector<CellPoint> facet(const Facet &facet) const;

private:
  struct Nearest;
  Nearest nearest_front(const std::vector<Vec> &vertices, unsigned skipped = invalid) const;
  void add_polygon(const Polygon &polygon, const Vec &normal, std::vector<CellPoint> &points) const;
  bool add_lip_at_curved_front(const Facet &facet, std::vector<CellPoint> &points) const;
  void add_polytope(const Polytope &polytope, bool may_split, std::vector<CellPoint> &points) const;
  void add_point(const Vec &x, double weight, const Vec &normal, std::vector<CellPoint> &points) const;
  unsigned n_gauss(const Nearest &nearest, bool cut) const;
  unsigned n_singular() const;
  /// Whether rules are sized by their error, and the least order that they then have.
  bool is_sized(const Nearest &nearest) const;
  unsigned least_order() const;

  const Basis &basis;
  const Lagrange &element;
  unsigned extra_order;
  std::vector<unsigned> fronts;
  const Switches *switches;
};

/// Gauss rules of `n` points each way on a whole cell and on one of its faces, or on their parts between switches.
std::vector<CellPoint> cell_points(const CellMap &map, unsigned n, bool axisymmetric, const Switches &switches = {});
std::vector<CellPoint> face_points(const CellMap &map, unsigned face, unsigned n, bool axisymmetric,
                                   const Switches &switches = {});

/// Whether the loads are smooth all over a cell.
bool is_smooth_in(const CellMap &map, const Switches &switches);

/// Calls `visit(basis, piece)` for every piece of every cell of this rank, with the basis set to it.
template <typename Visitor>
void for_each_piece(const Space &space, Visitor &&visit) {
  Basis basis(space);
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (const Piece &piece : space.cut(cell).pieces) {
      basis.reinit(cell, piece.sides);
      visit(basis, piece);
    }
}

/// Calls `visit(basis, point, label)` at the quadrature points of the faces whose label is selected.
void for_each_face_point(const Space &space, const std::vector<bool> &labels,
                         const std::function<void(const Basis &, const CellPoint &, unsigned)> &visit,
                         const Switches &switches = {});

} // namespace fissura
