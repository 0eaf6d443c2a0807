#include "mesh/links.h"

#include "base/box_tree.h"
#include "base/errors.h"
#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Nodes that are nearer than this share of the shortest edge at them are at one place.
constexpr double same_place = 1e-3;

class Linker {
public:
  Linker(RawMesh &mesh, unsigned dim)
      : mesh(mesh), shortest_edge(mesh.points.size(), infinity), merged(mesh.points.size()),
        pieces(mesh.points.size()) {
    for (const RawMesh::Element &element : mesh.elements)
      for (const auto &[i, j] :
           RawMesh::dimension[element.shape] == dim ? RawMesh::ring_edges(element.shape) : no_edges)
        if (const unsigned a = element.vertices[i], b = element.vertices[j]; a != b) {
          const auto mid = mesh.mid_nodes.find({std::min(a, b), std::max(a, b)});
          for (const unsigned node : {a, b, mid != mesh.mid_nodes.end() ? mid->second : a}) {
            shortest_edge[node] = std::min(shortest_edge[node], (at(a) - at(b)).norm());
            pieces.join(a, node);
          }
        }
  }

  /// Merges each dependent node with an independent one at its place, if all have one.
  bool weld(const RawMesh::Link &link) {
    const auto pairs = twins(link);
    if (pairs.empty() || pairs.size() < in_body(link.dependent).size())
      return false;
    for (const auto &[a, b] : pairs) {
      merged.join(a, b);
      pieces.join(a, b);
    }
    return true;
  }

  bool changes_body(const RawMesh::Link &link) {
    std::vector<unsigned> touched;
    for (const auto *nodes : {&link.dependent, &link.independent})
      for (const unsigned node : in_body(*nodes))
        touched.push_back(pieces.find(node));
    sort_unique(touched);
    const auto pairs = twins(link);
    return touched.size() > 1 ||
           (link.is_tie && !in_body(link.dependent).empty() && !in_body(link.independent).empty()) ||
           std::any_of(pairs.begin(), pairs.end(),
                       [&](const auto &pair) { return merged.find(pair[0]) != merged.find(pair[1]); });
  }

  void renumber() {
    const auto renumbered = [&](auto &nodes) {
      for (unsigned &node : nodes)
        node = merged.find(node);
    };
    for (RawMesh::Element &element : mesh.elements)
      renumbered(element.vertices);
    for (auto &entry : mesh.node_sets)
      renumbered(entry.second);
    for (const auto &[old_ends, node] : std::exchange(mesh.mid_nodes, {})) {
      auto ends = old_ends;
      renumbered(ends);
      if (ends[0] != ends[1])
        mesh.mid_nodes[{std::min(ends[0], ends[1]), std::max(ends[0], ends[1])}] = merged.find(node);
    }
  }

private:
  Vec at(unsigned node) const { return vec(mesh.points[node][0], mesh.points[node][1], mesh.points[node][2]); }

  std::vector<unsigned> in_body(std::vector<unsigned> nodes) const {
    nodes.erase(
        std::remove_if(nodes.begin(), nodes.end(), [&](unsigned node) { return !(shortest_edge[node] < infinity); }),
        nodes.end());
    sort_unique(nodes);
    return nodes;
  }

  /// The dependent nodes that have an independent one at their place, with that one.
  std::vector<std::array<unsigned, 2>> twins(const RawMesh::Link &link) const {
    const std::vector<unsigned> masters = in_body(link.independent);
    std::vector<Vec> places;
    for (const unsigned node : masters)
      places.push_back(at(node));
    const BoxTree tree = BoxTree::of_points(places);
    std::vector<std::array<unsigned, 2>> pairs;
    for (const unsigned node : in_body(link.dependent))
      if (const auto near = tree.around(at(node), same_place * shortest_edge[node]); !near.empty())
        pairs.push_back({node, masters[near[0]]});
    return pairs;
  }

  RawMesh &mesh;
  const RawMesh::Edges no_edges;
  /// Infinite at a node of no cell.
  std::vector<double> shortest_edge;
  DisjointSets merged, pieces;
};

} // namespace

void apply_links(RawMesh &mesh, unsigned dim) {
  if (mesh.links.empty())
    return;
  Linker linker(mesh, dim);
  std::vector<const RawMesh::Link *> rest;
  for (const RawMesh::Link &link : mesh.links)
    if (!link.is_weld || !linker.weld(link))
      rest.push_back(&link);
  std::vector<std::string> skipped;
  for (const RawMesh::Link *link : rest) {
    if (linker.changes_body(*link))
      throw InputError(fmt::format("{}: this {} joins parts of the mesh whose nodes do not match, or not in all "
                                   "directions. Export one conforming mesh.",
                                   link->place, link->kind));
    find_or_append(skipped, link->kind);
  }
  if (!skipped.empty())
    mesh.remarks.push_back("the constraints of " + join(skipped) + " are left out, as are all loads and supports");
  if (rest.size() < mesh.links.size())
    linker.renumber();
}

} // namespace fissura
