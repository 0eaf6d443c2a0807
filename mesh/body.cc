#include "mesh/body.h"

#include "base/box_tree.h"
#include "base/sets.h"
#include "mesh/cad/curved_cells.h"
#include "mesh/polytope.h"

#include <fmt/format.h>

namespace fissura {
namespace {

using FaceKey = std::array<unsigned, 4>;

bool has_repeats(const unsigned *vertices, unsigned n) {
  for (unsigned v = 1; v < n; ++v)
    if (std::find(vertices, vertices + v, vertices[v]) != vertices + v)
      return true;
  return false;
}

FaceKey face_key(const std::vector<unsigned> &vertices) {
  FaceKey key{invalid, invalid, invalid, invalid};
  std::copy_n(vertices.begin(), std::min<std::size_t>(vertices.size(), 4), key.begin());
  std::sort(key.begin(), key.end());
  return key;
}

long number_in_file(const std::vector<long> &cell_numbers, unsigned cell) {
  return cell_numbers.empty() ? cell + 1L : cell_numbers[cell];
}

/// A folded cell's edges are straightened step by step, until its Jacobian is nowhere under this share of the straight
/// cell's. The last step makes them straight.
constexpr double least_jacobian_share = 0.15, straightening_step = 0.75;
constexpr unsigned straightening_steps = 12;

bool keeps_its_sign(const CellMap &map) {
  unsigned n_positive = 0;
  for (const Vec &node : map.element->nodes) {
    Mat jacobian;
    map(0.98 * node + 0.02 * map.element->centre, jacobian);
    n_positive += determinant(jacobian) > 0 ? 1 : 0;
  }
  return n_positive == 0 || n_positive == map.element->n_nodes();
}

} // namespace

Box bounding_box(const CellMap &map) {
  const double margin = (map.element->degree == 2 ? 0.1 : 1e-7) * map.size();
  Box box;
  for (unsigned n = 0; n < map.element->n_nodes(); ++n)
    box.extend(map.points[n], margin);
  return box;
}

Body::Body(CoarseMesh mesh)
    : element(mesh.element()), dim(mesh.dim), cell_labels(1), cell_label(mesh.n_cells(), 0), face_labels(1) {
  vertices = std::move(mesh.vertices);
  connectivity = std::move(mesh.connectivity);
  mid_nodes = std::move(mesh.mid_nodes);
  node_groups = std::move(mesh.node_groups);
  mid_node_groups = std::move(mesh.mid_node_groups);
  for (const auto &entry : mid_node_groups)
    node_groups[entry.first];
  remarks = std::move(mesh.remarks);
  straighten_folding_edges();
  label_faces(mesh, orient_cells(mesh.cell_numbers));

  for (const auto &[name, cells] : mesh.regions) {
    std::map<unsigned, unsigned> with_name;
    for (const unsigned cell : cells) {
      const auto [entry, is_new] = with_name.emplace(cell_label[cell], cell_labels.size());
      if (is_new) {
        cell_labels.push_back(cell_labels[cell_label[cell]]);
        find_or_append(cell_labels.back(), name);
      }
      cell_label[cell] = entry->second;
    }
  }

  std::vector<Box> boxes;
  boxes.reserve(n_cells());
  for (unsigned cell = 0; cell < n_cells(); ++cell)
    boxes.push_back(bounding_box(map(cell)));
  cell_tree = std::make_shared<BoxTree>(boxes);
  boxes.assign(surface.size(), Box());
  for (unsigned f = 0; f < surface.size(); ++f)
    for (const unsigned vertex : face_vertices(surface[f])) {
      boxes[f].extend(vertices[vertex]);
      bounds.extend(vertices[vertex]);
    }
  surface_tree = std::make_shared<BoxTree>(boxes);
  for (const Face &face : surface)
    surface_normals.push_back(polygon(face).normal);
  for (const auto &[name, own] : mesh.gaps) {
    std::vector<Vec> points;
    std::transform(own.begin(), own.end(), std::back_inserter(points), [](const auto &entry) { return entry.first; });
    gaps[name] = {own, std::make_shared<BoxTree>(BoxTree::of_points(points))};
  }
}

bool Body::has_gaps(unsigned label) const {
  const std::vector<std::string> &names = face_labels[label].names;
  return std::any_of(names.begin(), names.end(), [&](const std::string &name) { return gaps.count(name) != 0; });
}

double Body::gap(unsigned label, const Vec &x) const {
  for (const std::string &name : face_labels[label].names)
    if (const auto own = gaps.find(name); own != gaps.end())
      return own->second.first[own->second.second->nearest(x)].second;
  return 0;
}

void Body::straighten_folding_edges() {
  std::map<unsigned, unsigned> n_steps;
  std::vector<bool> has_moved(vertices.size(), !mid_nodes.empty());
  while (contains(has_moved, true)) {
    const std::vector<bool> is_suspect = std::exchange(has_moved, std::vector(vertices.size(), false));
    for (unsigned cell = 0; cell < n_cells(); ++cell) {
      const unsigned *corner = cell_vertices(cell);
      if (std::none_of(corner, corner + element.n_vertices, [&](unsigned vertex) { return is_suspect[vertex]; }))
        continue;
      const CellMap curved = map(cell);
      if (curved.element->degree == 1 ||
          (n_steps.count(cell) == 0 ? keeps_its_sign(curved) : jacobian_share(curved) > least_jacobian_share))
        continue;
      const bool is_last = ++n_steps[cell] >= straightening_steps;
      for (const auto &[a, b] : element.edges)
        if (const auto mid = mid_nodes.find({std::min(corner[a], corner[b]), std::max(corner[a], corner[b])});
            mid != mid_nodes.end()) {
          mid->second += (1 - straightening_step) * (0.5 * (vertices[corner[a]] + vertices[corner[b]]) - mid->second);
          has_moved[corner[a]] = true;
          if (is_last)
            mid_nodes.erase(mid);
        }
    }
  }
  if (!n_steps.empty())
    remarks.push_back(fmt::format("curved edges fold {} cell{}, the first around {}, and are made straighter there",
                                  n_steps.size(), n_steps.size() == 1 ? "" : "s",
                                  to_text(map(n_steps.begin()->first).centre(), dim)));
}

std::vector<bool> Body::orient_cells(const std::vector<long> &cell_numbers) {
  std::vector<bool> is_turned(n_cells(), false);
  for (unsigned cell = 0; cell < n_cells(); ++cell) {
    const CellMap cell_map = map(cell);
    const double negligible = 1e-11 * std::pow(cell_map.size(), dim);
    double lowest = infinity, highest = -infinity;
    for (unsigned v = 0; v < (cell_map.affine ? 1 : element.n_vertices); ++v) {
      Mat jacobian;
      cell_map(0.98 * element.nodes[v] + 0.02 * element.centre, jacobian);
      lowest = std::min(lowest, determinant(jacobian));
      highest = std::max(highest, determinant(jacobian));
    }
    unsigned *corner = &connectivity[std::size_t{cell} * element.n_vertices];
    if (highest < -negligible) {
      is_turned[cell] = true;
      std::swap(corner[1], corner[2]);
      if (element.n_vertices == 8)
        std::swap(corner[5], corner[6]);
    } else if (!(lowest > negligible) || has_repeats(corner, element.n_vertices))
      throw InputError(
          fmt::format("element {}, around {}, is degenerate: it is flat, folded or not convex. Remesh there.",
                      number_in_file(cell_numbers, cell), to_text(cell_map.centre(), dim)));
  }
  return is_turned;
}

void Body::label_faces(const CoarseMesh &mesh, const std::vector<bool> &is_turned) {
  const unsigned n_faces = element.faces.size();
  const auto for_each_face = [&](const auto &visit) {
    std::vector<unsigned> corners(element.faces[0].size());
    for (unsigned cell = 0; cell < n_cells(); ++cell)
      for (unsigned f = 0; f < n_faces; ++f) {
        for (unsigned v = 0; v < corners.size(); ++v)
          corners[v] = cell_vertices(cell)[element.faces[f][v]];
        visit(corners, cell * n_faces + f, *std::min_element(corners.begin(), corners.end()));
      }
  };
  // A counting sort by the lowest vertex leaves only short runs to be sorted.
  std::vector<std::size_t> start(vertices.size() + 2, 0);
  for_each_face([&](const auto &, unsigned, std::size_t lowest) { ++start[lowest + 2]; });
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<std::pair<FaceKey, unsigned>> faces(start.back());
  for_each_face([&](const auto &corners, unsigned face, std::size_t lowest) {
    faces[start[lowest + 1]++] = {face_key(corners), face};
  });
  for (std::size_t v = 0; v < vertices.size(); ++v)
    std::sort(faces.data() + start[v], faces.data() + start[v + 1]);
  face_label.assign(faces.size(), 0);
  face_labels.push_back({true, {}});
  DisjointSets pieces(n_cells());
  for (unsigned i = 0; i < faces.size(); ++i) {
    const FaceKey &key = faces[i].first;
    if (i >= 2 && faces[i - 2].first == key)
      throw InputError(
          fmt::format("three cells share a face at {}. Remove the duplicate cells.", to_text(vertices[key[0]], dim)));
    if (i >= 1 && faces[i - 1].first == key) {
      const Face a{faces[i - 1].second / n_faces, faces[i - 1].second % n_faces},
          b{faces[i].second / n_faces, faces[i].second % n_faces};
      pieces.join(a.cell, b.cell);
      // A cell that is inside out looks like one that is only numbered the other way round, until it meets the next.
      if (is_turned[a.cell] != is_turned[b.cell] && middle(a).normal * middle(b).normal > 0)
        throw InputError(fmt::format("elements {} and {} overlap at {}: the mesh is tangled. Remesh there.",
                                     number_in_file(mesh.cell_numbers, a.cell),
                                     number_in_file(mesh.cell_numbers, b.cell), to_text(vertices[key[0]], dim)));
    }
    if ((i == 0 || faces[i - 1].first != key) && (i + 1 == faces.size() || faces[i + 1].first != key)) {
      face_label[faces[i].second] = 1;
      surface.push_back({faces[i].second / n_faces, faces[i].second % n_faces});
    }
  }
  piece = pieces.labels();

  for (const auto &[name, members] : mesh.boundaries)
    for (const auto &member : members) {
      const FaceKey key = face_key(member);
      auto face = std::lower_bound(faces.begin(), faces.end(), std::pair(key, 0U));
      if (face == faces.end() || face->first != key)
        throw InputError(fmt::format("the boundary '{}' has a face at {} that belongs to no cell. Mesh the boundary "
                                     "together with the body.",
                                     name, to_text(vertices[key[0]], dim)));
      for (; face != faces.end() && face->first == key; ++face)
        add_name(face->second, name);
    }
}

void Body::add_name(unsigned face, const std::string &name) {
  FaceLabel label = face_labels[face_label[face]];
  find_or_append(label.names, name);
  face_label[face] = find_or_append(face_labels, label);
  if (face_labels.size() > std::numeric_limits<std::uint16_t>::max())
    throw InputError("its groups of faces overlap in more than 65535 ways. Export only those that are needed.");
}

void Body::name_faces(const std::string &name, const std::vector<unsigned> &faces) {
  for (const unsigned f : faces)
    add_name(surface[f].cell * element.faces.size() + surface[f].face, name);
}

Plane Body::middle(const Face &face) const {
  std::vector<Vec> corners;
  for (const unsigned v : element.faces[face.face])
    corners.push_back(element.nodes[v]);
  Mat jacobian;
  const Vec x = map(face.cell)(mean(corners), jacobian);
  return {x, unit(element.face_normal(face.face) * invert(jacobian))};
}

CellMap Body::map(unsigned cell) const {
  const unsigned *corner = cell_vertices(cell);
  std::array<Vec, 8> points;
  for (unsigned v = 0; v < element.n_vertices; ++v)
    points[v] = vertices[corner[v]];
  std::vector<Vec> bulges;
  for (unsigned e = 0; !mid_nodes.empty() && e < element.edges.size(); ++e) {
    const auto [a, b] = element.edges[e];
    if (const auto mid = mid_nodes.find({std::min(corner[a], corner[b]), std::max(corner[a], corner[b])});
        mid != mid_nodes.end()) {
      bulges.resize(element.edges.size());
      bulges[e] = mid->second - 0.5 * (points[a] + points[b]);
    }
  }
  if (bulges.empty())
    return {element, points.data()};
  return {element.quadratic(), quadratic_geometry(element, points.data(), bulges).data()};
}

Vec Body::mean_of_vertices(unsigned cell) const {
  Vec sum;
  for (unsigned v = 0; v < element.n_vertices; ++v)
    sum += vertices[cell_vertices(cell)[v]] / element.n_vertices;
  return sum;
}

std::vector<unsigned> Body::face_vertices(const Face &face) const {
  std::vector<unsigned> corners = element.faces[face.face];
  for (unsigned &corner : corners)
    corner = cell_vertices(face.cell)[corner];
  return corners;
}

Polytope::Face Body::polygon(const Face &face) const {
  Polygon p;
  p.reserve(4);
  for (const unsigned v : element.faces[face.face])
    p.push_back(vertices[cell_vertices(face.cell)[v]]);
  Vec inward;
  const Vec middle = mean(p);
  for (unsigned v = 0; v < element.n_vertices; ++v)
    inward += vertices[cell_vertices(face.cell)[v]] - middle;
  const Vec normal = unit(dim == 2 ? cross(p[1] - p[0], axis(2)) : cross(p[2] - p[0], p.back() - p[1]));
  return {std::move(p), normal * inward < 0 ? normal : -normal, face.face};
}

std::vector<std::string> Body::boundary_names() const {
  std::vector<std::string> names;
  for (const FaceLabel &label : face_labels)
    names.insert(names.end(), label.names.begin(), label.names.end());
  sort_unique(names);
  return names;
}

std::vector<std::string> Body::region_names() const {
  std::vector<std::string> names;
  for (const auto &label : cell_labels)
    names.insert(names.end(), label.begin(), label.end());
  sort_unique(names);
  return names;
}

std::vector<bool> Body::labels_of(const std::vector<std::string> &boundaries) const {
  std::vector<bool> selected;
  for (const FaceLabel &label : face_labels)
    selected.push_back(std::find_first_of(label.names.begin(), label.names.end(), boundaries.begin(),
                                          boundaries.end()) != label.names.end());
  return selected;
}

std::optional<Body::Place> Body::locate(const Vec &x) const {
  for (const unsigned cell : cell_tree->around(x, 0))
    if (const Vec xi = map(cell).inverse(x); element.outside(xi) < 1e-9)
      return Place{cell, xi};
  return {};
}

double Body::cell_size(const Vec &x, const Vec &direction) const {
  double largest = 0;
  for (const unsigned cell : cell_tree->around(x, 0))
    if (const CellMap cell_map = map(cell); element.outside(cell_map.inverse(x)) < 1e-6)
      largest = std::max(largest, cell_map.size(direction));
  return largest > 0 ? largest : map(cell_tree->nearest(x)).size(direction);
}

Plane Body::nearest_surface(const Vec &x) const {
  const Polytope::Face first = polygon(surface[surface_tree->nearest(x)]);
  Plane best{closest_point(first.vertices, x), first.normal};
  for (const unsigned f : surface_tree->around(x, (best.point - x).norm())) {
    const Polytope::Face face = polygon(surface[f]);
    if (const Vec point = closest_point(face.vertices, x); (point - x).norm() < (best.point - x).norm())
      best = {point, face.normal};
  }
  return best;
}

const Lagrange &CoarseMesh::element() const { return Lagrange::get(dim, simplex, 1); }

const unsigned *Body::cell_vertices(unsigned cell) const {
  return &connectivity[std::size_t{cell} * element.n_vertices];
}

unsigned Body::label(const Face &face) const { return face_label[face.cell * element.faces.size() + face.face]; }

std::vector<unsigned> Body::surface_around(const Vec &x, double reach) const { return surface_tree->around(x, reach); }

bool Body::has_group(const std::string &name) const {
  return node_groups.count(name) != 0 || contains(boundary_names(), name);
}

} // namespace fissura
