#pragma once

#include "solvers/matrix/block_rows.h"

namespace fissura {

/// The nodes of a symmetric graph, whose rows are sorted and hold their own node, in an order of elimination that keeps
/// the factors sparse. Those that are `left_out` do not appear.
std::vector<unsigned> elimination_order(const Pattern &graph, const std::vector<bool> &left_out);

} // namespace fissura
