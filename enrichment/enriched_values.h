#pragma once

#include "mesh/lagrange.h"

#include <memory>

namespace fissura {

/// Which FE_Enriched a piece of a cell needs:
///
///     FE_Enriched(Q_p, {Q_p, Q_1}, {{χ}, {1, F_1 … F_n}})
///
/// Q_p has the shape functions N_i, and Q_1 the hats φ_v. χ is the indicator of the piece, and F_j are the tip
/// functions. χ is left out if no crack parts the support of a node, and the 1 at degree 1, where the hats are the N_i.
struct EnrichedElement {
  const Lagrange *shape = nullptr;
  bool has_indicator = false;
  unsigned n_tip_functions = 0;

  /// The element's numbers of N_i, χ N_i, φ_v and F_j φ_v.
  unsigned plain(unsigned i) const { return i; }
  unsigned restricted(unsigned i) const { return shape->n_nodes() + i; }
  unsigned hat(unsigned v) const { return shape->degree == 1 ? v : n_of_degree_p() + v; }
  unsigned tip(unsigned j, unsigned v) const {
    return n_of_degree_p() + (shape->degree - 1 + j) * shape->n_vertices + v;
  }

private:
  unsigned n_of_degree_p() const { return (has_indicator ? 2 : 1) * shape->n_nodes(); }
};

/// The F_j at the points of a batch, point by point. They share their polar coordinates, so they are found together.
struct TipTable {
  std::vector<double> values;
  std::vector<Vec> gradients;
};

/// Functions that are weighted sums of an element's: shifted by a nodal value, or constrained at a hanging node.
struct Combinations {
  struct Term {
    unsigned function;
    double weight;
  };
  std::vector<Term> terms;
  /// Where the terms of each sum end.
  std::vector<unsigned> ends;

  void end_sum() { ends.push_back(terms.size()); }
};

/// deal.II's FEValues on an FE_Enriched, for a batch of points in one piece of a cell.
class EnrichedValues {
public:
  /// Larger batches would fall out of the cache. The largest rule on a whole cell fits, so its FEValues is reused.
  static constexpr unsigned largest_batch = 216;

  static std::unique_ptr<EnrichedValues> make(unsigned dim);
  virtual ~EnrichedValues() = default;

  virtual void reinit(const EnrichedElement &element, const CellMap &map, const Vec *reference_points,
                      unsigned n_points, const TipTable &tips) = 0;
  /// The values and the physical gradients of the sums at one point of the batch.
  virtual void combine(unsigned point, const Combinations &sums, double *values, Vec *gradients) const = 0;
};

} // namespace fissura
