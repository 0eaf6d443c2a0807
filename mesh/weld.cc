#include "mesh/coarse_edits.h"

#include "base/box_tree.h"
#include "base/sets.h"

#include <set>

namespace fissura {
namespace {

/// Of an edge's length. Slits are often drawn with a hair between their lips, to keep a mesher from joining them.
constexpr double same_vertex = 1e-3;

} // namespace

void merge_vertices(CoarseMesh &mesh, const std::vector<unsigned> &replacement) {
  std::vector<unsigned> number(mesh.vertices.size(), invalid);
  for (const unsigned vertex : mesh.connectivity)
    number[replacement[vertex]] = 0;
  std::vector<Vec> kept;
  for (unsigned vertex = 0; vertex < number.size(); ++vertex)
    if (number[vertex] != invalid) {
      number[vertex] = kept.size();
      kept.push_back(mesh.vertices[vertex]);
    }
  mesh.vertices = std::move(kept);

  const auto renumber = [&](auto &vertices) {
    for (unsigned &vertex : vertices)
      vertex = number[replacement[vertex]];
    return !contains(vertices, invalid);
  };
  renumber(mesh.connectivity);
  for (auto *groups : {&mesh.boundaries, &mesh.node_groups, &mesh.mid_node_groups})
    for (auto group = groups->begin(); group != groups->end();) {
      std::vector<std::vector<unsigned>> items;
      for (std::vector<unsigned> &item : group->second)
        if (renumber(item))
          items.push_back(std::move(item));
      group->second = std::move(items);
      group = group->second.empty() ? groups->erase(group) : std::next(group);
    }
  std::map<std::array<unsigned, 2>, Vec> mid_nodes;
  for (const auto &[old_ends, point] : mesh.mid_nodes)
    if (auto ends = old_ends; renumber(ends))
      mid_nodes[{std::min(ends[0], ends[1]), std::max(ends[0], ends[1])}] = point;
  mesh.mid_nodes = std::move(mid_nodes);
}

bool weld(CoarseMesh &mesh, const std::vector<std::string> &upper_lip, const std::vector<std::string> &lower_lip) {
  std::set<std::vector<unsigned>> upper_faces;
  std::vector<unsigned> upper_vertices, replacement = indices(mesh.vertices.size());
  std::vector<Box> boxes;
  for (const std::string &name : upper_lip)
    for (std::vector<unsigned> face : mesh.boundaries[name]) {
      for (const unsigned vertex : face) {
        upper_vertices.push_back(vertex);
        boxes.emplace_back().extend(mesh.vertices[vertex],
                                    same_vertex * (mesh.vertices[face[0]] - mesh.vertices[face[1]]).norm());
      }
      sort_unique(face);
      upper_faces.insert(face);
    }
  const BoxTree tree(boxes);
  for (const std::string &name : lower_lip)
    for (std::vector<unsigned> face : mesh.boundaries[name]) {
      for (unsigned &vertex : face)
        if (const std::vector<unsigned> twins = tree.around(mesh.vertices[vertex], 0); !twins.empty())
          vertex = replacement[vertex] = upper_vertices[twins[0]];
      sort_unique(face);
      if (upper_faces.erase(face) == 0)
        return false;
    }
  if (upper_faces.empty())
    merge_vertices(mesh, replacement);
  return upper_faces.empty();
}

} // namespace fissura
