#include "mesh/bisection.h"

#include <unordered_map>

namespace fissura {
namespace {

class Bisector {
public:
  explicit Bisector(const Body &body) : body(body), element(body.element) {
    mesh.vertices = body.vertices;
    mesh.cells.resize(body.n_cells());
    for (unsigned cell = 0; cell < body.n_cells(); ++cell) {
      mesh.cells[cell].root = cell;
      std::copy_n(body.cell_vertices(cell), element.n_vertices, mesh.cells[cell].vertices.begin());
      std::copy_n(element.nodes.begin(), element.n_vertices, mesh.cells[cell].xi.begin());
    }
  }

  /// Bisects until no cell is wanted and none has a vertex in the middle of one of its edges.
  void refine(const std::function<bool(const BisectedMesh::Simplex &)> &wanted) {
    std::vector<bool> judged(mesh.cells.size(), false);
    for (bool changed = true; changed;) {
      changed = false;
      for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
        while (has_split_edge(mesh.cells[cell]) || (!judged[cell] && wanted(mesh.cells[cell]))) {
          split(cell);
          judged[cell] = false;
          judged.push_back(false);
          changed = true;
        }
        judged[cell] = true;
      }
    }
  }

  CellMap map(const BisectedMesh::Simplex &simplex) const {
    std::array<Vec, 4> points;
    for (unsigned v = 0; v < element.n_vertices; ++v)
      points[v] = mesh.vertices[simplex.vertices[v]];
    return {element, points.data()};
  }

  BisectedMesh mesh;

private:
  static std::uint64_t key(unsigned a, unsigned b) { return (std::uint64_t{std::min(a, b)} << 32U) + std::max(a, b); }

  bool has_split_edge(const BisectedMesh::Simplex &simplex) const {
    return std::any_of(element.edges.begin(), element.edges.end(), [&](const auto &edge) {
      return midpoints.count(key(simplex.vertices[edge[0]], simplex.vertices[edge[1]])) != 0;
    });
  }

  void split(unsigned cell) {
    BisectedMesh::Simplex first = mesh.cells[cell], second = first;
    // A strict order on all edges makes both cells of a face split it alike.
    const auto rank = [&](const std::array<unsigned, 2> &edge) {
      const unsigned p = first.vertices[edge[0]], q = first.vertices[edge[1]];
      return std::pair(static_cast<float>((mesh.vertices[p] - mesh.vertices[q]).norm_square()), key(p, q));
    };
    const auto [a, b] =
        *std::max_element(element.edges.begin(), element.edges.end(),
                          [&](const auto &left, const auto &right) { return rank(left) < rank(right); });
    const Vec xi = 0.5 * (first.xi[a] + first.xi[b]);
    const auto [midpoint, is_new] = midpoints.emplace(key(first.vertices[a], first.vertices[b]), mesh.vertices.size());
    if (is_new)
      mesh.vertices.push_back(body.map(first.root)(xi));
    first.vertices[a] = second.vertices[b] = midpoint->second;
    first.xi[a] = second.xi[b] = xi;

    mesh.cells[cell] = first;
    mesh.cells.push_back(second);
  }

  const Body &body;
  const Lagrange &element;
  std::unordered_map<std::uint64_t, unsigned> midpoints;
};

} // namespace

unsigned bisection_level(const BisectedMesh::Simplex &simplex, unsigned dim) {
  const auto &xi = simplex.xi;
  const double fraction = std::abs(cross(xi[1] - xi[0], xi[2] - xi[0]) * (dim == 2 ? axis(2) : xi[3] - xi[0]));
  return static_cast<unsigned>(std::lround(-std::log2(fraction))) / dim;
}

BisectedMesh bisect(const Body &body, const Refinement &refinement) {
  Bisector bisector(body);
  bisector.refine([&](const BisectedMesh::Simplex &simplex) {
    const unsigned level = bisection_level(simplex, body.dim);
    return level < refinement.global ||
           (refinement.wanted && refinement.wanted(bisector.map(simplex), level - refinement.global));
  });
  return std::move(bisector.mesh);
}

} // namespace fissura
