#pragma once

#include "enrichment/space.h"
#include "solvers/matrix/sparse_matrix.h"

namespace fissura {

/// The connected pieces of a cracked body, numbered alike on all ranks.
struct Fragments {
  std::vector<unsigned> of_block;
  unsigned count;
};

/// Joined by whatever `sparsity` couples, whose first blocks are the space's functions. Collective.
Fragments label_fragments(const Space &space, const Sparsity &sparsity);

/// Joined by material alone. Collective.
unsigned count_fragments(const Space &space);

} // namespace fissura
