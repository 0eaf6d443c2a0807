#pragma once

#include "solvers/matrix/layout.h"

namespace fissura {

/// y = A x, on owned vectors.
using LinearMap = std::function<void(const double *x, double *y)>;

struct KrylovResult {
  bool converged;
  unsigned n_iterations;
};

/// Belos's conjugate gradients or, if not `symmetric`, GMRES, from x = 0 to a relative residual of `tolerance`.
KrylovResult krylov_solve(const Communicator &communicator, const LinearMap &matrix, const LinearMap &preconditioner,
                          bool symmetric, double tolerance, unsigned max_iterations, const Vector &b, Vector &x);

} // namespace fissura
