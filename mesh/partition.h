#pragma once

#include "mesh/mesh.h"

namespace fissura {

struct WeightedCell {
  Vec centre;
  double cost;
};

/// The rank of each of these cells, where every rank brings its own. Zoltan's recursive bisection weighs their cost
/// and their number alike, since the number sets the memory and the solver's time. Collective.
std::vector<unsigned> partition(const std::vector<WeightedCell> &cells, const Communicator &communicator);

/// That of all the body's cells, on every rank. Collective.
std::vector<unsigned> partition_body(const Body &body, const Refinement &refinement, const Communicator &communicator);

} // namespace fissura
