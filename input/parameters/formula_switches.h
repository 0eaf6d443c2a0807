#pragma once

#include "enrichment/cutting/cutting.h"
#include "input/parameters/parameters.h"

namespace fissura {

/// The switches of all the formulas in x, y and z that a block has: its comparisons, and the arguments of abs, min,
/// max, floor, exp and the like.
Switches formula_switches(const Parameters &parameters);

} // namespace fissura
