#pragma once

#include "base/tensors.h"
#include "solvers/matrix/sparse_matrix.h"

#include <memory>
#include <optional>

namespace fissura {

/// One cycle of smoothed aggregation with the rigid motions, on the chosen blocks of an elasticity matrix.
///
/// It works on the matrix's own blocks, with the finest level in single precision; doc/performance.md says why.
class Multigrid {
public:
  /// The global numbers of the blocks at the ends of the edge whose middle a block is on; its own twice at a vertex,
  /// and -1 where they are not known.
  using EdgeEnds = std::array<int, 2>;

  /// Collective. By owned block: `chosen`, `positions` and `edge_ends`. By unknown: `fixed`. With `edge_ends`, the
  /// first coarse level is that of degree 1.
  Multigrid(const SparseMatrix &matrix, const std::vector<bool> &chosen, const std::vector<Vec> &positions,
            const std::vector<bool> &fixed, const std::optional<std::vector<EdgeEnds>> &edge_ends = {});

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
