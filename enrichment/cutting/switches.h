#pragma once

#include "mesh/conditions.h"
#include "mesh/polytope.h"

namespace fissura {

/// Splits a region into parts on which the load is smooth. If it lies in a reference cell, `map` takes it into space.
std::vector<Polygon> split_at(const Switches &switches, const Polygon &polygon, const CellMap *map = nullptr);
std::vector<Polytope> split_at(const Switches &switches, const Polytope &polytope, const CellMap *map = nullptr);

} // namespace fissura
