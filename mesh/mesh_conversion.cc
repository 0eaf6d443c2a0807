#include "mesh/mesh_conversion.h"

#include "base/box_tree.h"
#include "base/errors.h"
#include "base/sets.h"
#include "mesh/weld.h"

#include <fmt/format.h>

#include <set>

namespace fissura {
namespace {

using Vertices = std::vector<unsigned>;

/// Drops the repeats by which a collapsed quadrilateral stands for a triangle.
Vertices without_repeats(const Vertices &vertices) {
  Vertices distinct;
  for (const unsigned vertex : vertices)
    find_or_append(distinct, vertex);
  return distinct;
}

/// A fan from the lowest vertex, so that both cells of a face split it alike.
std::vector<Vertices> fan(const Vertices &face) {
  Vertices polygon = without_repeats(face);
  std::rotate(polygon.begin(), std::min_element(polygon.begin(), polygon.end()), polygon.end());
  std::vector<Vertices> triangles;
  for (unsigned i = 2; i < polygon.size(); ++i)
    triangles.push_back({polygon[0], polygon[i - 1], polygon[i]});
  return triangles;
}

std::vector<Vertices> into_simplices(const RawMesh::Element &element) {
  if (element.shape == RawMesh::line)
    return {element.vertices};
  if (RawMesh::dimension[element.shape] == 2)
    return fan(element.vertices);
  const unsigned apex = *std::min_element(element.vertices.begin(), element.vertices.end());
  std::vector<Vertices> tetrahedra;
  for (Vertices face : RawMesh::faces(element.shape)) {
    for (unsigned &vertex : face)
      vertex = element.vertices[vertex];
    for (const Vertices &base : contains(face, apex) ? std::vector<Vertices>() : fan(face))
      tetrahedra.push_back({apex, base[0], base[1], base[2]});
  }
  return tetrahedra;
}

std::vector<Vec> place_points(const RawMesh &raw, unsigned dim) {
  std::vector<Vec> points;
  points.reserve(raw.points.size());
  for (const auto &[x, y, z] : raw.points)
    points.push_back(vec(x, y, z));
  Box box;
  for (const RawMesh::Element &element : raw.elements)
    for (const unsigned vertex : element.vertices) {
      if (!std::isfinite(points[vertex].norm_square()))
        throw InputError(fmt::format("element {} has a node whose coordinates are not finite. Export the mesh again.",
                                     element.label));
      if (RawMesh::dimension[element.shape] == dim)
        box.extend(points[vertex]);
    }
  if (dim == 3)
    return points;
  for (const unsigned flat : {2, 1, 0})
    if (box.upper[flat] - box.lower[flat] <= 1e-7 * box.diagonal()) {
      for (Vec &point : points)
        point = vec(point[flat == 0 ? 1 : 0], point[flat == 2 ? 1 : 2]);
      return points;
    }
  throw InputError("the 2D mesh does not lie in a coordinate plane. Rotate it into one; shells are not supported.");
}

/// A set of nodes stands for the outer faces that it covers, if it covers any; its other nodes stay points.
void add_node_sets(const RawMesh &raw, CoarseMesh &mesh) {
  std::map<Vertices, unsigned> uses;
  const Lagrange &element = mesh.element();
  std::vector<bool> in_a_set(raw.points.size(), false), is_vertex = in_a_set;
  for (const auto &entry : raw.node_sets)
    for (const unsigned node : entry.second)
      in_a_set[node] = true;
  for (std::size_t start = 0; start < mesh.connectivity.size() && !raw.node_sets.empty(); start += element.n_vertices)
    for (Vertices face : element.faces) {
      for (unsigned &vertex : face)
        is_vertex[vertex = mesh.connectivity[start + vertex]] = true;
      sort_unique(face);
      if (std::all_of(face.begin(), face.end(), [&](unsigned vertex) { return in_a_set[vertex]; }))
        ++uses[face];
    }
  for (const auto &[name, nodes] : raw.node_sets) {
    if (mesh.boundaries.count(name) + mesh.node_groups.count(name) != 0)
      continue;
    const std::set<unsigned> members(nodes.begin(), nodes.end());
    std::set<unsigned> left = members;
    for (const auto &[face, n_cells] : uses)
      if (n_cells == 1 &&
          std::all_of(face.begin(), face.end(), [&](unsigned vertex) { return members.count(vertex) != 0; })) {
        mesh.boundaries[name].push_back(face);
        for (const unsigned vertex : face)
          left.erase(vertex);
      }
    for (const unsigned node : left)
      if (is_vertex[node])
        mesh.node_groups[name].push_back({node});
  }
}

/// The edges that splitting adds follow the curved cell's own map. Left straight, they would dent its surface.
void bend_diagonals(const RawMesh::Element &element, CoarseMesh &mesh) {
  const auto edge = [](unsigned a, unsigned b) { return std::array{std::min(a, b), std::max(a, b)}; };
  const auto middle = [&](unsigned a, unsigned b) { return 0.5 * (mesh.vertices[a] + mesh.vertices[b]); };
  const unsigned apex = *std::min_element(element.vertices.begin(), element.vertices.end());
  std::set<unsigned> beside_apex;
  Vec cell_bulge;
  for (Vertices face : RawMesh::faces(element.shape)) {
    for (unsigned &vertex : face)
      vertex = element.vertices[vertex];
    if (contains(face, apex))
      beside_apex.insert(face.begin(), face.end());
    std::rotate(face.begin(), std::min_element(face.begin(), face.end()), face.end());
    Vec bulge;
    for (unsigned i = 0; i < face.size(); ++i)
      if (const auto mid = mesh.mid_nodes.find(edge(face[i], face[(i + 1) % face.size()])); mid != mesh.mid_nodes.end())
        bulge += (mid->second - middle(mid->first[0], mid->first[1])) / 2;
    cell_bulge += bulge / 4; // each edge is in two faces
    if (without_repeats(face).size() < 4 || bulge.norm() == 0)
      continue;
    const Vec normal =
        unit(cross(mesh.vertices[face[2]] - mesh.vertices[face[0]], mesh.vertices[face[3]] - mesh.vertices[face[1]]));
    const double warp = (middle(face[1], face[3]) - middle(face[0], face[2])) * normal / 2;
    mesh.mid_nodes[edge(face[0], face[2])] = middle(face[0], face[2]) + bulge + warp * normal;
  }
  for (const unsigned vertex : element.vertices)
    if (beside_apex.count(vertex) == 0 && cell_bulge.norm() > 0)
      mesh.mid_nodes[edge(apex, vertex)] = middle(apex, vertex) + cell_bulge;
}

} // namespace

CoarseMesh convert(const RawMesh &raw, unsigned dim) {
  CoarseMesh mesh{dim};
  unsigned top = 0;
  for (const RawMesh::Element &element : raw.elements) {
    top = std::max(top, RawMesh::dimension[element.shape]);
    if (RawMesh::dimension[element.shape] == dim)
      mesh.simplex = mesh.simplex || without_repeats(element.vertices).size() != 1U << dim;
  }
  if (top < 2)
    throw InputError("it holds no 2D or 3D cells. Mesh the body itself, and in Gmsh put it in a physical group.");
  if (top != dim)
    throw InputError(fmt::format("its cells are {}D, but the model is {}D. Change 'Model', or the mesh.", top, dim));
  mesh.vertices = place_points(raw, dim);

  // Some formats repeat an element for each group that it is in.
  std::map<Vertices, unsigned> first_copy;
  std::vector<std::array<unsigned, 2>> cells_of(raw.elements.size());
  for (unsigned e = 0; e < raw.elements.size(); ++e) {
    const RawMesh::Element &element = raw.elements[e];
    if (RawMesh::dimension[element.shape] != dim)
      continue;
    Vertices key = element.vertices;
    sort_unique(key);
    if (const auto [copy, is_new] = first_copy.emplace(key, e); !is_new) {
      cells_of[e] = cells_of[copy->second];
      continue;
    }
    cells_of[e][0] = mesh.n_cells();
    for (const Vertices &cell : mesh.simplex ? into_simplices(element) : std::vector<Vertices>(1, element.vertices))
      for (unsigned v = 0; v < cell.size(); ++v)
        mesh.connectivity.push_back(cell[mesh.simplex || v % 4 < 2 ? v : v ^ 1U]);
    cells_of[e][1] = mesh.n_cells();
    if (cells_of[e][0] == cells_of[e][1])
      throw InputError(fmt::format("element {} is degenerate: it repeats its nodes. Remesh around {}.", element.label,
                                   to_text(mesh.vertices[key[0]], dim)));
    mesh.cell_numbers.resize(mesh.n_cells(), element.label);
  }

  for (const auto &[name, members] : raw.element_sets)
    for (const unsigned e : members) {
      const RawMesh::Element &element = raw.elements[e];
      for (unsigned cell = cells_of[e][0]; cell < cells_of[e][1]; ++cell)
        mesh.regions[name].push_back(cell);
      if (RawMesh::dimension[element.shape] + 1 < dim)
        mesh.node_groups[name].push_back(element.vertices);
      else if (RawMesh::dimension[element.shape] < dim)
        for (const Vertices &face : mesh.simplex ? into_simplices(element) : std::vector<Vertices>(1, element.vertices))
          mesh.boundaries[name].push_back(face);
    }
  // Gmsh numbers each dimension's groups on its own, so a point's number may also be a boundary's.
  for (const auto &entry : mesh.boundaries)
    if (entry.first.find_first_not_of("0123456789") == std::string::npos)
      mesh.node_groups.erase(entry.first);
  add_node_sets(raw, mesh);

  for (const auto &[ends, node] : raw.mid_nodes) {
    const Vec &a = mesh.vertices[ends[0]], &b = mesh.vertices[ends[1]];
    // A node that is only shifted along a straight edge, as at a quarter point, leaves the shape as it is.
    if (ends[0] != ends[1] && reject(mesh.vertices[node] - a, unit(b - a)).norm() > 1e-5 * (b - a).norm())
      mesh.mid_nodes[ends] = mesh.vertices[node];
  }
  for (const RawMesh::Element &element : raw.elements)
    if (mesh.simplex && !mesh.mid_nodes.empty() && RawMesh::dimension[element.shape] == 3 &&
        element.vertices.size() > 4)
      bend_diagonals(element, mesh);
  merge_vertices(mesh, indices(mesh.vertices.size()));
  return mesh;
}

} // namespace fissura
