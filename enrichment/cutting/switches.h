#pragma once

#include "mesh/polytope.h"

#include <functional>

namespace fissura {

/// Where a load is not smooth. A Gauss rule would miss a step by a whole point, and a narrow patch altogether.
struct Switch {
  enum Kind {
    /// The load, or its slope, jumps where the level is 0.
    step,
    kink,
    /// It changes as exp(level) or tanh(level) does.
    steep
  };
  Kind kind;
  std::function<double(const Vec &x)> level;
};
/// One that depends on another comes after it.
using Switches = std::vector<Switch>;

/// Splits a region into parts on which the load is smooth. If it lies in a reference cell, `map` takes it into space.
std::vector<Polygon> split_at(const Switches &switches, const Polygon &polygon, const CellMap *map = nullptr);
std::vector<Polytope> split_at(const Switches &switches, const Polytope &polytope, const CellMap *map = nullptr);

} // namespace fissura
