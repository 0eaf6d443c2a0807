#pragma once

#include "mesh/coarse_mesh.h"
#include "mesh/readers/raw_mesh.h"

namespace fissura {

/// Makes a file's mesh into one of a single shape in `dim` dimensions: a mixed mesh is split into simplices, and a
/// 2D mesh is laid in the x-y plane. Throws an InputError.
CoarseMesh convert(const RawMesh &raw, unsigned dim);

/// Honours the links that weld nodes at one place, by merging these. Any other link that joins pieces, closes a slit
/// or glues would change the body, and is refused by an InputError. The rest are left out, with a remark.
void apply_links(RawMesh &mesh, unsigned dim);

/// A set of nodes stands for the outer faces and the edges that have all their nodes in it, so that refinement keeps
/// what it holds. Its other nodes stay points.
void add_node_sets(const RawMesh &raw, CoarseMesh &mesh);

/// Drops the repeats by which a collapsed quadrilateral stands for a triangle.
std::vector<unsigned> without_repeats(const std::vector<unsigned> &vertices);

/// The triangles of a face: a fan from its lowest vertex, so that both of its cells split it alike.
std::vector<std::vector<unsigned>> fan(const std::vector<unsigned> &face);

} // namespace fissura
