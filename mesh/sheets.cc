#include "mesh/coarse_edits.h"

#include "base/sets.h"
#include "mesh/lagrange.h"

#include <set>

namespace fissura {
namespace {

using Edge = std::array<unsigned, 2>;
using Vertices = std::vector<unsigned>;

Edge edge_of(unsigned a, unsigned b) { return {std::min(a, b), std::max(a, b)}; }

Vertices sorted(Vertices vertices) {
  sort_unique(vertices);
  return vertices;
}

/// Vertex v of a hexahedron is at 1 along the axes whose bits it has.
std::set<Edge> parallel_edges(const CoarseMesh &mesh, const std::vector<Edge> &seeds) {
  std::map<Edge, unsigned> numbers;
  DisjointSets sheets(12 * std::size_t{mesh.n_cells()});
  for (std::size_t start = 0; start < mesh.connectivity.size(); start += 8) {
    const auto number = [&](unsigned v, unsigned bit) {
      return numbers
          .emplace(edge_of(mesh.connectivity[start + v], mesh.connectivity[start + (v | bit)]), numbers.size())
          .first->second;
    };
    for (const unsigned bit : {1U, 2U, 4U})
      for (unsigned v = 0; v < 8; ++v)
        if ((v & bit) == 0)
          sheets.join(number(0, bit), number(v, bit));
  }
  std::set<unsigned> chosen;
  for (const Edge &seed : seeds)
    chosen.insert(sheets.find(numbers.at(edge_of(seed[0], seed[1]))));
  std::set<Edge> edges;
  for (const auto &[edge, number] : numbers)
    if (chosen.count(sheets.find(number)) != 0)
      edges.insert(edge);
  return edges;
}

class Halver {
public:
  Halver(const CoarseMesh &old, std::set<Edge> halved)
      : old(old), halved(std::move(halved)), mesh{3, false, old.vertices} {
    mesh.mid_nodes = old.mid_nodes;
    mesh.remarks = old.remarks;
    std::vector<unsigned> first_child{0};
    for (unsigned cell = 0; cell < old.n_cells(); ++cell) {
      add_children(&old.connectivity[std::size_t{8} * cell]);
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
  const std::set<Edge> halved;
  CoarseMesh mesh;

private:
  CellMap map_of(const unsigned *corners) const {
    const Lagrange &element = old.element();
    std::vector<Vec> points, bulges;
    for (unsigned v = 0; v < 8; ++v)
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
    for (unsigned v = 0; v < 8; ++v)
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
    for (const unsigned bit : {1U, 2U, 4U})
      axes += halved.count(edge_of(corners[0], corners[bit])) != 0 ? bit : 0;
    if (axes == 0)
      return static_cast<void>(mesh.connectivity.insert(mesh.connectivity.end(), corners, corners + 8));
    const CellMap map = map_of(corners);
    std::map<Vertices, std::vector<Vertices>> own_faces;
    for (unsigned child = 0; child < 8; ++child) {
      if ((child & ~axes) != 0)
        continue;
      std::vector<Vec> xi;
      Vertices own;
      for (unsigned v = 0; v < 8; ++v) {
        xi.push_back(0.5 * (element.nodes[v] + element.nodes[child | (v & ~axes)]));
        own.push_back(vertex_at(xi.back(), corners, map));
      }
      mesh.connectivity.insert(mesh.connectivity.end(), own.begin(), own.end());
      for (const auto &[a, b] : element.edges) {
        const Vec middle = map(0.5 * (xi[a] + xi[b])), &from = mesh.vertices[own[a]], &to = mesh.vertices[own[b]];
        if (!old.mid_nodes.empty() && (middle - 0.5 * (from + to)).norm() > 1e-9 * (to - from).norm())
          mesh.mid_nodes.emplace(edge_of(own[a], own[b]), middle);
      }
      for (unsigned f = 0; f < element.faces.size(); ++f)
        if (const Vertices &face = element.faces[f]; std::abs(element.beyond(xi[face[0]], f)) < 1e-9)
          own_faces[sorted({corners[face[0]], corners[face[1]], corners[face[2]], corners[face[3]]})].push_back(
              {own[face[0]], own[face[1]], own[face[2]], own[face[3]]});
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

void halve_sheets(CoarseMesh &mesh, const std::vector<Edge> &edges) {
  mesh = Halver(mesh, parallel_edges(mesh, edges)).mesh;
}

} // namespace fissura
