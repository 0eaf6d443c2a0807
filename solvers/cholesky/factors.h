#pragma once

#include "solvers/cholesky/cholesky.h"
#include "solvers/cholesky/elimination_tree.h"
#include "solvers/cholesky/panel.h"

namespace fissura {

/// What the elimination leaves for the substitutions.
struct CholeskyFactors {
  const Communicator communicator;
  const std::size_t size, first_row;
  const Cholesky::Precision precision;
  const Submatrix rows;
  EliminationTree tree;
  std::vector<std::vector<unsigned>> children;
  /// Where each stage starts among the supernodes, and then their number.
  std::vector<unsigned> stages;

  /// By unknown in the order of the places, as are all vectors here.
  Vector scale;
  std::variant<std::vector<Panel<double, 2>>, std::vector<Panel<double, 3>>, std::vector<Panel<float, 3>>> panels;
  /// On the last supernode's rank: -B K⁻¹ Bᵀ; the multipliers' equations; and the factors of the two together.
  Vector condensed, closed;
  /// By unknown of the multipliers, which are not scaled: 1, or 0 if it is left out.
  Vector is_free;
  std::vector<MultiplierRow> equations;
  std::vector<int> pivots;
  /// Room for a substitution.
  mutable Vector whole, local;

  /// That of the multipliers, which may have none.
  const Supernode &last() const { return tree.supernodes.back(); }
};

/// Fills the scale, the panels and `condensed`, as `Cholesky::factorise` says.
bool eliminate(CholeskyFactors &factors, const Vector &scale, const Vector &shift);

/// Replaces `whole`, which holds this rank's share of a scaled right-hand side, by the solution.
void substitute(const CholeskyFactors &factors);

} // namespace fissura
