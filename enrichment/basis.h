#pragma once

#include "enrichment/space.h"

namespace fissura {

/// Evaluates the functions of the space that live on one piece of a cell.
class Basis {
public:
  explicit Basis(const Space &space) : space(space) {}

  void reinit(unsigned cell, const Sides &sides);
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

  /// Set by `evaluate`.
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

private:
  void add_tip_functions(unsigned front, const std::vector<unsigned> &parts);

  /// One front's functions in this cell: the nodes that carry them, and their values at every node.
  struct TipSet {
    const Front *front;
    const TipFunctions *functions;
    std::vector<unsigned> carriers;
    std::vector<TipFunctions::Values> at_nodes;
  };
  std::vector<TipSet> tip_sets;
};

} // namespace fissura
