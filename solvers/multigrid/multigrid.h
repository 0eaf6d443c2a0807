#pragma once

#include "solvers/matrix/sparse_matrix.h"

namespace fissura {

/// The m-th rigid motion at `arm` from the centre: first the translations, then the turns about z, y and x.
inline Vec rigid_motion(unsigned dim, unsigned m, const Vec &arm) {
  return m < dim ? axis(m) : cross(axis(2 + dim - m), arm);
}

/// The mean position of the listed blocks of all ranks. Collective.
Vec centre_of(const Communicator &communicator, const std::vector<unsigned> &blocks, const std::vector<Vec> &positions);

/// One cycle of smoothed aggregation with the rigid motions, on the chosen blocks of an elasticity matrix.
///
/// It works on the matrix's own blocks, with the finest level in single precision; doc/performance.md says why.
class Multigrid {
public:
  /// The global numbers of the blocks at the ends of the edge whose middle a block is on; its own twice at a vertex,
  /// and -1 where they are not known.
  using EdgeEnds = std::array<int, 2>;

  /// Ours, or Trilinos ML's.
  enum class Kind { own, ml };

  /// Collective. By owned block: `chosen`, `positions` and `edge_ends`. By unknown: `fixed`. With `edge_ends`, the
  /// first coarse level is that of degree 1.
  Multigrid(const SparseMatrix &matrix, const std::vector<bool> &chosen, const std::vector<Vec> &positions,
            const std::vector<bool> &fixed, const std::optional<std::vector<EdgeEnds>> &edge_ends = {},
            Kind kind = Kind::own);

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

/// One cycle of Trilinos ML, through deal.II's PreconditionAMG, on the listed owned blocks of an elasticity matrix.
/// `positions` is by owned block, and `fixed` by unknown. Collective.
std::unique_ptr<const Multigrid::Level> ml_cycle(const SparseMatrix &matrix, const std::vector<unsigned> &blocks,
                                                 const std::vector<Vec> &positions, const std::vector<bool> &fixed);

} // namespace fissura
