#pragma once

#include "enrichment/enriched_values.h"
#include "enrichment/space.h"

namespace fissura {

/// A quadrature point of a cell. The weight is a physical measure, per radian in axisymmetry.
struct CellPoint {
  Vec xi;
  double weight;
  Vec normal; ///< on a face or facet
};

/// The functions of the space that live on one piece of a cell, at one point after another:
///
///     basis.reinit(cell, piece.sides);
///     basis.for_each(Integration(basis).volume(piece), [&](const CellPoint &point) {
///       sum += point.weight * basis.value(coefficients);
///     });
///
/// On a cell that is cut or has tip functions they come from FEValues on an FE_Enriched, a batch of points at a time.
class Basis {
public:
  explicit Basis(const Space &space) : space(space) {}

  void reinit(unsigned cell, const Sides &sides);

  /// Moves to each point in turn, and calls `visit` with it.
  template <typename Visitor>
  void for_each(const std::vector<CellPoint> &points, Visitor &&visit) {
    set_points(points);
    for (unsigned q = 0; q < points.size(); ++q) {
      select(q);
      visit(points[q]);
    }
  }

  /// The same in two steps: the points in the reference cell, and then any of them by its number, best in order.
  void set_points(const std::vector<CellPoint> &points);
  void set_points(const std::vector<Vec> &reference_points);
  void select(unsigned point);

  /// Moves to a lone point. On an enriched cell that costs as much as a dozen points of a batch.
  void evaluate(const Vec &xi);

  const Space &space;

  /// Set by `reinit`. The first `n_polynomial` functions are shape functions, the others tip functions.
  unsigned cell = invalid;
  Sides sides;
  CellMap map;
  std::vector<unsigned> functions;
  unsigned n_polynomial = 0;
  /// For each function, the position of its node in the cell's list.
  std::vector<unsigned> node_of;
  /// The fronts whose tip functions are among them.
  std::vector<unsigned> fronts;

  /// At the present point.
  Vec xi, x;
  std::vector<double> values;
  std::vector<Vec> gradients;
  /// The linear partition of unity, for each node of the cell; zero for a node that is no vertex.
  std::vector<double> hats;
  std::vector<Vec> hat_gradients;

  /// The field with these coefficients, `dim` to a function, at the last point.
  Vec value(const std::vector<double> &coefficients) const;
  /// Its gradient; in axisymmetry, with the hoop term u_x / x.
  Mat gradient(const std::vector<double> &coefficients) const;

  /// The polar coordinates of the present point about any front, from this piece's side of its crack.
  Polar polar(const Front &front) const;

private:
  /// One front's functions in this cell: the nodes that carry them, and their values at every node.
  struct TipSet {
    const Front *front;
    const TipFunctions *functions;
    std::vector<unsigned> carriers;
    std::vector<TipFunctions::Values> at_nodes;
  };
  void add_tip_functions(unsigned front, const std::vector<unsigned> &parts);
  void evaluate_plain();
  void combine_functions();
  void tabulate_tip_functions(unsigned first, unsigned n_points);

  std::vector<TipSet> tip_sets;
  std::vector<Vec> points;
  bool is_enriched = false;
  /// Where `polar` found the last point of this piece to be along its front.
  mutable std::optional<double> last_abscissa;

  /// The rest serves enriched cells. The batch holds the points from `first_in_batch` on.
  EnrichedElement element;
  Combinations function_sums, hat_sums;
  /// A copy of a basis starts without FEValues, and makes its own.
  struct Batch : std::unique_ptr<EnrichedValues> {
    Batch() = default;
    Batch(const Batch & /*other*/) : unique_ptr() {}
  } batch;
  unsigned first_in_batch = invalid, in_batch = 0;
  TipTable tip_table;
  /// By point of the batch; the second also by tip set.
  std::vector<Vec> positions;
  std::vector<Polar> polars;
};

} // namespace fissura
