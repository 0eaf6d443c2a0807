#pragma once

#include "mesh/coarse_mesh.h"
#include "mesh/readers/raw_mesh.h"

namespace fissura {

/// A set of nodes stands for the outer faces and the edges that have all their nodes in it, so that refinement keeps
/// what it holds. Its other nodes stay points.
void add_node_sets(const RawMesh &raw, CoarseMesh &mesh);

/// Drops the repeats by which a collapsed quadrilateral stands for a triangle.
std::vector<unsigned> without_repeats(const std::vector<unsigned> &vertices);

/// The triangles of a face: a fan from its lowest vertex, so that both of its cells split it alike.
std::vector<std::vector<unsigned>> fan(const std::vector<unsigned> &face);

} // namespace fissura
