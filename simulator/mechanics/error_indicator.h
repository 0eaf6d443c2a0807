#pragma once

#include "simulator/mechanics/solution.h"

namespace fissura {

/// For each cell of this rank, its share in the error of K, up to a common factor. Collective.
///
/// That error is the product of the solution's error and the error of the dual problem, whose stress is the
/// solution's times about 1/r (Bueckner's weight function). The first is the energy of the difference from the
/// stresses averaged at the vertices (Zienkiewicz and Zhu, 1987).
std::vector<double> k_error_indicators(const Solution &solution);

} // namespace fissura
