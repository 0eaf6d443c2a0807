#pragma once

#include "solvers/matrix/layout.h"

namespace fissura {

/// A non-linear system on owned vectors.
class NewtonProblem {
public:
  virtual ~NewtonProblem() = default;
  /// The residual, scaled so that its Euclidean norm is a fair measure.
  virtual Vector residual(const Vector &x) = 0;
  /// The following refer to the last call of `residual`.
  virtual Vector newton_step() = 0;
  virtual bool has_converged() = 0;

  /// Whether `newton_step` has a line search of its own.
  virtual bool shortens_steps() const = 0;
};

struct NewtonResult {
  bool converged;
  unsigned n_iterations;
};

/// NOX's Newton method with a backtracking line search. On success the last residual is that of `x`. Collective.
NewtonResult newton_solve(const Communicator &communicator, NewtonProblem &problem, unsigned max_iterations, Vector &x);

} // namespace fissura
