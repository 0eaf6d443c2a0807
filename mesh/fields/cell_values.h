#pragma once

#include "base/tensors.h"
#include "mesh/readers/raw_mesh.h"

namespace fissura {

/// Sets a mesh's field at its nodes from one value in each element, or NaN, so that a linear field is exact up to the
/// surface. Only the elements of the highest dimension that has values count.
void recover_from_cells(const std::vector<double> &by_element, RawMesh &mesh);

/// For each of a reference cell's nodes, the weights on the values at its Gauss points. They are those of the highest
/// polynomial, up to degree 2, that the points determine.
std::vector<std::vector<double>> gauss_to_nodes(const std::vector<Vec> &gauss_points, const std::vector<Vec> &nodes,
                                                bool is_simplex);

} // namespace fissura
