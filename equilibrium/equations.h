#pragma once

#include "equilibrium/tangent_solver.h"

namespace fissura {

/// Of the loads' size. Loads that balance on the true part may miss by this on its mesh.
constexpr double negligible_imbalance = 1e-3;
void warn_of_imbalance(Journal &journal);

/// The residual of a linear system and its terms under given loads. Its functions are collective, and its vectors are
/// owned ones.
class Equations {
public:
  Equations(LinearSystem &system, Terms terms, Journal &journal);

  /// May throw `LipsOverlap`.
  void set_loads(const std::vector<double> &factors);
  /// As in Equilibrium.
  void hold(const std::vector<bool> &held);
  /// As in Term.
  void carry(double share);
  void end_release();

  /// Sets `imbalance`. The next four functions refer to the last call of `evaluate`.
  void evaluate(const Vector &x, bool is_frozen = false);
  /// The residual, scaled so that its Euclidean norm is a fair measure.
  Vector scaled_residual() const;
  /// Both are relative to the largest forces so far.
  double relative_residual() const;
  double worst_misfit() const;
  /// This rank's share of all that acts on the body besides the loads.
  Vec reactions(const Vector &x) const;
  void accept();
  void transfer(Archive &archive);

  LinearSystem &system;
  const Terms terms;
  TangentSolver solver;
  Loads loads;
  /// The forces of the loads; and the internal forces less `forces`.
  Vector forces, imbalance;
  /// The unknowns at which `imbalance` was evaluated; empty if the terms were frozen, or the loads have changed since.
  Vector iterate;
  /// As `SolvedState::accelerations`.
  Vector accelerations;
  /// Whether other loads will be added to these, so that only the sum need balance and keep the lips apart.
  bool is_part_of_sum = false;

private:
  Vec resultant(const Vector &owned, bool only_fixed) const;

  Journal &journal;
  const Layout &layout;
  /// `supported` marks the supports' unknowns and the pins against free rigid motions; `fixed` adds the held unknowns.
  std::vector<bool> supported, fixed;
  /// The scaling of residuals: `scale` is zero on fixed rows, and `full_scale` covers all rows.
  Vector scale, full_scale;
  /// The reactions of unknowns that are no longer held, and the share of these forces that still acts.
  Vector carried_forces;
  double carried_share = 0;
  /// This rank's share of the resultant that `rigid modes` adds to the loads.
  Vec relief;
  /// The largest scaled norm of the forces in any converged step, and at the last evaluation.
  double force_level = 0, current_force_level = 0;
};

} // namespace fissura
