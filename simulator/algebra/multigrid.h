#pragma once

#include "simulator/algebra/sparse_matrix.h"

namespace fissura {

/// One V-cycle of ML's smoothed aggregation, on the chosen blocks of an elasticity matrix.
class Multigrid {
public:
  /// Collective. By owned block: `chosen` and `positions`, from which the rigid motions are built. By unknown: `fixed`.
  Multigrid(const SparseMatrix &matrix, const std::vector<bool> &chosen, const std::vector<Vec> &positions, const std::vector<bool> &fixed);
  ~Multigrid();

  /// Adds an approximate solution for the chosen entries of `b` to those of `x`. Collective.
  void add_solution(const double *b, double *x) const;

private:
  struct Hierarchy;
  std::unique_ptr<Hierarchy> hierarchy;
  std::vector<unsigned> entries;
};

} // namespace fissura
