#pragma once

#include "enrichment/tensors.h"
#include "simulator/algebra/sparse_matrix.h"

#include <memory>

namespace fissura {

/// One cycle of smoothed aggregation with the rigid motions, on the chosen blocks of an elasticity matrix.
///
/// It works on the matrix's own blocks, with the finest level in single precision; doc/performance.md says why.
class Multigrid {
public:
  /// Collective. By owned block: `chosen` and `positions`. By unknown: `fixed`.
  Multigrid(const SparseMatrix &matrix, const std::vector<bool> &chosen, const std::vector<Vec> &positions,
            const std::vector<bool> &fixed);

  /// Sets the chosen entries of `x` to an approximate solution for those of `b`; zero where fixed. Collective.
  void solve(const double *b, double *x) const;

  class Level {
  public:
    virtual ~Level() = default;
    /// Replaces a right-hand side by the approximate solution.
    virtual void solve(Vector &v) const = 0;
  };

private:
  const std::size_t dim;
  std::vector<unsigned> blocks;
  std::unique_ptr<const Level> finest;
  mutable Vector work;
};

} // namespace fissura
