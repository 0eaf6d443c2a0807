#pragma once

#include "base/tensors.h"

namespace fissura {

/// The rank of each cell, by recursive coordinate bisection of weighted centres. Every rank gets the same result.
std::vector<unsigned> partition(const std::vector<Vec> &centres, const std::vector<double> &costs, unsigned n_ranks);

} // namespace fissura
