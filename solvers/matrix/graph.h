#pragma once

#include "base/communicator.h"
#include "solvers/matrix/block_rows.h"

namespace fissura {

/// On rank 0, the rows of all ranks in turn; elsewhere none. Collective.
Pattern rows_on_root(const Communicator &communicator, const Pattern &rows);

/// Trying several separators pays on a small graph that stands for a much larger one.
enum class Separators { first_found, best_of_three };

/// Each node's place in METIS's nested dissection of a symmetric graph, whose rows do not hold their own node.
std::vector<unsigned> dissection_places(const Pattern &graph, const std::vector<unsigned> &weights,
                                        Separators separators);

} // namespace fissura
