#pragma once

#include "equilibrium/tangent_solver.h"

namespace fissura {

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

  /// Sets `imbalance`. The following refer to its last call.
  void evaluate(const Vector &x, bool is_frozen = false);
  /// Scaled so that its Euclidean norm is a fair measure.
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
  /// The loads' forces; and the internal forces less those.
  Vector forces, imbalance;
  /// Where that was evaluated; empty if the terms were frozen, or the loads have changed since.
  Vector iterate;
  /// As a SolvedState has them.
  Vector accelerations;

private:
  Vec resultant(const Vector &owned, bool only_fixed) const;

  Journal &journal;
  const Layout &layout;
  /// The supports' unknowns, with the pins that remove free rigid motions; and those with the held ones too.
  std::vector<bool> supported, fixed;
  /// The scaling of residuals: zero where fixed, and for all rows.
  Vector scale, full_scale;
  /// The forces that held unknowns which have been let go, and the share of them that still acts.
  Vector carried_forces;
  double carried_share = 0;
  /// This rank's share of the resultant that `rigid modes` adds to the loads.
  Vec relief;
  /// The largest scaled norm of the forces in any converged step, and at the last evaluation.
  double force_level = 0, current_force_level = 0;
};

} // namespace fissura
