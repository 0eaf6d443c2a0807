#pragma once

#include "solvers/multigrid/multigrid.h"

namespace fissura {

/// One cycle of Trilinos ML, through deal.II's PreconditionAMG, on the listed owned blocks of an elasticity matrix.
/// `positions` is by owned block, and `fixed` by unknown. Collective.
std::unique_ptr<const Multigrid::Level> ml_cycle(const SparseMatrix &matrix, const std::vector<unsigned> &blocks,
                                                 const std::vector<Vec> &positions, const std::vector<bool> &fixed);

} // namespace fissura
