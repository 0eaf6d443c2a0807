#pragma once

#include "mesh/mesh.h"

namespace fissura {

/// The rank of each cell, by recursive coordinate bisection of weighted centres. Every rank gets the same result.
std::vector<unsigned> partition(const std::vector<Vec> &centres, const std::vector<double> &costs, unsigned n_ranks);

/// That of the body's cells, by their cost. Collective.
std::vector<unsigned> partition_body(const Body &body, const Refinement &refinement, const Communicator &communicator);

struct WeightedCell {
  Vec centre;
  double radius, cost;
};

/// The rank of each of these cells, where every rank brings its own. Each cut halves the cost. Its direction is chosen
/// so that it halves the number of cells too, which sets the memory and the solver's time, and crosses few. Collective.
std::vector<unsigned> partition_together(const std::vector<WeightedCell> &cells, const Communicator &communicator);

} // namespace fissura
