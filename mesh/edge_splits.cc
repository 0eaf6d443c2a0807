#include "mesh/cad/curved_cells.h"
#include "mesh/coarse_edits.h"

namespace fissura {
namespace {

using Edge = std::array<unsigned, 2>;
using Vertices = std::vector<unsigned>;

/// Every simplex splits its edges in one order, so cells, faces and lines stay conforming.
class EdgeSplitter {
public:
  EdgeSplitter(const CoarseMesh &old, const EdgeShares &shares) : mesh(old), old(old), shares(shares) {
    mesh.connectivity.clear();
    mesh.cell_numbers.clear();
    const unsigned n = old.dim + 1;
    std::vector<unsigned> first_child{0};
    for (unsigned cell = 0; cell < old.n_cells(); ++cell) {
      const unsigned *corners = &old.connectivity[std::size_t{n} * cell];
      add_cells({corners, corners + n}, old.element().nodes, curved_cell(old, cell));
      first_child.push_back(mesh.n_cells());
      mesh.cell_numbers.resize(mesh.n_cells(), old.cell_numbers.empty() ? cell + 1L : old.cell_numbers[cell]);
    }
    for (auto &[name, cells] : mesh.regions)
      for (const unsigned cell : std::exchange(cells, {}))
        for (unsigned child = first_child[cell]; child < first_child[cell + 1]; ++child)
          cells.push_back(child);
    for (auto *groups : {&mesh.boundaries, &mesh.node_groups, &mesh.mid_node_groups})
      for (auto &[name, items] : *groups)
        for (const Vertices &item : std::exchange(items, {}))
          add_parts(item, items);
    for (const auto &[edge, share] : shares)
      mesh.mid_nodes.erase(edge);
  }

  CoarseMesh mesh;

private:
  /// The positions, in a simplex, of the ends of its first edge that is split.
  std::optional<Edge> first_split(const Vertices &simplex) const {
    std::optional<Edge> first;
    for (unsigned i = 0; i < simplex.size(); ++i)
      for (unsigned j = 0; j < simplex.size(); ++j)
        if (const Edge edge{simplex[i], simplex[j]};
            shares.count(edge) != 0 && (!first || edge < Edge{simplex[(*first)[0]], simplex[(*first)[1]]}))
          first = Edge{i, j};
    return first;
  }

  void add_cells(const Vertices &simplex, const std::vector<Vec> &xi, const CellMap &map) {
    const std::optional<Edge> ends = first_split(simplex);
    if (!ends) {
      mesh.connectivity.insert(mesh.connectivity.end(), simplex.begin(), simplex.end());
      for (const auto &[a, b] : old.element().edges)
        if (!map.affine)
          bend_edge(mesh, simplex[a], simplex[b], map((xi[a] + xi[b]) / 2));
      return;
    }
    const auto [i, j] = *ends;
    const Edge edge{simplex[i], simplex[j]};
    const Vec place = xi[i] + shares.at(edge) * (xi[j] - xi[i]);
    const auto [entry, is_new] = between.emplace(edge, mesh.vertices.size());
    if (is_new)
      mesh.vertices.push_back(map(place));
    for (const unsigned end : *ends) {
      Vertices half = simplex;
      std::vector<Vec> places = xi;
      std::tie(half[end], places[end]) = std::pair(entry->second, place);
      add_cells(half, places, map);
    }
  }

  void add_parts(const Vertices &simplex, std::vector<Vertices> &parts) const {
    const std::optional<Edge> ends = first_split(simplex);
    if (!ends)
      return parts.push_back(simplex);
    for (const unsigned end : *ends) {
      Vertices half = simplex;
      half[end] = between.at({simplex[(*ends)[0]], simplex[(*ends)[1]]});
      add_parts(half, parts);
    }
  }

  const CoarseMesh &old;
  const EdgeShares &shares;
  std::map<Edge, unsigned> between;
};

} // namespace

void split_edges(CoarseMesh &mesh, const EdgeShares &shares) { mesh = EdgeSplitter(mesh, shares).mesh; }

} // namespace fissura
