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
};

/// Longest-edge bisection (Rivara, 1984). One level halves the cells' size.
BisectedMesh bisect(const Body &body, const Refinement &refinement);

/// The levels between a coarse cell and the simplex with these reference vertices.
unsigned bisection_level(const BisectedMesh::Simplex &simplex, unsigned dim);

} // namespace fissura
