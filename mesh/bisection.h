#pragma once

#include "mesh/mesh.h"

namespace fissura {

/// A conforming mesh of simplices, refined from the body's own.
struct BisectedMesh {
  struct Simplex {
    std::array<unsigned, 4> vertices;
    /// The coarse cell that it lies in, and its vertices in that cell's reference coordinates.
    unsigned root;
    std::array<Vec, 4> xi;
  };
  std::vector<Vec> vertices;
  std::vector<Simplex> cells;
  /// For each vertex, a name that is the same on every rank, and on any number of them.
  std::vector<std::uint64_t> names;
};

/// Longest-edge bisection (Rivara, 1984). One level halves the cells' size.
/// This rank's share of the mesh: what comes from the coarse cells that `partition_body` gives it. Collective.
BisectedMesh bisect(const Body &body, const Refinement &refinement, const Communicator &communicator);

/// The name of the middle of the edge between two named vertices. Among 1e8 nodes, two share one with a chance of 1e-3.
std::uint64_t name_of_middle(std::uint64_t a, std::uint64_t b);

/// The levels between a coarse cell and the simplex with these reference vertices.
unsigned bisection_level(const BisectedMesh::Simplex &simplex, unsigned dim);

} // namespace fissura
