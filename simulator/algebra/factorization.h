#pragma once

#include "simulator/algebra/sparse_matrix.h"

namespace fissura {

/// MUMPS's distributed factorisation of the chosen rows and columns of a matrix.
class Factorization {
public:
  /// Collective. `chosen` and `shift`, which is added to the diagonal, are owned vectors.
  Factorization(const SparseMatrix &matrix, const std::vector<bool> &chosen, const Vector &shift, bool symmetric);
  ~Factorization();

  /// Adds the solution for the chosen entries of `b` to those of `x`. Collective.
  void add_solution(const double *b, double *x) const;

private:
  struct Mumps;
  std::unique_ptr<Mumps> mumps;
  const Communicator communicator;
  std::vector<unsigned> entries;
  std::vector<int> counts, starts;
};

} // namespace fissura
