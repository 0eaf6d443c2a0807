#include "output/report/views.h"

#include "base/sets.h"

namespace fissura {
namespace {

/// More would make a page slow to turn.
constexpr std::size_t most_faces = 20000;
/// A curved edge is drawn in so many stretches, on a mesh that is small enough.
constexpr unsigned curved_stretches = 3;
constexpr std::size_t most_arrows = 14;
/// Shares of the part's diagonal.
constexpr double arrow_length = 0.09, mark_length = 0.018;

/// A face in strips and bits that follow its curve: polygons, or in 2D one line.
std::vector<Polygon> face_bits(const Body &body, const Body::Face &face) {
  const CellMap map = body.map(face.cell);
  const unsigned n =
      map.curved() && body.surface.size() * curved_stretches * curved_stretches < most_faces ? curved_stretches : 1;
  Polygon corners;
  for (const unsigned v : body.element.faces[face.face])
    corners.push_back(body.element.nodes[v]);
  const auto at = [&](unsigned i, unsigned j) {
    return map(corners[0] + 1. * i / n * (corners[1] - corners[0]) + 1. * j / n * (corners.back() - corners[0]));
  };
  std::vector<Polygon> bits(body.dim == 2 ? 1 : 0);
  for (unsigned i = 0; body.dim == 2 && i <= n; ++i)
    bits[0].push_back(at(i, 0));
  for (unsigned i = 0; body.dim == 3 && i < n; ++i)
    for (unsigned j = 0; j < (body.element.simplex ? n - i : n); ++j)
      bits.push_back(body.element.simplex && i + j + 1 == n
                         ? Polygon{at(i, j), at(i + 1, j), at(i, j + 1)}
                         : Polygon{at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
  return bits;
}

/// An edge that follows its curve.
Polygon edge_line(const Body &body, const std::array<unsigned, 2> &ends) {
  const Vec &p = body.vertices[ends[0]], &q = body.vertices[ends[1]];
  const auto middle = body.mid_nodes.find(ends);
  const Vec bulge = middle != body.mid_nodes.end() ? middle->second - (p + q) / 2 : Vec();
  Polygon line;
  for (const double t :
       bulge.norm() > 1e-3 * (q - p).norm() ? std::vector{0., 0.25, 0.5, 0.75, 1.} : std::vector{0., 1.})
    line.push_back(p + t * (q - p) + 4 * t * (1 - t) * bulge);
  return line;
}

/// The numbers of the items nearest to a point, at most so many.
std::vector<unsigned> nearest_items(std::size_t n, const std::function<double(unsigned)> &distance) {
  std::vector<unsigned> items = indices(n);
  if (n <= most_faces)
    return items;
  std::vector<double> distances;
  for (const unsigned i : items)
    distances.push_back(distance(i));
  std::nth_element(items.begin(), items.begin() + most_faces, items.end(),
                   [&](unsigned a, unsigned b) { return distances[a] < distances[b]; });
  items.resize(most_faces);
  return items;
}

/// Some of the places, each as far as it can be from those before.
std::vector<Plane> spread_over(const std::vector<Plane> &places) {
  std::vector<Plane> chosen;
  std::vector<double> gaps(places.size(), infinity);
  while (chosen.size() < std::min(most_arrows, places.size())) {
    const Plane &next = chosen.emplace_back(places[std::max_element(gaps.begin(), gaps.end()) - gaps.begin()]);
    for (std::size_t i = 0; i < places.size(); ++i)
      gaps[i] = std::min(gaps[i], (places[i].point - next.point).norm());
  }
  return chosen;
}

void add_arrow(const Vec &from, const Vec &to, unsigned dim, Shape &shape) {
  const Vec way = to - from, side = dim == 2 ? cross(axis(2), way) : way.norm() * perpendicular(unit(way));
  shape.add({from, to});
  for (const Vec &across : dim == 2 ? std::vector{side} : std::vector{side, cross(unit(way), side)})
    shape.add({to - 0.25 * way + 0.09 * across, to, to - 0.25 * way - 0.09 * across});
}

class Painter {
public:
  Painter(const Problem &problem, Gallery &gallery, Picture &picture)
      : body(*problem.body), gallery(gallery), picture(picture) {}

  void add(const Problem::Load &load, const std::string &colour) {
    const std::vector<Plane> places = paint_faces(load.traction ? load.boundaries : std::vector<std::string>(), colour);
    if (places.empty())
      return;
    double largest = 0;
    for (const Plane &place : places)
      largest = std::max(largest, traction(load, place).norm());
    std::vector<Plane> loaded;
    std::copy_if(places.begin(), places.end(), std::back_inserter(loaded),
                 [&](const Plane &place) { return traction(load, place).norm() > 0.1 * largest; });
    // Arrows in a hole must not cross it.
    Box extent;
    for (const Plane &place : places)
      extent.extend(place.point);
    const double length = std::clamp(0.3 * extent.diagonal(), 0.25 * arrow_length * body.bounds.diagonal(),
                                     arrow_length * body.bounds.diagonal());
    Shape arrows{Shape::lines, colour, 1.5};
    for (const Plane &place : spread_over(loaded)) {
      const Vec way = length / largest * traction(load, place);
      const Vec from = way * place.normal < 0 ? place.point - way : place.point;
      add_arrow(from, from + way, body.dim, arrows);
    }
    keep(arrows);
    picture.legend.push_back({colour, load.origin->title()});
  }

  void add(const Problem::Support &support, const std::string &colour) {
    std::vector<Plane> places = paint_faces(support.boundaries, colour);
    for (const std::string &name : support.boundaries)
      if (const auto group = body.node_groups.find(name); group != body.node_groups.end())
        for (const std::vector<unsigned> &item : group->second)
          places.push_back({body.vertices[item[0]], Vec()});
    if (support.point)
      places.push_back({*support.point, Vec()});
    if (places.empty())
      return;
    // A pin along each direction that is held.
    Shape pins{Shape::lines, colour, 2}, heads{Shape::dots, colour, 5};
    for (const auto &[point, normal] : spread_over(places)) {
      std::vector<Vec> directions(support.is_normal ? 1 : 0, normal);
      for (const unsigned d : support.is_normal ? std::vector<unsigned>() : support.components)
        directions.push_back((normal[d] > 0.1 ? 1 : -1) * axis(d));
      for (const Vec &direction : directions) {
        pins.add({point, point + mark_length * body.bounds.diagonal() * direction});
        heads.add({pins.points.back()});
      }
    }
    keep(pins);
    keep(heads);
    picture.legend.push_back({colour, support.origin->title()});
  }

private:
  /// A formula need not have a value at the middle of a face.
  static Vec traction(const Problem::Load &load, const Plane &place) {
    try {
      return load.traction(place.point, place.normal);
    } catch (const InputError &) {
      return {};
    }
  }

  /// Returns their middles.
  std::vector<Plane> paint_faces(const std::vector<std::string> &boundaries, const std::string &colour) {
    const std::vector<bool> labels = body.labels_of(boundaries);
    Shape faces{body.dim == 2 ? Shape::lines : Shape::triangles, colour, 3, true};
    std::vector<Plane> middles;
    for (const Body::Face &face : body.surface)
      if (labels[body.label(face)]) {
        middles.push_back(body.middle(face));
        for (const Polygon &bit : middles.size() <= most_faces / 2 ? face_bits(body, face) : std::vector<Polygon>())
          faces.add(bit);
      }
    keep(faces);
    return middles;
  }

  void keep(const Shape &shape) {
    if (!shape.items.empty())
      picture.shapes.push_back(gallery.add(shape));
    picture.framed.insert(picture.framed.end(), shape.points.begin(), shape.points.end());
  }

  const Body &body;
  Gallery &gallery;
  Picture &picture;
};

} // namespace

Shape body_surface(const Body &body, const Vec &focus) {
  Shape shape{Shape::triangles, body.dim == 2 ? "#e9edf2" : "#5a6b80", 1, body.dim == 3};
  const auto distance = [&](unsigned cell) { return (body.vertices[body.cell_vertices(cell)[0]] - focus).norm(); };
  if (body.dim == 3)
    for (const unsigned f :
         nearest_items(body.surface.size(), [&](unsigned i) { return distance(body.surface[i].cell); }))
      for (const Polygon &bit : face_bits(body, body.surface[f]))
        shape.add(bit);
  for (unsigned cell = 0; body.dim == 2 && body.n_cells() <= most_faces && cell < body.n_cells(); ++cell) {
    const CellMap map = body.map(cell);
    for (const std::vector<Vec> &child : body.element.subdivide(map.curved() ? 1 : 0))
      shape.add(child.size() == 3 ? Polygon{map(child[0]), map(child[1]), map(child[2])}
                                  : Polygon{map(child[0]), map(child[1]), map(child[3]), map(child[2])});
  }
  return shape;
}

Shape body_edges(const Body &body) {
  Shape shape{Shape::lines};
  // Curved faces are compared at their middles, so a coarse hole must not pass for a polygon.
  const double sharp = std::cos(body.mid_nodes.empty() ? pi / 6 : 5 * pi / 18);
  std::map<std::array<unsigned, 2>, Vec> normals;
  for (const Body::Face &face : body.surface) {
    if (body.dim == 2) {
      shape.add(face_bits(body, face)[0]);
      continue;
    }
    const std::vector<unsigned> corners = body.face_vertices(face);
    const Vec normal = body.polygon(face).normal;
    for (unsigned i = 0; i < corners.size(); ++i) {
      const auto [a, b] = std::minmax(corners[i], corners[(i + 1) % corners.size()]);
      const auto [entry, is_new] = normals.emplace(std::array{a, b}, normal);
      if (is_new)
        continue;
      if (entry->second * normal < sharp)
        shape.add(edge_line(body, {a, b}));
      normals.erase(entry);
    }
  }
  return shape;
}

bool add_numbered_faces(const Body &body, Gallery &gallery, Picture &picture) {
  constexpr std::size_t most_digits = 9;
  std::map<unsigned, std::vector<Body::Face>> by_number;
  for (const Body::Face &face : body.surface)
    for (const std::string &name : body.face_labels[body.label(face)].names)
      if (name.size() <= most_digits && name.find_first_not_of("0123456789") == std::string::npos)
        by_number[std::stoul(name)].push_back(face);
  if (by_number.empty())
    return false;
  Shape surface = body_surface(body, body.bounds.centre()),
        rims{body.dim == 2 ? Shape::dots : Shape::lines, "#222222", body.dim == 2 ? 5. : 1.};
  std::tie(surface.colour, surface.is_glass) = std::pair("#dfe5ec", false);
  for (const auto &[number, faces] : by_number) {
    std::vector<Plane> places;
    std::map<std::array<unsigned, 2>, unsigned> uses;
    Box box;
    for (const Body::Face &face : faces) {
      box.extend(places.emplace_back(body.middle(face)).point);
      const std::vector<unsigned> corners = body.face_vertices(face);
      for (std::size_t i = 0; i < corners.size(); ++i) {
        const unsigned next = corners[body.dim == 2 ? i : (i + 1) % corners.size()];
        ++uses[{std::min(corners[i], next), std::max(corners[i], next)}];
      }
    }
    for (const auto &[ends, n] : uses)
      if (n == 1)
        rims.add(edge_line(body, ends));
    std::sort(places.begin(), places.end(), [&](const Plane &a, const Plane &b) {
      return (a.point - box.centre()).norm() < (b.point - box.centre()).norm();
    });
    Picture::Label &label = picture.labels.emplace_back(Picture::Label{number});
    for (const Plane &place : spread_over(places))
      label.places.push_back(place.point);
  }
  picture.framed = rims.points;
  picture.framed.insert(picture.framed.end(), surface.points.begin(), surface.points.end());
  picture.shapes = {gallery.add(surface), gallery.add(rims),
                    gallery.add(body.dim == 2 ? body_edges(body) : Shape{Shape::lines})};
  return true;
}

std::vector<std::array<Vec, 2>> body_section(const Body &body, const Plane &plane) {
  std::vector<std::array<Vec, 2>> segments;
  for (const Body::Face &face : body.surface)
    for (const Polygon &bit : face_bits(body, face)) {
      Polygon ends;
      for (std::size_t i = 0; i < bit.size(); ++i) {
        const Vec &p = bit[i], &q = bit[(i + 1) % bit.size()];
        // Off the plane by a hair, since cracks often lie on the mesh's edges.
        const double shift = 1e-7 * body.bounds.diagonal(), a = plane.distance(p) - shift,
                     b = plane.distance(q) - shift;
        if ((a < 0) != (b < 0))
          ends.push_back(p + a / (a - b) * (q - p));
      }
      if (ends.size() == 2)
        segments.push_back({ends[0], ends[1]});
    }
  return segments;
}

void add_loads_and_supports(const Problem &problem, Gallery &gallery, Picture &picture) {
  const std::array warm{"#d1570f", "#a8329b", "#8a6d00", "#c2185b"}, cool{"#0b63a8", "#0d8a5f", "#5b3fb5", "#00838f"};
  Painter painter(problem, gallery, picture);
  for (std::size_t l = 0; l < problem.loads.size(); ++l)
    painter.add(problem.loads[l], warm[l % warm.size()]);
  for (std::size_t s = 0; s < problem.supports.size(); ++s)
    painter.add(problem.supports[s], cool[s % cool.size()]);
}

} // namespace fissura
