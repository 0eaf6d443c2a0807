#pragma once

#include "base/tensors.h"

namespace fissura {

/// Groups of neighbouring nodes of one rank, each of which becomes one node of the next coarser level.
struct Aggregates {
  /// `start` and `column` are the graph; columns beyond the positions belong to other ranks. A node draws in at most
  /// `n_nearest` neighbours, which keeps the groups small on quadratic cells.
  Aggregates(const std::vector<std::size_t> &start, const std::vector<unsigned> &column,
             const std::vector<Vec> &positions, unsigned n_nearest);

  std::vector<unsigned> of_node;
  std::vector<std::vector<unsigned>> members;
  std::vector<Vec> centres;
};

} // namespace fissura
