#include "mesh/mesh_conversion.h"

#include "base/box_tree.h"
#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

#include <unordered_map>

namespace fissura {
namespace {

/// Nodes that are nearer than this share of the shortest edge at them are at one place.
constexpr double same_place = 1e-3;
/// Two faces at a vertex lie on each other if the cosines between their normals, and between the ways to their centres,
/// are beyond this.
constexpr double facing = 0.7;

class Linker {
public:
  Linker(RawMesh &mesh, unsigned dim)
      : mesh(mesh), dim(dim), shortest_edge(mesh.points.size(), infinity), merged(mesh.points.size()),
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
      if (a != b)
        welded_by[a] = welded_by[b] = &link;
    }
    return true;
  }

  /// Links that are not welds are taken one after another, since they may join pieces through nodes of their own.
  bool changes_body(const RawMesh::Link &link) {
    using Link = RawMesh::Link;
    if (link.effect >= Link::contact)
      return link.effect == Link::glue || n_pieces() > 1 || (link.effect == Link::unread && has_slit());
    const auto pairs = link.effect == Link::element ? coincident(link.dependent) : twins(link);
    return joins_pieces(link) ||
           (link.effect == Link::tie && !in_body(link.dependent).empty() && !in_body(link.independent).empty()) ||
           std::any_of(pairs.begin(), pairs.end(),
                       [&](const auto &pair) { return merged.find(pair[0]) != merged.find(pair[1]); });
  }

  /// A weld at whose nodes the faces on its two sides differ, as where one side is finer; null if there is none.
  const RawMesh::Link *weld_of_unlike_faces() {
    const std::vector<Face> faces = free_faces_at_welds();
    std::multimap<unsigned, const Face *> faces_at;
    for (const Face &face : faces)
      for (const unsigned vertex : face.vertices)
        faces_at.emplace(merged.find(vertex), &face);
    for (const Face &face : faces) {
      if (!std::all_of(face.vertices.begin(), face.vertices.end(), [&](unsigned v) { return welded_by.count(v) != 0; }))
        continue;
      for (const unsigned vertex : face.vertices)
        for (auto [other, end] = faces_at.equal_range(merged.find(vertex)); other != end; ++other)
          if (face.normal * other->second->normal < -facing &&
              unit(face.centre - at(vertex)) * unit(other->second->centre - at(vertex)) > facing)
            return welded_by.at(vertex);
    }
    return nullptr;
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
  struct Face {
    std::vector<unsigned> vertices;
    Vec centre, normal;
  };

  /// Those of one cell alone that have a welded vertex, with their outward normals.
  std::vector<Face> free_faces_at_welds() {
    std::map<std::vector<unsigned>, std::vector<Face>> by_vertices;
    for (const RawMesh::Element &element : mesh.elements) {
      if (RawMesh::dimension[element.shape] != dim)
        continue;
      for (std::vector<unsigned> vertices : RawMesh::faces(element.shape)) {
        std::vector<unsigned> key;
        for (unsigned &vertex : vertices)
          key.push_back(merged.find(vertex = element.vertices[vertex]));
        if (sort_unique(key); key.size() < dim || std::none_of(vertices.begin(), vertices.end(),
                                                               [&](unsigned v) { return welded_by.count(v) != 0; }))
          continue;
        const Vec centre = centre_of(vertices), outward = centre - centre_of(element.vertices);
        const Vec first = at(vertices[dim - 1]) - at(vertices[0]),
                  normal =
                      dim == 2 ? reject(outward, unit(first)) : cross(first, at(vertices.back()) - at(vertices[1]));
        by_vertices[key].push_back({vertices, centre, unit(normal * outward < 0 ? -normal : normal)});
      }
    }
    std::vector<Face> faces;
    for (const auto &entry : by_vertices)
      if (entry.second.size() == 1)
        faces.push_back(entry.second[0]);
    return faces;
  }

  Vec centre_of(const std::vector<unsigned> &nodes) const {
    Vec sum;
    for (const unsigned node : nodes)
      sum += at(node);
    return sum / static_cast<double>(nodes.size());
  }

  bool joins_pieces(const RawMesh::Link &link) {
    if (!linked) {
      linked = pieces;
      holds_body.assign(mesh.points.size(), false);
      for (const unsigned node : in_body(indices(mesh.points.size())))
        holds_body[linked->find(node)] = true;
    }
    std::vector<unsigned> sets;
    for (const auto *nodes : {&link.dependent, &link.independent})
      for (const unsigned node : *nodes)
        sets.push_back(linked->find(node));
    sort_unique(sets);
    const auto n_held = std::count_if(sets.begin(), sets.end(), [&](unsigned set) { return holds_body[set]; });
    for (const unsigned set : sets) {
      linked->join(sets[0], set);
      holds_body[sets[0]] = n_held > 0;
    }
    return n_held > 1;
  }

  std::size_t n_pieces() {
    if (known_pieces == 0)
      for (const unsigned node : in_body(indices(mesh.points.size())))
        known_pieces += pieces.find(node) == node ? 1 : 0;
    return known_pieces;
  }

  bool has_slit() {
    if (!known_slit) {
      const auto pairs = twins({"", "", indices(mesh.points.size()), indices(mesh.points.size())});
      known_slit = std::any_of(pairs.begin(), pairs.end(),
                               [&](const auto &pair) { return merged.find(pair[0]) != merged.find(pair[1]); });
    }
    return *known_slit;
  }

  /// The pairs of an element's nodes that are at one place, as those of a cohesive element are.
  std::vector<std::array<unsigned, 2>> coincident(const std::vector<unsigned> &given) const {
    const std::vector<unsigned> nodes = in_body(given);
    std::vector<std::array<unsigned, 2>> pairs;
    for (const unsigned a : nodes)
      for (const unsigned b : nodes)
        if (a < b && (at(a) - at(b)).norm() < same_place * shortest_edge[a])
          pairs.push_back({a, b});
    return pairs;
  }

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
  unsigned dim;
  const RawMesh::Edges no_edges;
  /// Infinite at a node of no cell.
  std::vector<double> shortest_edge;
  DisjointSets merged, pieces;
  std::unordered_map<unsigned, const RawMesh::Link *> welded_by;
  /// The pieces, with the nodes that links have joined to them.
  std::optional<DisjointSets> linked;
  std::vector<bool> holds_body;
  std::size_t known_pieces = 0;
  std::optional<bool> known_slit;
};

InputError refusal(const RawMesh::Link &link) {
  using Link = RawMesh::Link;
  InputError error(fmt::format(
      "{}: this {} {}. Export one conforming mesh of solids{}.", link.place, link.kind,
      link.effect == Link::element
          ? "joins parts of the mesh, but is no solid, and the body would be another without it"
      : link.effect == Link::contact ? "acts between the pieces of the mesh, which is not supported"
      : link.effect == Link::glue    ? "glues parts of the mesh, which is not supported"
      : link.effect == Link::unread  ? "may join parts of the mesh, and is not read"
                                     : "joins parts of the mesh whose nodes do not match, or not in all directions",
      link.effect >= Link::element ? "; or remove it, if the parts are meant to be apart" : ""));
  return error;
}

} // namespace

void apply_links(RawMesh &mesh, unsigned dim) {
  if (mesh.links.empty())
    return;
  using Link = RawMesh::Link;
  Linker linker(mesh, dim);
  std::vector<const Link *> rest;
  for (const Link &link : mesh.links)
    if ((link.effect != Link::weld && link.effect != Link::tie) || !linker.weld(link))
      rest.push_back(&link);
  if (const Link *link = rest.size() < mesh.links.size() ? linker.weld_of_unlike_faces() : nullptr)
    throw refusal(*link);
  std::vector<std::string> skipped;
  for (const Link *link : rest) {
    if (linker.changes_body(*link))
      throw refusal(*link);
    if (link->effect != Link::element)
      find_or_append(skipped, link->kind);
  }
  if (!skipped.empty())
    mesh.remarks.push_back("the constraints of " + join(skipped) + " are left out, as are all loads and supports");
  if (rest.size() < mesh.links.size())
    linker.renumber();
}

} // namespace fissura
