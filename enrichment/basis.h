#pragma once

#include "enrichment/enriched_values.h"
#include "enrichment/sampling.h"
#include "enrichment/space.h"

namespace fissura {

/// Four points of a piece, with the functions there. The last group of a rule repeats its last point, with no weight.
struct PointGroup {
  /// The number of its first point in the rule, and how many it has.
  unsigned first, size;
  Lanes weight;
  const LaneVec &x;
  /// As `Basis::values` and `Basis::hats`. Unless a node of the cell hangs, only the vertices have hats.
  const LaneFunction *functions, *hats;

  /// The number of the point in a lane.
  unsigned point(unsigned lane) const { return first + std::min(lane, size - 1); }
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

  /// Calls `visit` with four points at a time, which is several times as quick. It may `select` any of the four.
  template <typename Visitor>
  void for_each_group(const std::vector<CellPoint> &rule, Visitor &&visit) {
    set_points(rule);
    for (unsigned first = 0; first < rule.size(); first += Lanes::size)
      visit(group_at(first, rule));
  }

  /// `for_each` in two steps: set the points in the reference cell, then select any by its number, best in order.
  void set_points(const std::vector<CellPoint> &points);
  void set_points(const std::vector<Vec> &reference_points);
  void select(unsigned point);

  /// Moves to a lone point. On an enriched cell that costs as much as half a dozen points of a batch.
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
  /// The fronts whose tip functions are among `functions`.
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
  /// The gradient of that field; in axisymmetry, with the hoop term u_x / x.
  Mat gradient(const std::vector<double> &coefficients) const;
  /// The value and the gradient at the present group, with no hoop term. Use them inside `vectorised`.
  LaneVec value(const std::vector<double> &coefficients, const PointGroup &group) const {
    LaneVec sum;
    for (std::size_t k = 0; k < functions.size(); ++k)
      sum += group.functions[k].value * LaneVec(coefficients_of(k, coefficients));
    return sum;
  }
  LaneMat gradient(const std::vector<double> &coefficients, const PointGroup &group) const {
    LaneMat sum;
    for (std::size_t k = 0; k < functions.size(); ++k) {
      const Vec own = coefficients_of(k, coefficients);
      for (unsigned d = 0; d < 3; ++d)
        sum[d] += own[d] * group.functions[k].gradient;
    }
    return sum;
  }

  /// The present group's polar coordinates about any front, from this piece's side. Valid until the next call.
  const LanePolar &polar(const Front &front, const PointGroup &group);

private:
  /// One front's functions in this cell: the nodes that carry them, and their values at every node.
  struct TipSet {
    const Front *front;
    const TipFunctions *functions;
    std::vector<unsigned> carriers;
    std::vector<TipFunctions::Values> at_nodes;
  };
  Vec coefficients_of(std::size_t k, const std::vector<double> &all) const {
    const double *own = &all[std::size_t{space.mesh.dim} * functions[k]];
    return vec(own[0], own[1], space.mesh.dim == 3 ? own[2] : 0);
  }
  PointGroup group_at(unsigned first, const std::vector<CellPoint> &rule);
  unsigned bring_into_batch(unsigned point);
  FrontVicinity &vicinity_of(const Front &front);
  void add_tip_functions(unsigned front);
  void find_nodal_values(TipSet &set) const;
  void evaluate_plain();
  void list_combinations();
  void tabulate_polynomials(unsigned first);
  void tabulate_tip_functions();

  /// By node of the cell, the part that this piece belongs to.
  std::vector<unsigned> parts;
  std::vector<TipSet> tip_sets;
  std::vector<Vec> points;
  bool is_enriched = false;

  /// The rest serves enriched cells and groups. The batch holds the points from `first_in_batch` on.
  EnrichedElement element;
  /// The functions, and then the hats.
  Combinations combinations;
  PointBatch batch;
  unsigned first_in_batch = invalid;
  /// The polar coordinates of the batch's groups: about each tip set's front, and then about `other_front`.
  std::vector<LanePolar> polars;
  const Front *other_front = nullptr;
  /// The first `n_vicinities` are this cell's.
  std::vector<FrontVicinity> vicinities;
  unsigned n_vicinities = 0;
};

} // namespace fissura
