#pragma once

#include "solvers/matrix/sparse_matrix.h"

namespace fissura {

/// On rank 0, each unknown's place, counted from 1, in METIS's nested dissection of the blocks; elsewhere nothing.
/// `number` gives the unknowns of `sparsity.columns` their numbers, consecutive in a block, or -1. Collective.
std::vector<int> nested_dissection(const Sparsity &sparsity, const Vector &number);

} // namespace fissura
