#pragma once

#include "enrichment/cracks/front.h"
#include "mesh/body.h"

namespace fissura {

/// Triangles that share their vertices, and all face the same way.
struct TriangleSheet {
  std::vector<Vec> vertices;
  std::vector<std::array<unsigned, 3>> triangles;
};

/// Sews loose triangles together, and orients them all as most of their area is. A sheet that is plane but for the
/// rounding of its coordinates is made exactly so. Throws an InputError if they branch, or cannot be oriented.
TriangleSheet sew(const std::vector<std::array<Vec, 3>> &triangles);

/// The sheet's free edges as smooth curves, which break at corners that are not inside the body. Throws an InputError
/// if one lies on the sheet itself, as at a seam that is not sewn.
std::vector<Front> rims(const TriangleSheet &sheet, const Body &body);

/// Follows links from vertex to vertex into lines; a closed one ends with its first vertex.
std::vector<std::vector<unsigned>> chains(std::map<unsigned, unsigned> next);

} // namespace fissura
