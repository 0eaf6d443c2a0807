#pragma once

#include "base/archive.h"
#include "solvers/matrix/block_rows.h"

namespace fissura {

/// Nodes that are eliminated together, as one dense matrix, on one rank.
struct Supernode {
  /// It has the places from `first` on.
  unsigned first = 0, n_own = 0;
  /// The later places that its elimination couples, in order.
  std::vector<unsigned> border;
  unsigned parent = invalid, rank = 0;
  /// Ranks need to communicate only between one stage and the next.
  unsigned stage = 0;
};

/// The plan of a multifrontal factorisation (Liu, 1992). Whole subtrees go to one rank each.
struct EliminationTree {
  EliminationTree() = default;
  /// `graph` is as for `elimination_order`. The nodes that are `kept` form the last supernode, in their own order.
  EliminationTree(const Pattern &graph, const std::vector<bool> &kept, unsigned block_size, unsigned n_ranks);

  /// By node.
  std::vector<unsigned> place;
  /// By stage, and children before their parents.
  std::vector<Supernode> supernodes;
};

void transfer(Archive &archive, Supernode &supernode);
void transfer(Archive &archive, EliminationTree &tree);

/// The nodes of a symmetric graph, whose rows are sorted and hold their own node, in an order of elimination that keeps
/// the factors sparse. Those that are `left_out` do not appear.
std::vector<unsigned> elimination_order(const Pattern &graph, const std::vector<bool> &left_out);

} // namespace fissura
