#include "mesh/mesh_conversion.h"

#include "base/sets.h"

namespace fissura {
namespace {

using Vertices = std::vector<unsigned>;
using Edge = std::array<unsigned, 2>;

Edge edge_of(unsigned a, unsigned b) { return {std::min(a, b), std::max(a, b)}; }

/// The outer faces and the edges of the file's own cells, as far as they touch a node set.
class Skeleton {
public:
  Skeleton(const RawMesh &raw, unsigned dim) : raw(raw), is_vertex(raw.points.size(), false) {
    std::vector<bool> in_a_set(raw.points.size(), false);
    for (const auto &entry : raw.node_sets)
      for (const unsigned node : entry.second)
        in_a_set[node] = true;
    for (const RawMesh::Element &element : raw.elements)
      if (RawMesh::dimension[element.shape] == dim)
        add(element, in_a_set);
    sort_unique(edges);
    for (const auto &[ends, node] : raw.mid_nodes)
      if (in_a_set[node] && is_vertex[ends[0]] && is_vertex[ends[1]])
        edge_of_mid_node[node] = ends;
    keep_outer_faces();
  }

  /// Its vertices go round it. Sorted they are its key, and their sum over its cell tells a repeated cell.
  struct Face {
    std::array<unsigned, 4> key, vertices;
    std::size_t cell;
  };

  Vertices nodes_of(const Vertices &face) const {
    Vertices nodes = face;
    for (unsigned i = 0; i < face.size(); ++i)
      if (const auto mid = raw.mid_nodes.find(edge_of(face[i], face[(i + 1) % face.size()]));
          mid != raw.mid_nodes.end())
        nodes.push_back(mid->second);
    return nodes;
  }

  const RawMesh &raw;
  std::vector<bool> is_vertex;
  std::vector<Face> faces;
  std::vector<Edge> edges;
  std::map<unsigned, Edge> edge_of_mid_node;

private:
  void add(const RawMesh::Element &element, const std::vector<bool> &in_a_set) {
    const Vertices &all = element.vertices;
    for (const unsigned vertex : all)
      is_vertex[vertex] = true;
    for (const auto &[a, b] : RawMesh::ring_edges(element.shape))
      if (all[a] != all[b] && in_a_set[all[a]] && in_a_set[all[b]])
        edges.push_back(edge_of(all[a], all[b]));
    for (const Vertices &corners : RawMesh::faces(element.shape)) {
      Face face{{}, {invalid, invalid, invalid, invalid}, std::accumulate(all.begin(), all.end(), std::size_t{0})};
      unsigned n = 0;
      for (const unsigned corner : corners)
        if (!contains(face.vertices, all[corner]))
          face.vertices[n++] = all[corner];
      face.key = face.vertices;
      std::sort(face.key.begin(), face.key.end());
      if (n >= RawMesh::dimension[element.shape] &&
          std::all_of(face.key.begin(), face.key.begin() + n, [&](unsigned vertex) { return in_a_set[vertex]; }))
        faces.push_back(face);
    }
  }

  void keep_outer_faces() {
    std::sort(faces.begin(), faces.end(),
              [](const Face &a, const Face &b) { return std::tie(a.key, a.cell) < std::tie(b.key, b.cell); });
    std::vector<Face> outer;
    for (std::size_t first = 0, last = 0; first < faces.size(); first = ++last) {
      while (last + 1 < faces.size() && faces[last + 1].key == faces[first].key)
        ++last;
      if (first == last || is_repeated(faces[first], faces[last]))
        outer.push_back(faces[first]);
    }
    faces = std::move(outer);
  }

  /// Two cells that share a face run round it in opposite senses, unless they are copies.
  static bool is_repeated(const Face &a, const Face &b) { return a.cell == b.cell && a.vertices == b.vertices; }
};

void add_node_set(const Skeleton &skeleton, const std::string &name, const Vertices &nodes, CoarseMesh &mesh) {
  enum Place : char { outside, loose, on_edge, on_face };
  std::vector<Place> places(skeleton.is_vertex.size(), outside);
  const auto mark = [&](const Vertices &some, Place place) {
    for (const unsigned node : some)
      places[node] = places[node] == outside && place != loose ? outside : std::max(places[node], place);
  };
  const auto are_members = [&](const Vertices &some) {
    return std::none_of(some.begin(), some.end(), [&](unsigned node) { return places[node] == outside; });
  };
  mark(nodes, loose);

  // Faces that bear the same name say better than their nodes do which are meant.
  const bool has_faces = mesh.boundaries.count(name) != 0;
  for (const Vertices &face : has_faces ? mesh.boundaries[name] : std::vector<Vertices>())
    mark(skeleton.nodes_of(face), on_face);
  for (std::size_t f = 0; f < skeleton.faces.size() && !has_faces; ++f) {
    const auto &corners = skeleton.faces[f].vertices;
    if (places[corners[0]] == outside)
      continue;
    const Vertices face(corners.begin(), std::find(corners.begin(), corners.end(), invalid)),
        all = skeleton.nodes_of(face);
    if (!are_members(all))
      continue;
    mark(all, on_face);
    for (const Vertices &part : mesh.simplex &&mesh.dim == 3 ? fan(face) : std::vector<Vertices>(1, face))
      mesh.boundaries[name].push_back(part);
  }
  for (const unsigned node : nodes)
    for (auto edge = std::lower_bound(skeleton.edges.begin(), skeleton.edges.end(), Edge{node, 0});
         edge != skeleton.edges.end() && (*edge)[0] == node; ++edge)
      if (const Vertices ends{node, (*edge)[1]}, all = skeleton.nodes_of(ends);
          are_members(all) && std::any_of(all.begin(), all.end(), [&](unsigned n) { return places[n] != on_face; })) {
        mark(all, on_edge);
        mesh.node_groups[name].push_back(ends);
      }
  for (const unsigned node : nodes)
    if (places[node] == loose && skeleton.is_vertex[node])
      mesh.node_groups[name].push_back({node});
    else if (const auto edge = skeleton.edge_of_mid_node.find(node);
             places[node] == loose && edge != skeleton.edge_of_mid_node.end())
      mesh.mid_node_groups[name].push_back({edge->second[0], edge->second[1]});
}

} // namespace

void add_node_sets(const RawMesh &raw, CoarseMesh &mesh) {
  if (raw.node_sets.empty())
    return;
  const Skeleton skeleton(raw, mesh.dim);
  for (const auto &[name, members] : raw.node_sets) {
    Vertices nodes = members;
    sort_unique(nodes);
    add_node_set(skeleton, name, nodes, mesh);
  }
}

Vertices without_repeats(const Vertices &vertices) {
  Vertices distinct;
  for (const unsigned vertex : vertices)
    find_or_append(distinct, vertex);
  return distinct;
}

std::vector<Vertices> fan(const Vertices &face) {
  Vertices polygon = without_repeats(face);
  std::rotate(polygon.begin(), std::min_element(polygon.begin(), polygon.end()), polygon.end());
  std::vector<Vertices> triangles;
  for (unsigned i = 2; i < polygon.size(); ++i)
    triangles.push_back({polygon[0], polygon[i - 1], polygon[i]});
  return triangles;
}

} // namespace fissura
