#pragma once

#include "enrichment/integration.h"
#include "plasticity/material.h"
#include "plasticity/material_point.h"
#include "solvers/matrix/sparse_matrix.h"

namespace fissura {

/// The integration points of the materials that have a state, and what they add to the elastic equations.
///
/// Plastic flow keeps the volume, which would lock the cells. So the elastic change of volume is projected on
/// constants, or in quadratic hypercubes on linear functions (the B-bar method; Hughes, 1980). Cells with tip
/// functions are rich enough as they are. So are quadratic simplices, which the projection would cost an order.
class Plasticity {
public:
  /// Cells with tip functions are integrated on a grid of sub-cells, halved `sub_grid_levels` times.
  /// `material_of_label` is by the label of a cell. The arguments must outlive it.
  Plasticity(const Space &space, const std::vector<Material> &materials, const std::vector<unsigned> &material_of_label,
             unsigned sub_grid_levels);

  /// What strains the material besides the displacement. Each is empty if there is none.
  struct Prestrain {
    std::function<double(const Vec &)> temperature;
    std::function<Mat(const Vec &)> initial_stress;
  };

  const unsigned sub_grid_levels;
  std::vector<CellPoint> rule(const Basis &basis, const Piece &piece) const;

  /// Turns the elastic stiffness into that of the B-bar method.
  void relax_volume_change(SparseMatrix &matrix) const;

  /// Integrates the laws from the last converged step to these local displacements, and adds the forces by which the
  /// stresses differ from the elastic ones. If `frozen`, nothing yields further.
  void update(const Vector &displacements, const Prestrain &prestrain, bool frozen, Vector &forces);
  /// Adds the change of stiffness at the last `update`. The matrix is left uncompressed.
  void add_tangent(SparseMatrix &matrix) const;
  /// Makes the last `update` the converged step.
  void accept();
  /// As in MaterialLaw, on the converged step.
  void forget_cycles();

  struct Response {
    Mat stress;
    double plastic_strain, plastic_work;
  };
  /// At the last converged step, and at the nearest integration point if that has yielded; `strain` is mechanical.
  /// Nothing for a material without state.
  std::optional<Response> response(const Basis &at, const Mat &strain) const;
  bool has_yielded(unsigned cell) const;
  /// The `total_tangent` at the nearest integration point, if that is not elastic.
  std::optional<Tangent> total_tangent(const Basis &at, const Vec &xi) const;
  /// Makes `add_tangent` use those, until the next `update`.
  void take_total_tangents();

  /// Saves the points of all ranks, or loads them. Collective.
  void transfer(Archive &archive);

  struct SavedPoint {
    Vec position;
    unsigned material = 0;
    /// Empty while the point is in its virgin state.
    Vector slots;
  };

private:
  std::vector<SavedPoint> saved_points() const;
  static Vector to_stored(const std::vector<SavedPoint> &points);
  /// Takes what all ranks saved, joined. Each point gets the state of the nearest saved one of its material.
  void load(const Vector &saved);

  struct Element {
    unsigned cell;
    Sides sides;
    const Material *material;
    std::vector<CellPoint> points;
    /// By point, the values of the orthonormal functions on which the change of volume is projected.
    unsigned n_modes = 0;
    Vector modes;
    /// The coefficients of those orthonormal functions in 1, ξ1, ξ2, ξ3.
    std::vector<std::array<double, 4>> polynomials;
    /// By point: the fields of `Slot`, then the law's state. At the end, the modes' amplitudes.
    Vector converged, current;
    /// The points that are yielding, with their tangent less the elastic one.
    std::vector<std::pair<unsigned, std::array<double, 36>>> softening;
    /// Whether any point has had a plastic strain, and a stress other than the elastic one.
    bool yielded = false, is_relieved = false;
    /// Whether the law has been called. If not, `current` is only an elastic step from `converged`.
    bool has_responded = false;
    /// The piece's functions and, unless it is too large to keep, its projected strain operator.
    std::vector<unsigned> functions;
    Vector rows;
  };
  void choose_modes(Element &element) const;
  /// The strain operator of all points, in Mandel's notation, with the change of volume projected.
  void strain_operator(const Element &element, Basis &basis, bool projected, Vector &rows) const;
  /// The projected strain operator, from the element's store or made in `scratch`.
  const Vector &rows_of(const Element &element, Basis &basis, Vector &scratch) const;
  void update(Element &element, Basis &basis, const Vector &displacements, const Prestrain &prestrain, bool frozen,
              Vector &forces) const;
  void respond_at(Element &element, unsigned point, const Mandel &strain) const;
  static unsigned nearest_point(const Element &element, const Vec &xi);
  std::optional<Tangent> total_tangent(const Element &element, unsigned point) const;
  const Element *find(unsigned cell, const Sides &sides) const;

  const std::vector<Material> &materials;
  const Space &space;
  const std::size_t n_strains;
  std::vector<Element> elements;
  /// By material, in Mandel's notation.
  std::vector<std::array<double, 36>> elastic_tangents;
  std::vector<unsigned> first_element;
};

} // namespace fissura
