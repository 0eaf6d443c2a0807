#include "mesh/mesh_conversion.h"

#include "base/assertions.h"
#include "base/box_tree.h"
#include "base/sets.h"
#include "base/text.h"
#include "mesh/coarse_edits.h"
#include "mesh/lagrange.h"

#include <fmt/format.h>

namespace fissura {
namespace {

using Vertices = std::vector<unsigned>;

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
    if (box.upper[flat] - box.lower[flat] <= std::max(1e-7, raw.round_off) * box.diagonal()) {
      for (Vec &point : points)
        point = vec(point[flat == 0 ? 1 : 0], point[flat == 2 ? 1 : 2]);
      return points;
    }
  throw InputError("the 2D mesh does not lie in a coordinate plane. Rotate it into one; shells are not supported.");
}

/// Drops the faces that belong to no cell, as those of a shell or a beam do, and says how many there were.
std::size_t drop_stray_faces(CoarseMesh &mesh) {
  const auto sorted = [](Vertices face) {
    sort_unique(face);
    return face;
  };
  std::set<Vertices> stray;
  std::vector<bool> is_named(mesh.vertices.size(), false);
  for (const auto &entry : mesh.boundaries)
    for (const Vertices &face : entry.second) {
      stray.insert(sorted(face));
      for (const unsigned vertex : face)
        is_named[vertex] = true;
    }
  const Lagrange &element = mesh.element();
  for (std::size_t start = 0; start < mesh.connectivity.size(); start += element.n_vertices)
    for (const Vertices &corners : element.faces)
      if (std::all_of(corners.begin(), corners.end(),
                      [&](unsigned v) { return is_named[mesh.connectivity[start + v]]; })) {
        Vertices face = corners;
        for (unsigned &vertex : face)
          vertex = mesh.connectivity[start + vertex];
        stray.erase(sorted(face));
      }
  for (auto &[name, faces] : mesh.boundaries)
    faces.erase(std::remove_if(faces.begin(), faces.end(),
                               [&](const Vertices &face) { return stray.count(sorted(face)) != 0; }),
                faces.end());
  return stray.size();
}

void remark_on_others(const RawMesh &raw, std::size_t n_stray, CoarseMesh &mesh) {
  std::vector<std::string> counts;
  for (const auto &[type, count] : raw.others)
    if (type.second != mesh.dim)
      counts.push_back(fmt::format("{} of type {}", count, excerpt(type.first)));
  if (!counts.empty())
    mesh.remarks.push_back("elements that are not solids add no stiffness: " + join(counts));
  else if (n_stray > 0)
    mesh.remarks.push_back(fmt::format("{} named faces lie on no cell, and are left out", n_stray));
}

void add_curved_edges(const RawMesh &raw, CoarseMesh &mesh) {
  for (const auto &[ends, node] : raw.mid_nodes) {
    const Vec &a = mesh.vertices[ends[0]], &b = mesh.vertices[ends[1]], &middle = mesh.vertices[node];
    if (!std::isfinite(middle.norm_square()))
      throw InputError("a mid-node has coordinates that are not finite. Export the mesh again.");
    // A node that is only shifted along a straight edge, as at a quarter point, leaves the shape as it is.
    if (reject(middle - a, unit(b - a)).norm() > 1e-5 * (b - a).norm() + raw.round_off * (a.norm() + b.norm()))
      mesh.mid_nodes.emplace_hint(mesh.mid_nodes.end(), ends, middle);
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
  if (const auto [thin, thick] = std::minmax_element(raw.thicknesses.begin(), raw.thicknesses.end());
      dim == 2 && !raw.thicknesses.empty() && *thin != *thick)
    throw InputError(
        fmt::format("its sections have thicknesses from {:g} to {:g}, but a plane model has one. Give them all "
                    "the same, or model the part in 3D.",
                    *thin, *thick));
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
  mesh.remarks = raw.remarks;
  remark_on_others(raw, drop_stray_faces(mesh), mesh);
  add_node_sets(raw, mesh);
  add_curved_edges(raw, mesh);
  for (const RawMesh::Element &element : raw.elements)
    if (mesh.simplex && !mesh.mid_nodes.empty() && RawMesh::dimension[element.shape] == 3 &&
        element.vertices.size() > 4)
      bend_diagonals(element, mesh);
  merge_vertices(mesh, indices(mesh.vertices.size()));
  return mesh;
}

void split_hexahedra(CoarseMesh &mesh) {
  FISSURA_ASSERT(mesh.dim == 3 && !mesh.simplex);
  const CoarseMesh old = mesh;
  mesh.simplex = true;
  mesh.connectivity.clear();
  mesh.cell_numbers.clear();
  for (unsigned cell = 0; cell < old.n_cells(); ++cell) {
    RawMesh::Element element{RawMesh::hexahedron};
    for (unsigned v = 0; v < 8; ++v)
      element.vertices.push_back(old.connectivity[8 * cell + (v % 4 < 2 ? v : v ^ 1U)]);
    for (const Vertices &tetrahedron : into_simplices(element))
      mesh.connectivity.insert(mesh.connectivity.end(), tetrahedron.begin(), tetrahedron.end());
    mesh.cell_numbers.resize(mesh.n_cells(), old.cell_numbers.empty() ? cell + 1L : old.cell_numbers[cell]);
    bend_diagonals(element, mesh);
  }
  const unsigned n_children = mesh.n_cells() / old.n_cells();
  for (auto &[name, cells] : mesh.regions)
    for (const unsigned cell : std::exchange(cells, {}))
      for (unsigned child = 0; child < n_children; ++child)
        cells.push_back(n_children * cell + child);
  // A group may list the vertices of a face in any order.
  std::map<Vertices, Vertices> round_faces;
  for (std::size_t first = 0; first < old.connectivity.size(); first += 8)
    for (Vertices face : old.element().faces) {
      for (unsigned &vertex : face)
        vertex = old.connectivity[first + vertex];
      Vertices key = face;
      sort_unique(key);
      round_faces[key] = face;
    }
  for (auto &[name, faces] : mesh.boundaries)
    for (Vertices face : std::exchange(faces, {})) {
      sort_unique(face);
      for (const Vertices &triangle : fan(round_faces[face]))
        faces.push_back(triangle);
    }
}

} // namespace fissura
