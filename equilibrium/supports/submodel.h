#pragma once

#include "equilibrium/equilibrium.h"

namespace fissura {

/// Judges whether a submodel is large enough for its cracks.
///
/// Its cut faces keep the displacements of the uncracked part, so K is too low. If they kept its forces instead, K
/// would be too high. The true K lies between these bounds.
class Submodel {
public:
  /// Whether these factors move any cut face of a model whose cracks have fronts.
  static bool is_driven(const LinearSystem &system, const std::vector<double> &factors);

  /// Collective.
  explicit Submodel(const LinearSystem &system);

  /// Follows the load to a solved state, whose unknowns are the owned `x`. Throws a ComputationError if the bounds are
  /// too far apart. Collective.
  void require_room(const SolvedState &solution, const Vector &x, Journal &journal);

  /// The largest gap between the bounds so far, as a share of K.
  double largest_gap = 0;

private:
  Vector uncracked_state(const std::vector<double> &factors);
  /// What the displacement gains if the cut faces get back their uncracked forces. A local vector.
  Vector release(const Vector &x, Vector uncracked);
  double distance_to_cut(const Vec &x) const;

  const LinearSystem &system;
  Journal silent;
  /// The same mesh without its cracks; meshed lips are tied.
  const CrackSet healed;
  const Space healed_space;
  Equilibrium healed_body;

  /// The cracked body with free cut faces.
  BlockRoles roles;
  std::vector<bool> fixed;
  std::unique_ptr<SparseMatrix> constrained;
  std::unique_ptr<LinearSolver> solver;
  /// The largest K so far, beside which a gap is judged.
  double largest_k = 0;
};

} // namespace fissura
