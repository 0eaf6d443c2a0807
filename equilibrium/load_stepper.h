#pragma once

#include "equilibrium/equations.h"
#include "solvers/trilinos/newton.h"

namespace fissura {

/// Takes equations from one set of load factors to the next by Newton's method, in increments that it cuts if it must.
/// Its functions are collective.
class LoadStepper : private NewtonProblem {
public:
  /// Starts unloaded.
  LoadStepper(Equations &equations, Journal &journal);

  /// Moves in at least `n_increments`, releasing carried forces. If `acceptable` turns down a converged increment,
  /// stays at the one before and returns false. Throws a ComputationError if no increment converges.
  bool move(const std::vector<double> &factors, unsigned n_increments, const std::function<bool()> &acceptable);

  /// The next increment is not to be extrapolated from the last, since the laws have changed.
  void forget_trend() { last_factor_change.clear(); }
  /// Goes back to no load and no displacement.
  void restart();
  /// The displacements are not kept: each step starts with an elastic solve, which does not depend on them.
  void transfer(Archive &archive) { archive(converged_factors); }

  /// The owned unknowns.
  Vector x;
  /// A factor on the tolerance of Newton's method.
  double slack = 1;

private:
  bool converge(const std::vector<double> &factors);
  void predict(const std::vector<double> &factors);
  void accept(const Vector &start);
  Vector solve_tangent();
  void shorten(Vector &step);
  double tolerance() const;
  /// The root of the elastic energy, but for a factor.
  double size_of(const Vector &unknowns) const;

  Vector residual(const Vector &at) override;
  Vector newton_step() override;
  bool has_converged() override;
  bool shortens_steps() const override { return any_term(equations.terms, &Term::softens) && !is_frozen; }

  Equations &equations;
  const LinearSystem &system;
  Journal &journal;
  std::vector<double> converged_factors, last_factor_change;
  Vector last_change;
  unsigned iteration = 0;
  double predicted_size = infinity;
  bool is_frozen = false;
  /// Why the last increment did not converge.
  std::string failure;
};

} // namespace fissura
