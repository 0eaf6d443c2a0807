#pragma once

#include "base/lanes.h"
#include "mesh/lagrange.h"

namespace fissura {

/// Which FE_Enriched a piece of a cell needs:
///
///     FE_Enriched(Q_p, {Q_p, Q_1}, {{χ}, {F_1 … F_n}})
///
/// Q_p has the shape functions N_i, and Q_1 the hats φ_v. χ is the indicator of the piece, and F_j are the tip
/// functions. χ is left out if no crack parts the support of a node.
struct EnrichedElement {
  const Lagrange *shape = nullptr;
  bool has_indicator = false;
  unsigned n_tip_functions = 0;

  /// The element's numbers of N_i, χ N_i and F_j φ_v.
  unsigned plain(unsigned i) const { return i; }
  unsigned restricted(unsigned i) const { return shape->n_nodes() + i; }
  unsigned tip(unsigned j, unsigned v) const {
    return (has_indicator ? 2 : 1) * shape->n_nodes() + j * shape->n_vertices + v;
  }

  /// The numbers of the element's factors, in the order N_i, φ_v, F_j. At degree 1 the hats are the N_i.
  unsigned hat_factor(unsigned v) const { return (shape->degree - 1) * shape->n_nodes() + v; }
  unsigned tip_factor(unsigned j) const { return hat_factor(shape->n_vertices) + j; }
  unsigned n_factors() const { return tip_factor(n_tip_functions); }
};

/// Functions that are weighted sums of others: shifted by a nodal value, or constrained at a hanging node.
struct Combinations {
  struct Term {
    /// Whether `function` numbers one of the element's factors, rather than one of its functions.
    bool is_factor;
    unsigned function;
    double weight;
  };
  std::vector<Term> terms;
  /// Where the terms of each sum end.
  std::vector<unsigned> ends;

  void end_sum() { ends.push_back(terms.size()); }
};

/// Some points of one piece of a cell, in groups of four.
struct PointBatch {
  /// A larger batch would not fit in the cache.
  static constexpr unsigned most_groups = 8, most_points = most_groups * Lanes::size;

  unsigned n_groups = 0;
  std::vector<LaneVec> positions;
  /// Group by group: the element's factors, with gradients in physical space; and the sums that are wanted.
  std::vector<LaneFunction> factors, sums;
};

/// Fills in the batch's sums. The element's functions come from deal.II's FEValues on the FE_Enriched.
void combine_functions(const EnrichedElement &element, const Combinations &combinations, PointBatch &batch);

} // namespace fissura
