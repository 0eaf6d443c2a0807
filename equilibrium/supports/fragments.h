#pragma once

#include "enrichment/space.h"
#include "solvers/matrix/sparse_matrix.h"

namespace fissura {

/// The connected pieces of a cracked body, numbered alike on all ranks.
struct Fragments {
  std::vector<unsigned> of_block;
  unsigned count;
};

/// Fragments are joined by whatever `sparsity` couples. Its first blocks are the space's functions. Collective.
Fragments label_fragments(const Space &space, const Sparsity &sparsity);

/// Here only material joins fragments. Collective.
unsigned count_fragments(const Space &space);

} // namespace fissura
