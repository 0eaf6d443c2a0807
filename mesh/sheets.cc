#include "mesh/coarse_edits.h"

#include "base/sets.h"
#include "mesh/lagrange.h"

namespace fissura {
namespace {

using Edge = std::array<unsigned, 2>;
using Vertices = std::vector<unsigned>;

Edge edge_of(unsigned a, unsigned b) { return {std::min(a, b), std::max(a, b)}; }

Vertices sorted(Vertices vertices) {
  sort_unique(vertices);
  return vertices;
}

/// From the first end to the second.
std::optional<double> share_along(const EdgeShares &shares, unsigned from, unsigned to) {
  const auto entry = shares.find(edge_of(from, to));
  return entry == shares.end() ? std::nullopt : std::optional(from < to ? entry->second : 1 - entry->second);
}

/// Vertex v of a hypercube is at 1 along the axes whose bits it has.
EdgeShares parallel_edges(const CoarseMesh &mesh, const EdgeShares &seeds) {
  // Each edge is listed once for each of its two senses.
  const unsigned n = 1U << mesh.dim;
  std::map<Edge, unsigned> numbers;
  DisjointSets sheets(std::size_t{mesh.dim} * n * mesh.n_cells());
  for (std::size_t start = 0; start < mesh.connectivity.size(); start += n) {
    const auto number = [&](unsigned v, unsigned bit) {
      return numbers.emplace(Edge{mesh.connectivity[start + v], mesh.connectivity[start + (v ^ bit)]}, numbers.size())
          .first->second;
    };
    for (unsigned bit = 1; bit < n; bit *= 2)
      for (unsigned v = 0; v < n; ++v)
        sheets.join(number(v & bit, bit), number(v, bit));
  }
  std::map<unsigned, double> chosen;
  for (const auto &[edge, share] : seeds) {
    const unsigned along = sheets.find(numbers.at(edge)), against = sheets.find(numbers.at({edge[1], edge[0]}));
    chosen.try_emplace(along, along == against ? 0.5 : share); // a sheet may come back to itself turned over
    chosen.try_emplace(against, 1 - share);
  }
  EdgeShares edges;
  for (const auto &[edge, number] : numbers)
    if (const auto sheet = chosen.find(sheets.find(number)); sheet != chosen.end() && edge[0] < edge[1])
      edges.emplace(edge, sheet->second);
  return edges;
}

class SheetSplitter {
public:
  SheetSplitter(const CoarseMesh &old, EdgeShares shares)
      : old(old), shares(std::move(shares)), n(1U << old.dim), mesh{old.dim, false, old.vertices} {
    mesh.mid_nodes = old.mid_nodes;
    mesh.remarks = old.remarks;
    std::vector<unsigned> first_child{0};
    for (unsigned cell = 0; cell < old.n_cells(); ++cell) {
      add_children(&old.connectivity[std::size_t{n} * cell]);
      first_child.push_back(mesh.n_cells());
      mesh.cell_numbers.resize(mesh.n_cells(), old.cell_numbers.empty() ? cell + 1L : old.cell_numbers[cell]);
    }
    for (const auto &[name, cells] : old.regions)
      for (const unsigned cell : cells)
        for (unsigned child = first_child[cell]; child < first_child[cell + 1]; ++child)
          mesh.regions[name].push_back(child);
    carry_groups();
  }

  const CoarseMesh &old;
  const EdgeShares shares;
  /// Of the vertices of a cell.
  const unsigned n;
  CoarseMesh mesh;

private:
  CellMap map_of(const unsigned *corners) const {
    const Lagrange &element = old.element();
    std::vector<Vec> points, bulges;
    for (unsigned v = 0; v < n; ++v)
      points.push_back(old.vertices[corners[v]]);
    for (const auto &[a, b] : element.edges) {
      const auto mid = old.mid_nodes.find(edge_of(corners[a], corners[b]));
      bulges.push_back(mid != old.mid_nodes.end() ? mid->second - 0.5 * (points[a] + points[b]) : Vec());
    }
    return {element.quadratic(), quadratic_geometry(element, points.data(), bulges).data()};
  }

  /// A new vertex is named by the old ones that it lies between.
  unsigned vertex_at(const Vec &xi, const unsigned *corners, const CellMap &map) {
    Vertices parents;
    for (unsigned v = 0; v < n; ++v)
      if (const Vec way = old.element().nodes[v] - xi;
          std::max({std::abs(way[0]), std::abs(way[1]), std::abs(way[2])}) < 1)
        parents.push_back(corners[v]);
    if (parents.size() == 1)
      return parents[0];
    const auto [entry, is_new] = between.emplace(sorted(parents), mesh.vertices.size());
    if (is_new)
      mesh.vertices.push_back(map(xi));
    return entry->second;
  }

  void add_children(const unsigned *corners) {
    const Lagrange &element = old.element();
    unsigned axes = 0;
    Vec cut;
    for (unsigned d = 0; d < old.dim; ++d)
      if (const std::optional<double> share = share_along(shares, corners[0], corners[1U << d])) {
        axes += 1U << d;
        cut[d] = *share;
      }
    if (axes == 0)
      return static_cast<void>(mesh.connectivity.insert(mesh.connectivity.end(), corners, corners + n));
    const CellMap map = map_of(corners);
    std::map<Vertices, std::vector<Vertices>> own_faces;
    for (unsigned child = 0; child < n; ++child) {
      if ((child & ~axes) != 0)
        continue;
      std::vector<Vec> xi;
      Vertices own;
      for (unsigned v = 0; v < n; ++v) {
        xi.push_back(element.nodes[v]);
        for (unsigned d = 0; d < old.dim; ++d)
          xi.back()[d] = ((v ^ child) & axes) >> d & 1U ? cut[d] : xi.back()[d];
        own.push_back(vertex_at(xi.back(), corners, map));
      }
      mesh.connectivity.insert(mesh.connectivity.end(), own.begin(), own.end());
      for (const auto &[a, b] : element.edges)
        if (!old.mid_nodes.empty())
          bend_edge(mesh, own[a], own[b], map((xi[a] + xi[b]) / 2));
      constexpr double on_face = 1e-9; // round-off in the reference cell
      for (unsigned f = 0; f < element.faces.size(); ++f)
        if (std::abs(element.beyond(xi[element.faces[f][0]], f)) < on_face) {
          Vertices whole, part;
          for (const unsigned v : element.faces[f]) {
            whole.push_back(corners[v]);
            part.push_back(own[v]);
          }
          own_faces[sorted(whole)].push_back(part);
        }
    }
    parts_of_face.merge(own_faces);
  }

  void carry_groups() {
    for (const auto &[name, faces] : old.boundaries)
      for (const Vertices &face : faces) {
        const auto parts = parts_of_face.find(sorted(face));
        for (const Vertices &part : parts != parts_of_face.end() ? parts->second : std::vector<Vertices>(1, face))
          mesh.boundaries[name].push_back(part);
      }
    for (const auto &[name, items] : old.node_groups)
      for (const Vertices &item : items)
        if (const auto middle = between.find(sorted(item)); middle != between.end())
          for (const unsigned end : item)
            mesh.node_groups[name].push_back({end, middle->second});
        else
          mesh.node_groups[name].push_back(item);
    for (const auto &[name, items] : old.mid_node_groups)
      for (const Vertices &item : items)
        if (const auto middle = between.find(sorted(item)); middle != between.end())
          mesh.node_groups[name].push_back({middle->second});
        else
          mesh.mid_node_groups[name].push_back(item);
  }

  std::map<Vertices, unsigned> between;
  std::map<Vertices, std::vector<Vertices>> parts_of_face;
};

} // namespace

void split_sheets(CoarseMesh &mesh, const EdgeShares &shares) {
  mesh = SheetSplitter(mesh, parallel_edges(mesh, shares)).mesh;
}

} // namespace fissura
