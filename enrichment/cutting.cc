#include "enrichment/cutting.h"

#include "enrichment/errors.h"
#include "enrichment/sets.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A convex part of a cell, with the planes that stand in for the cracks around it.
struct Part {
  Polytope shape;
  Sides sides;
  std::vector<std::pair<unsigned, Plane>> planes;
};

class Cutter {
public:
  Cutter(const CrackSet &cracks, double cell_size, double tolerance)
      : cracks(cracks), dim(cracks.body.dim), tolerance(tolerance), cell_size(cell_size) {}

  /// Halves a part until the crack is flat enough in it, then splits it by that plane.
  void cut(Part part, unsigned crack, unsigned depth, std::vector<Part> &result) const {
    const CrackSurface &surface = *cracks.cracks[crack].surface;
    const std::vector<Vec> vertices = part.shape.vertices();
    const Vec centre = mean(vertices);
    Plane plane = surface.level(centre);
    for (unsigned i = 0; i < 4; ++i)
      if (const Plane next = surface.level(plane.point); std::abs(next.distance(plane.point)) > tolerance)
        plane = next;

    const Polygon section = part.shape.section(plane, tolerance);
    double error = 0, bias = 0;
    for (const Vec &x : section) {
      error = std::max(error, std::abs(level(surface, x)));
      bias += level(surface, x) / (3. * static_cast<double>(section.size()));
    }
    if (!section.empty())
      bias += 2 * level(surface, mean(section)) / 3;
    for (const Vec &x : vertices)
      if (const double value = level(surface, x); value * plane.distance(x) < 0)
        error = std::max(error, std::min(std::abs(value), std::abs(plane.distance(x))));

    const double flatness = allowed_error(cracks.cracks[crack], section);
    if (error > tolerance && depth < (dim == 2 ? 14U : 5U)) {
      const auto ends = diameter(vertices);
      std::vector<Plane> knives = surface.creases(centre, (ends[1] - ends[0]).norm());
      if (error > flatness) {
        const auto span = section.empty() ? ends : diameter(section);
        knives.push_back({0.5 * (span[0] + span[1]), unit(span[1] - span[0])});
      }
      for (const Plane &knife : knives)
        if (auto halves = part.shape.split(knife, tolerance); !halves[0].faces.empty() && !halves[1].faces.empty()) {
          for (Polytope &half : halves)
            cut({std::move(half), part.sides, part.planes}, crack, depth + 1, result);
          return;
        }
    }
    if (error > tolerance && error <= flatness)
      plane.point -= bias * plane.normal;
    if (!section.empty())
      part.planes.emplace_back(crack, plane);
    auto halves = part.shape.split(plane, tolerance);
    for (const int side : {-1, 1})
      if (Polytope &half = halves[side > 0 ? 1 : 0]; !half.faces.empty()) {
        part.sides[crack] = section.empty() ? cracks.side(crack, centre) : side;
        result.push_back({std::move(half), part.sides, part.planes});
      }
  }

  /// Sorts the faces of a part that lie on cracks into lips and bonds.
  void collect_facets(const Part &part, CutCell &cell) const {
    for (const Polytope::Face &face : part.shape.faces) {
      std::vector<unsigned> coincident;
      Sides across = part.sides;
      for (const auto &entry : part.planes) {
        const Plane &plane = entry.second;
        if (std::abs(plane.normal * face.normal) > 0.999 &&
            std::all_of(face.vertices.begin(), face.vertices.end(),
                        [&](const Vec &x) { return std::abs(plane.distance(x)) <= 1.01 * tolerance; })) {
          coincident.push_back(entry.first);
          across[entry.first] *= -1;
        }
      }
      if (coincident.empty())
        continue;
      std::vector<Polygon> intact{face.vertices};
      for (const unsigned c : coincident) {
        if (!cracks.exists(c, part.sides))
          continue;
        std::array<std::vector<Polygon>, 2> divided;
        for (const Polygon &polygon : intact)
          divide_at_front(polygon, *cracks.cracks[c].surface, 0, divided);
        for (unsigned ahead = 0; ahead < (cracks.cracks[c].cohesive ? 2U : 1U); ++ahead)
          for (const Polygon &polygon : divided[ahead])
            if (part.sides[c] > 0)
              cell.lips.push_back({c, polygon, -face.normal, part.sides, across, ahead == 1});
        intact = cracks.cracks[c].cohesive ? std::vector<Polygon>() : divided[1];
      }
      for (const unsigned c : coincident)
        for (const Polygon &polygon : intact)
          if (part.sides[c] > 0)
            cell.bonds.push_back({c, polygon, -face.normal, part.sides, across, true});
    }
  }

private:
  static double level(const CrackSurface &surface, const Vec &x) { return surface.level(x).distance(x); }

  bool reaches_front(const CrackSurface &surface, const Polygon &section) const {
    const auto reaches = [&](int side) {
      return std::any_of(section.begin(), section.end(),
                         [&](const Vec &x) { return side * surface.ahead(x) > -0.05 * cell_size; });
    };
    return reaches(1) && reaches(-1);
  }

  /// K follows the facets at the front. In 2D, where that is cheap, they always shorten toward it.
  double allowed_error(const Crack &crack, const Polygon &section) const {
    const CrackSurface &surface = *crack.surface;
    if (dim == 3) {
      const bool is_refined = crack.facet_refinement > 1 && reaches_front(surface, section);
      return 1.5e-2 * cell_size / (is_refined ? crack.facet_refinement : 1);
    }
    const double from_tip = section.empty() ? cell_size : std::abs(surface.ahead(mean(section)));
    return 2e-4 * cell_size * std::pow(std::clamp(from_tip / cell_size, 1e-3, 1.), 1.5);
  }

  /// Appends the parts of `polygon` behind the front to `parts[0]`, and those ahead of it to `parts[1]`.
  void divide_at_front(const Polygon &polygon, const CrackSurface &surface, unsigned depth,
                       std::array<std::vector<Polygon>, 2> &parts) const {
    std::vector<double> values;
    double average = 0, nearest = infinity;
    for (const Vec &x : polygon) {
      const double value = surface.ahead(x);
      values.push_back(std::abs(value) <= tolerance ? 0 : value);
      average += value / static_cast<double>(polygon.size());
      nearest = std::min(nearest, std::abs(value));
    }
    const auto ends = diameter(polygon);
    const Vec span = ends[1] - ends[0];
    if (nearest < span.norm() && depth < (dim == 2 ? 12U : 4U) &&
        std::abs(surface.ahead(mean(polygon)) - average) > (dim == 2 ? 1e-5 : 4e-3) * cell_size) {
      std::array<std::vector<Polygon>, 2> finer;
      for (const int side : {-1, 1})
        divide_at_front(clip(polygon, Plane{ends[0] + span / 2, side * unit(span)}), surface, depth + 1, finer);
      for (unsigned i = 0; i < 2; ++i)
        if (finer[1 - i].empty())
          parts[i].push_back(polygon);
        else
          parts[i].insert(parts[i].end(), finer[i].begin(), finer[i].end());
      return;
    }
    if (*std::max_element(values.begin(), values.end()) <= 0)
      return parts[0].push_back(polygon);
    for (auto &part : parts) {
      if (*std::min_element(values.begin(), values.end()) < 0)
        part.push_back(clip(polygon, values));
      for (double &value : values)
        value = -value;
    }
  }

  const CrackSet &cracks;
  unsigned dim;
  double tolerance, cell_size;
};

} // namespace

CutCell cut_cell(const CellMap &map, const CrackSet &cracks, double tolerance) {
  const Vec centre = map.centre();
  const double radius = map.radius();
  Sides sides;
  std::vector<unsigned> near;
  for (unsigned c = 0; c < cracks.cracks.size(); ++c) {
    const Crack &crack = cracks.cracks[c];
    const double level = crack.surface->level(centre).distance(centre);
    if (!std::isfinite(level))
      throw InputError(
          fmt::format("{}: Crack {}: the level set has no finite value at {}. Define it on the whole body.",
                      crack.origin, crack.name, to_text(centre, map.element->dim)));
    sides.push_back(level >= 0 ? 1 : -1);
    if (!crack.meshed() && std::abs(level) < 2 * radius)
      near.push_back(c);
  }
  if (near.empty())
    return {{{sides}}};

  const Cutter cutter(cracks, map.size(), tolerance);
  std::vector<Part> parts;
  for (Polytope &polytope : cell_polytopes(map))
    parts.push_back({std::move(polytope), sides});
  for (const unsigned c : near) {
    std::vector<Part> finer;
    for (Part &part : parts)
      cutter.cut(std::move(part), c, 0, finer);
    parts = std::move(finer);
  }

  CutCell cell;
  std::vector<Sides> signatures;
  for (Part &part : parts) {
    cutter.collect_facets(part, cell);
    const unsigned piece = find_or_append(signatures, part.sides);
    cell.pieces.resize(signatures.size(), {part.sides});
    cell.pieces[piece].parts.push_back(std::move(part.shape));
  }
  if (cell.pieces.size() == 1)
    cell.pieces[0].parts.clear();
  return cell;
}

std::vector<Polytope> on_sub_grid(const CellMap &map, const Piece &piece, unsigned levels, double tolerance) {
  if (levels == 0)
    return piece.parts.empty() ? cell_polytopes(map) : piece.parts;
  std::vector<Polytope> parts;
  for (const auto &vertices : map.element->subdivide(levels)) {
    const Polytope sub_cell = cell_polytope(map, vertices);
    if (piece.parts.empty())
      parts.push_back(sub_cell);
    for (Polytope part : piece.parts) {
      for (const Polytope::Face &face : sub_cell.faces)
        if (face.cell_face == invalid && !part.faces.empty())
          part = part.split({face.vertices[0], face.normal}, tolerance)[0];
      if (!part.faces.empty())
        parts.push_back(part);
    }
  }
  return parts;
}

} // namespace fissura
