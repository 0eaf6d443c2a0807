#include "mesh/bisection.h"

#include "base/sets.h"
#include "mesh/partition.h"

#include <unordered_map>

namespace fissura {
namespace {

/// Each simplex is always split the same way, so the coarsest conforming mesh does not depend on the order of the work.
class Bisector {
public:
  Bisector(const Body &body, const std::vector<unsigned> &ranks, const Communicator &communicator)
      : body(body), element(body.element), communicator(communicator) {
    std::vector<unsigned> local(body.vertices.size(), invalid);
    for (unsigned cell = 0; cell < body.n_cells(); ++cell) {
      if (ranks[cell] != communicator.rank)
        continue;
      BisectedMesh::Simplex &simplex = mesh.cells.emplace_back(BisectedMesh::Simplex{{}, cell, {}});
      for (unsigned v = 0; v < element.n_vertices; ++v) {
        const unsigned vertex = body.cell_vertices(cell)[v];
        if (local[vertex] == invalid)
          local[vertex] = add_vertex(vertex, body.vertices[vertex]);
        simplex.vertices[v] = local[vertex];
        simplex.xi[v] = element.nodes[v];
      }
    }
    for (std::size_t i = 0; i < body.connectivity.size(); ++i)
      if (const unsigned rank = ranks[i / element.n_vertices];
          rank != communicator.rank && local[body.connectivity[i]] != invalid)
        find_or_append(neighbours[body.connectivity[i]], rank);
  }

  /// Bisects until no cell is wanted and none has a vertex in the middle of one of its edges. Collective.
  void refine(const std::function<bool(const BisectedMesh::Simplex &)> &wanted) {
    std::vector<std::size_t> judged(mesh.cells.size(), 0); // when, or 0
    do {
      communicator.together([&] {
        for (bool changed = true; changed;) {
          changed = false;
          for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
            while (has_split_edge(mesh.cells[cell], judged[cell]) || (judged[cell] == 0 && wanted(mesh.cells[cell]))) {
              split(cell);
              judged[cell] = 0;
              judged.push_back(0);
              changed = true;
            }
            judged[cell] = clock;
          }
        }
      });
    } while (learn_of_splits());
  }

  CellMap map(const BisectedMesh::Simplex &simplex) const {
    std::array<Vec, 4> points;
    for (unsigned v = 0; v < element.n_vertices; ++v)
      points[v] = mesh.vertices[simplex.vertices[v]];
    return {element, points.data()};
  }

  BisectedMesh mesh;

private:
  /// A point of a coarse cell: the vertices that it depends on, by rising number, with their weights.
  using Weights = std::vector<std::pair<unsigned, double>>;

  unsigned add_vertex(std::uint64_t name, const Vec &position) {
    mesh.names.push_back(name);
    last_split.push_back(0);
    mesh.vertices.push_back(position);
    return mesh.vertices.size() - 1;
  }

  std::uint64_t middle_of(const BisectedMesh::Simplex &simplex, const std::array<unsigned, 2> &edge) const {
    return name_of_middle(mesh.names[simplex.vertices[edge[0]]], mesh.names[simplex.vertices[edge[1]]]);
  }

  bool has_split_edge(const BisectedMesh::Simplex &simplex, std::size_t since) const {
    return std::any_of(element.edges.begin(), element.edges.end(), [&](const auto &edge) {
      const std::size_t latest = std::min(last_split[simplex.vertices[edge[0]]], last_split[simplex.vertices[edge[1]]]);
      return std::max(latest, last_news) > since && midpoints.count(middle_of(simplex, edge)) != 0;
    });
  }

  Weights weights_of(unsigned root, const Vec &xi) const {
    Weights weights;
    for (unsigned v = 0; v < element.n_vertices; ++v)
      if (const double weight = v == 0 ? 1 - xi[0] - xi[1] - xi[2] : xi[v - 1]; weight > 0)
        weights.emplace_back(body.cell_vertices(root)[v], weight);
    std::sort(weights.begin(), weights.end());
    return weights;
  }

  /// The same to the last bit from every coarse cell that holds the point, since lengths decide the splits.
  Vec position(const Weights &weights) const {
    const Vec &origin = body.vertices[weights[0].first];
    Vec offset;
    for (auto a = weights.begin(); a != weights.end(); ++a) {
      offset += a->second * (body.vertices[a->first] - origin);
      for (auto b = weights.begin(); b != a; ++b)
        if (const auto middle = body.mid_nodes.find({b->first, a->first}); middle != body.mid_nodes.end())
          offset +=
              4 * a->second * b->second * (middle->second - 0.5 * (body.vertices[a->first] + body.vertices[b->first]));
    }
    return origin + offset;
  }

  void tell_neighbours(const Weights &weights, std::uint64_t name) {
    const auto first = neighbours.find(weights[0].first);
    if (first == neighbours.end())
      return;
    for (const unsigned rank : first->second)
      if (std::all_of(weights.begin(), weights.end(), [&](const auto &weight) {
            return neighbours.count(weight.first) != 0 && contains(neighbours.at(weight.first), rank);
          }))
        news[rank].push_back(name);
  }

  bool learn_of_splits() {
    const std::size_t n_known = midpoints.size();
    for (const auto &[rank, names] : communicator.exchange(std::exchange(news, {})))
      for (const std::uint64_t name : names)
        midpoints.emplace(name, invalid);
    last_news = midpoints.size() > n_known ? ++clock : last_news;
    return communicator.any(midpoints.size() > n_known);
  }

  void split(unsigned cell) {
    BisectedMesh::Simplex first = mesh.cells[cell], second = first;
    // A strict order on all edges makes both cells of a face split it alike.
    const auto rank = [&](const std::array<unsigned, 2> &edge) {
      const unsigned p = first.vertices[edge[0]], q = first.vertices[edge[1]];
      return std::tuple(static_cast<float>((mesh.vertices[p] - mesh.vertices[q]).norm_square()),
                        std::min(mesh.names[p], mesh.names[q]), std::max(mesh.names[p], mesh.names[q]));
    };
    const auto [a, b] =
        *std::max_element(element.edges.begin(), element.edges.end(),
                          [&](const auto &left, const auto &right) { return rank(left) < rank(right); });
    const Vec xi = 0.5 * (first.xi[a] + first.xi[b]);
    const auto [midpoint, is_new] = midpoints.emplace(middle_of(first, {a, b}), invalid);
    if (midpoint->second == invalid) {
      const Weights weights = weights_of(first.root, xi);
      midpoint->second = add_vertex(midpoint->first, position(weights));
      last_split[first.vertices[a]] = last_split[first.vertices[b]] = ++clock;
      if (is_new)
        tell_neighbours(weights, midpoint->first);
    }
    first.vertices[a] = second.vertices[b] = midpoint->second;
    first.xi[a] = second.xi[b] = xi;

    mesh.cells[cell] = first;
    mesh.cells.push_back(second);
  }

  const Body &body;
  const Lagrange &element;
  const Communicator &communicator;
  /// By name; `invalid` if only another rank has made it yet.
  std::unordered_map<std::uint64_t, unsigned> midpoints;
  /// The other ranks at each coarse vertex that has any, and the midpoints that they have yet to hear of.
  std::unordered_map<unsigned, std::vector<unsigned>> neighbours;
  Communicator::Mail<std::uint64_t> news;
  /// When an edge at each vertex was last split, and when other ranks last told of any. This spares most look-ups.
  std::vector<std::size_t> last_split;
  std::size_t last_news = 0, clock = 1;
};

} // namespace

unsigned bisection_level(const BisectedMesh::Simplex &simplex, unsigned dim) {
  const auto &xi = simplex.xi;
  const double fraction = std::abs(cross(xi[1] - xi[0], xi[2] - xi[0]) * (dim == 2 ? axis(2) : xi[3] - xi[0]));
  return static_cast<unsigned>(std::lround(-std::log2(fraction))) / dim;
}

// The highest bit keeps it apart from the coarse vertices, whose names are their numbers.
std::uint64_t name_of_middle(std::uint64_t a, std::uint64_t b) {
  return scatter(scatter(a) + scatter(b)) | (std::uint64_t{1} << 63U);
}

BisectedMesh bisect(const Body &body, const Refinement &refinement, const Communicator &communicator) {
  Bisector bisector(body, partition_body(body, refinement, communicator), communicator);
  if (refinement.prepare) {
    std::vector<unsigned> roots;
    for (const BisectedMesh::Simplex &simplex : bisector.mesh.cells)
      roots.push_back(simplex.root);
    refinement.prepare(roots);
  }
  bisector.refine([&](const BisectedMesh::Simplex &simplex) {
    const unsigned level = bisection_level(simplex, body.dim);
    return level < refinement.global ||
           (!refinement.criteria.empty() && refinement.wanted(bisector.map(simplex), level - refinement.global));
  });
  return std::move(bisector.mesh);
}

} // namespace fissura
