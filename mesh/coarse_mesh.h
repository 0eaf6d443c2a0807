#pragma once

#include "base/archive.h"

#include <map>
#include <string>

namespace [[gnu::visibility("default")]] fissura {

class Lagrange;

/// A mesh as a mesh plugin gives it, the same on every rank: cells of one shape, and named groups.
struct CoarseMesh {
  unsigned dim = 0;
  bool simplex = false;
  std::vector<Vec> vertices;
  /// The vertices of cell after cell, each in deal.II's order or its mirror image.
  std::vector<unsigned> connectivity;
  /// The number that a file gives each cell, for messages; it may be left empty.
  std::vector<long> cell_numbers;

  /// The mid-node of each curved edge, by its ends in increasing order.
  std::map<std::array<unsigned, 2>, Vec> mid_nodes;
  /// The cells of each region. Regions may overlap.
  std::map<std::string, std::vector<unsigned>> regions;
  /// The vertices of each face of each boundary. Boundaries may overlap, and may lie inside the body.
  std::map<std::string, std::vector<std::vector<unsigned>>> boundaries;
  /// Groups of points or, in 3D, of edges: each item holds one vertex or two.
  std::map<std::string, std::vector<std::vector<unsigned>>> node_groups;
  /// Groups of mid-nodes without the rest of their edges: each item holds the two ends of one.
  std::map<std::string, std::vector<std::vector<unsigned>>> mid_node_groups;
  /// What the reader has skipped or mended, each as a clause of one warning.
  std::vector<std::string> remarks;
  /// By boundary, if the true surface is known: points of the mesh's, each with its distance from that.
  using Gaps = std::vector<std::pair<Vec, double>>;
  std::map<std::string, Gaps> gaps;

  const Lagrange &element() const;
  unsigned n_cells() const { return connectivity.size() / (simplex ? dim + 1 : 1U << dim); }
};

inline void transfer(Archive &archive, CoarseMesh &mesh) {
  archive(mesh.dim, mesh.simplex, mesh.vertices, mesh.connectivity, mesh.cell_numbers, mesh.mid_nodes, mesh.regions,
          mesh.boundaries, mesh.node_groups, mesh.mid_node_groups, mesh.remarks, mesh.gaps);
}

} // namespace fissura
