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

struct Eigenpair {
  double value;
  Vector vector;
};

/// The `n` largest eigenvalues, in falling order, of an operator that is self-adjoint in the inner product of `mass`,
/// by Anasazi's block Krylov-Schur method. `n_free` is the operator's rank. Collective.
std::vector<Eigenpair> largest_eigenpairs(const Communicator &communicator, std::size_t owned_size, std::size_t n_free,
                                          const LinearMap &action, const LinearMap &mass, unsigned n);

} // namespace fissura
