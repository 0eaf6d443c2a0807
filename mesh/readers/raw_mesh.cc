#include "mesh/readers/raw_mesh.h"

#include <algorithm>

namespace fissura {

unsigned RawMesh::add(Shape shape, const std::vector<unsigned> &nodes, const Edges &edges, long label) {
  const unsigned n = n_vertices[shape];
  elements.push_back({shape, {nodes.begin(), nodes.begin() + n}, label});
  for (unsigned e = 0; n + e < nodes.size() && e < edges.size(); ++e) {
    const unsigned a = nodes[edges[e][0]], b = nodes[edges[e][1]];
    if (a != b && nodes[n + e] != no_node)
      mid_nodes[{std::min(a, b), std::max(a, b)}] = nodes[n + e];
  }
  return elements.size() - 1;
}

const RawMesh::Edges &RawMesh::ring_edges(Shape shape) {
  static const std::vector<Edges> all{
      {},
      {{0, 1}},
      {{0, 1}, {1, 2}, {2, 0}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
      {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 4}, {2, 4}, {3, 4}},
      {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {4, 5}, {5, 6}, {6, 7}, {7, 4}, {0, 4}, {1, 5}, {2, 6}, {3, 7}}};
  return all[shape];
}

const RawMesh::Edges &RawMesh::rising_edges(Shape shape) {
  static const Edges of_prism{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 4}, {2, 5}, {3, 4}, {4, 5}, {5, 3}},
      of_hexahedron{{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 5}, {2, 6}, {3, 7}, {4, 5}, {5, 6}, {6, 7}, {7, 4}};
  return shape == prism ? of_prism : shape == hexahedron ? of_hexahedron : ring_edges(shape);
}

const std::vector<std::vector<unsigned>> &RawMesh::faces(Shape shape) {
  static const std::vector<std::vector<std::vector<unsigned>>> all{
      {},
      {},
      {{0, 1}, {1, 2}, {2, 0}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
      {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}},
      {{0, 1, 2, 3}, {0, 4, 1}, {1, 4, 2}, {2, 4, 3}, {3, 4, 0}},
      {{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}},
      {{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1}, {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}}};
  return all[shape];
}

} // namespace fissura
