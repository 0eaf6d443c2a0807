#pragma once

#include <vector>

namespace fissura {

/// The neighbours of each vertex.
using Graph = std::vector<std::vector<unsigned>>;

/// A part of a graph: the vertices that separate its children from each other, and those outside that it touches.
struct Substructure {
  std::vector<unsigned> own, border, children;
};

/// Halves a graph again and again with METIS. Children come before their parents, and the whole is last. A vertex that
/// `is_late` goes to the highest part that holds a neighbour: a multiplier has no pivot until those are eliminated.
std::vector<Substructure> dissect(const Graph &graph, const std::vector<bool> &is_late);

} // namespace fissura
