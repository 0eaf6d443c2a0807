#pragma once

#include "fracture/error/dual_load.h"

namespace fissura {

/// The estimated errors at a point of a front. They are absolute, and NaN where there is no estimate.
struct PointError {
  double k = std::nan(""), g = std::nan("");
  /// The part of `k` that finer cells at the front lower.
  double local = 0;
  /// The K that the error is to be compared with: the point's own, unless that all but vanishes.
  double scale = 0;
  /// The part of `local` that comes from smoothing along the front.
  double ripple = 0;
  /// The part of `k` that comes from all cells. What it and `local` leave does not
  /// drive the refinement.
  double of_cells = 0;
  /// The part that comes from the gaps between the mesh and the true surface.
  double of_gaps = 0;
};

/// The error of K and G on some fronts of a solution.
///
/// The cells' part is the product, in energy, of the errors of the solution and of a dual solution (Becker and
/// Rannacher, 2001). One dual serves all fronts. What a cell adds to the product is shared among their points, as a
/// weight function would do it.
class ErrorEstimate {
public:
  /// Turns this rank's share of some forces into the local vector of their displacements, with the supports held.
  using DualSolver = std::function<Vector(const Vector &)>;

  /// `displacements` are the field's, for each function and direction. Collective.
  ErrorEstimate(const Field &field, const Vector &displacements, const std::vector<DualLoad::Goal> &goals,
                const DualSolver &solve);

  /// At the points of any result of one of the fronts, from the same ring.
  std::vector<PointError> at(unsigned front, const FrontResult &result) const;

  /// By cell of this rank: the most that it adds to the relative error of any point.
  Vector shares() const;

private:
  /// A point of a front.
  struct Station {
    Vec point;
    /// The length of front that it stands for, the distance over which K is smoothed there, and how strongly it feels
    /// what is far away.
    double length, width, sensitivity;
    double scale;
  };
  void add_stations(const DualLoad::Goal &goal);
  double scale_at(unsigned front, const FrontResult &result, const FrontPoint &point) const;
  /// The error at each station for each unit of a cell's product.
  void distribute(unsigned cell, Vector &weights) const;

  const Space &space;
  double largest_k = 0;
  /// By front.
  std::map<unsigned, double> least_scales;
  std::vector<Station> stations;
  /// By cell, the bound on its product.
  Vector products;
  /// Along each front: the cells' part, and that of the gaps between the mesh and the true surface.
  std::map<unsigned, Profile> of_cells, of_geometry;
};

} // namespace fissura
