#include "output/report/sketch.h"

#include "output/drawing.h"

namespace fissura {
namespace {

/// More would make the report slow to open; a finer mesh is shown by its outline and its faces near the cracks.
constexpr double most_faces = 25000;
/// The colour bar ends at the stress that this share of the faces' corners stay under, or at twice their median.
constexpr double coloured_share = 0.96;
/// Stresses are taken this share of the way from a corner to the middle of its face, off a singular front.
constexpr double inward = 0.05;

using Patches = std::vector<Sketch::Patch>;

long side_number(const Sides &sides) {
  unsigned long number = 0;
  for (const int side : sides)
    number = 3 * number + (side > 0 ? 1 : 2);
  return static_cast<long>(number >> 1U ^ number << 40U) & std::numeric_limits<long>::max();
}

/// The corners of a face's quarters, or its own.
std::vector<Polygon> quartered(const Polygon &p, bool is_wanted) {
  if (!is_wanted)
    return {p};
  const auto middle = [&](std::size_t i) { return (p[i % p.size()] + p[(i + 1) % p.size()]) / 2; };
  std::vector<Polygon> parts;
  for (std::size_t i = 0; i < p.size(); ++i) {
    parts.push_back({middle(i + p.size() - 1), p[i], middle(i)});
    if (p.size() > 3)
      parts.back().push_back(mean(p));
  }
  if (p.size() == 3)
    parts.push_back({middle(0), middle(1), middle(2)});
  return parts;
}

class SkinPainter {
public:
  explicit SkinPainter(const SolvedState &solution)
      : solution(solution), space(solution.space()), mesh(space.mesh), basis(space) {
    double n_faces = 0;
    for (const Mesh::Cell &cell : mesh.cells)
      n_faces += mesh.dim == 2 ? 1
                               : static_cast<double>(std::count_if(cell.face_label.begin(), cell.face_label.end(),
                                                                   [&](unsigned label) { return is_outer(label); }));
    n_faces = mesh.communicator.sum(n_faces);
    quarters = mesh.element.degree == 2 && 4 * n_faces < most_faces;
    shown_radius = n_faces < most_faces ? infinity : mesh.body.bounds.diagonal() / 6 * std::sqrt(most_faces / n_faces);
  }

  void add_cell(unsigned cell) {
    const Mesh::Cell &own = mesh.cells[cell];
    const bool is_on_surface =
        std::any_of(own.face_label.begin(), own.face_label.end(), [&](unsigned label) { return is_outer(label); });
    const bool is_filled =
        (mesh.dim == 2 || is_on_surface) && skin.size() < 2 * most_faces / mesh.communicator.size + 1000 &&
        (shown_radius == infinity ||
         std::any_of(space.cracks.fronts.begin(), space.cracks.fronts.end(),
                     [&](const Front &front) { return front.distance(mesh.nodes[own.nodes[0]]) < shown_radius; }));
    if (!is_filled && !(mesh.dim == 2 && is_on_surface))
      return;
    for (const Piece &piece : space.cut(cell).pieces) {
      basis.reinit(cell, piece.sides);
      std::vector<Polygon> faces, sides;
      if (piece.parts.empty() && (basis.fronts.empty() || space.touching_fronts(cell).empty()))
        whole_faces(faces, sides);
      else
        cut_faces(piece, faces, sides);
      for (const Polygon &side : sides) {
        Sketch::Patch &edge = outline.emplace_back(Sketch::Patch{{}, {}, 0});
        basis.set_points(side);
        for (unsigned q = 0; q < 2; ++q) {
          basis.select(q);
          edge.corners.push_back(basis.x);
          edge.displacements.push_back(solution.displacement(basis));
        }
      }
      if (is_filled)
        add_faces(faces);
    }
  }

  std::vector<Sketch::Face> skin;
  /// In 2D.
  Patches outline;
  double shown_radius;

private:
  bool is_outer(unsigned label) const { return mesh.body.face_labels[label].exterior; }
  bool is_outer_face(unsigned face) const {
    return face != invalid && is_outer(mesh.cells[basis.cell].face_label[face]);
  }

  /// Both give polygons in the reference cell: what is coloured, and in 2D the sides on the outline.
  void whole_faces(std::vector<Polygon> &faces, std::vector<Polygon> &sides) const {
    const std::vector<Vec> &nodes = mesh.element.nodes;
    if (mesh.dim == 2)
      faces = quartered(mesh.element.simplex ? Polygon{nodes[0], nodes[1], nodes[2]}
                                             : Polygon{nodes[0], nodes[1], nodes[3], nodes[2]},
                        quarters);
    for (unsigned face = 0; face < mesh.element.faces.size(); ++face) {
      if (!is_outer_face(face))
        continue;
      Polygon corners;
      for (const unsigned v : mesh.element.faces[face])
        corners.push_back(nodes[v]);
      if (mesh.dim == 2)
        sides.insert(sides.end(), {{corners[0], mean(corners)}, {mean(corners), corners[1]}});
      else
        for (const Polygon &part : quartered(corners, quarters))
          faces.push_back(part);
    }
  }

  void cut_faces(const Piece &piece, std::vector<Polygon> &faces, std::vector<Polygon> &sides) const {
    const auto in_reference = [&](Polygon corners) {
      for (Vec &corner : corners)
        corner = reference_point(basis, corner);
      return corners;
    };
    for (const Polytope &part : slice_at_fronts(basis, on_sub_grid(basis.map, piece, 0, space.tolerance))) {
      for (const Polytope::Face &face : part.faces)
        if (is_outer_face(face.cell_face))
          (mesh.dim == 2 ? sides : faces).push_back(in_reference(face.vertices));
      if (mesh.dim == 3)
        continue;
      Polygon corners = part.vertices();
      const Vec middle = mean(corners);
      std::sort(corners.begin(), corners.end(), [&](const Vec &a, const Vec &b) {
        return std::atan2(a[1] - middle[1], a[0] - middle[0]) < std::atan2(b[1] - middle[1], b[0] - middle[0]);
      });
      faces.push_back(in_reference(corners));
    }
  }

  void add_faces(const std::vector<Polygon> &faces) {
    const bool is_smooth = basis.fronts.empty() && !basis.map.affine == basis.map.curved();
    std::vector<Vec> points;
    for (const Polygon &face : faces)
      for (const Vec &corner : face) {
        points.push_back(corner);
        if (!is_smooth)
          points.push_back(corner + inward * (mean(face) - corner));
      }
    basis.set_points(points);
    unsigned next = 0;
    for (const Polygon &face : faces) {
      Sketch::Face &added = skin.emplace_back(Sketch::Face{{}, {}, {}, side_number(basis.sides)});
      for (std::size_t i = 0; i < face.size(); ++i) {
        basis.select(next++);
        added.corners.push_back(basis.x);
        added.displacements.push_back(solution.displacement(basis));
        if (!is_smooth)
          basis.select(next++);
        const double stress = von_mises(solution.state(basis).stress);
        added.stresses.push_back(std::isfinite(stress) ? stress : 0);
      }
    }
  }

  const SolvedState &solution;
  const Space &space;
  const Mesh &mesh;
  Basis basis;
  bool quarters;
};

/// Cells are drawn within so many times the extent of the cracks, as long as they are not too many.
constexpr double drawn_reach = 1.5;

void add_cells(const Space &space, Sketch &sketch) {
  const Mesh &mesh = space.mesh;
  Box cracks;
  for (const Sketch::Patch &patch : mesh.dim == 2 ? sketch.edges : sketch.patches)
    for (const Vec &corner : patch.value != 0 ? patch.corners : Polygon())
      cracks.extend(corner);
  for (const Polygon &front : sketch.fronts)
    for (const Vec &point : front)
      cracks.extend(point);
  std::multimap<double, Polygon> by_distance;
  for (unsigned cell = 0; cell < mesh.cells.size() && !sketch.fronts.empty(); ++cell) {
    const CellMap map = mesh.map(cell);
    if (!cracks.contains(map.centre(), drawn_reach * cracks.diagonal() + map.radius()))
      continue;
    for (unsigned face = 0; face < mesh.element.faces.size(); ++face) {
      if (mesh.dim == 3 && !mesh.body.face_labels[mesh.cells[cell].face_label[face]].exterior)
        continue;
      const std::vector<unsigned> &corners = mesh.element.faces[face];
      Polygon line{map.points[corners[0]]};
      for (std::size_t i = 0; i < (mesh.dim == 2 ? 1 : corners.size()); ++i) {
        const unsigned next = corners[(i + 1) % corners.size()];
        if (map.curved())
          line.push_back(map((mesh.element.nodes[corners[i]] + mesh.element.nodes[next]) / 2));
        line.push_back(map.points[next]);
      }
      by_distance.emplace((map.centre() - sketch.fronts[0][0]).norm(), line);
    }
  }
  for (const auto &[distance, line] : by_distance)
    if (static_cast<double>(sketch.cells.size()) * mesh.communicator.size < most_faces)
      sketch.cells.push_back(line);
  sketch.cells = mesh.communicator.gather(std::move(sketch.cells));
}

void add_fronts(const CrackSet &cracks, Sketch &sketch) {
  for (const Front &front : cracks.fronts) {
    std::vector<Vec> &line = sketch.fronts.emplace_back();
    for (unsigned i = 0; i < front.room.values.size(); ++i)
      line.push_back(front.at(front.room.station(i)).point);
  }
}

} // namespace

double Sketch::stress_scale() const {
  std::vector<double> values;
  for (const Face &face : skin)
    values.insert(values.end(), face.stresses.begin(), face.stresses.end());
  if (values.empty())
    return 0;
  std::sort(values.begin(), values.end());
  const double high = values[static_cast<std::size_t>(coloured_share * static_cast<double>(values.size() - 1))];
  return std::max(high, 2 * values[values.size() / 2]);
}

void transfer(Archive &archive, Sketch::Face &face) {
  archive(face.corners, face.displacements, face.stresses, face.side);
}

void transfer(Archive &archive, Sketch &sketch) {
  archive(sketch.patches, sketch.edges, sketch.skin, sketch.fronts, sketch.step, sketch.state, sketch.is_partial);
}

Sketch make_sketch(const Space &space) {
  Patches lips;
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (const Facet &facet : space.cut(cell).lips)
      if (!facet.ahead)
        lips.push_back({facet.polygon, std::vector(facet.polygon.size(), Vec()), std::numeric_limits<double>::min()});
  Sketch sketch;
  (space.mesh.dim == 2 ? sketch.edges : sketch.patches) = space.mesh.communicator.gather(std::move(lips));
  add_fronts(space.cracks, sketch);
  add_cells(space, sketch);
  return sketch;
}

Sketch make_sketch(const SolvedState &solution) {
  const Space &space = solution.space();
  const Mesh &mesh = space.mesh;
  SkinPainter painter(solution);
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    painter.add_cell(cell);
  Patches lips = std::move(painter.outline);
  for_each_lip(space, [&](const Lip &lip) {
    if (!solution.is_cracked(lip.facet))
      return;
    std::vector<Vec> points = lip.facet.polygon, upper, lower;
    points.push_back(mean(points));
    lip.for_each(reference_points(lip.plus, points), [&](const CellPoint &) {
      upper.push_back(solution.displacement(lip.plus));
      lower.push_back(solution.displacement(lip.minus));
    });
    const double jump = (upper.back() - lower.back()) * lip.facet.normal;
    const double opening = jump != 0 ? jump : std::numeric_limits<double>::min();
    lips.push_back({lip.facet.polygon, {upper.begin(), upper.end() - 1}, opening});
    if (mesh.dim == 2)
      lips.push_back({lip.facet.polygon, {lower.begin(), lower.end() - 1}, opening});
  });
  Sketch sketch;
  (mesh.dim == 2 ? sketch.edges : sketch.patches) = mesh.communicator.gather(std::move(lips));
  sketch.skin = mesh.communicator.gather(std::move(painter.skin));
  sketch.is_partial = painter.shown_radius < infinity;
  add_fronts(solution.cracks(), sketch);
  add_cells(space, sketch);
  return sketch;
}

} // namespace fissura
