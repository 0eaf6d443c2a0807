#pragma once

#include "solvers/trilinos/krylov.h"

namespace fissura {

struct Eigenpair {
  double value;
  Vector vector;
};

/// The `n` largest eigenvalues, in falling order, of an operator that is self-adjoint in the inner product of `mass`,
/// by Anasazi's block Krylov-Schur method. `n_free` is the operator's rank. Collective.
std::vector<Eigenpair> largest_eigenpairs(const Communicator &communicator, std::size_t owned_size, std::size_t n_free,
                                          const LinearMap &action, const LinearMap &mass, unsigned n);

} // namespace fissura
