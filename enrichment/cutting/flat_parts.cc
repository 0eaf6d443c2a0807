#include "enrichment/cutting/cutting.h"

namespace fissura {
namespace {

/// How far a plane may stray from the crack, as a share of the cell. In 3D the planes are dear; but the steps between
/// them take no contact pressure, so lips with an interface law get more.
constexpr double flatness_2d = 2e-4, flatness_3d = 1.5e-2, flatness_3d_with_law = 4e-3;
/// Where a crack crosses a face at a low angle, the planes of the two cells leave a gap of their error over that angle.
/// Below this sine they keep closer in proportion, up to these factors. A grown surface is rough, and dear to follow.
constexpr double low_angle = 0.8, low_angle_when_grown = 0.25, closest_2d = 1000, closest_3d = 30;
/// Patches whose normals are this near are stood in for by their mean plane.
constexpr double along_cosine = 0.97;
/// Up to this many patches of a surface that the user gives are followed exactly in a part.
constexpr std::size_t few_patches = 4;

class Splitter {
public:
  Splitter(const CrackSet &cracks, unsigned index, double cell_size, double tolerance)
      : cracks(cracks), index(index), crack(cracks.cracks[index]), surface(*crack.surface), dim(cracks.body.dim),
        tolerance(tolerance), cell_size(cell_size) {}

  /// How often a part has been divided.
  struct Depth {
    unsigned at_kinks = 0, by_halves = 0;
  };

  void split(FlatPart part, std::vector<Patch> patches, Depth depth) {
    keep_within(part.shape, patches);
    const std::vector<Vec> vertices = part.shape.vertices();
    const Vec centre = mean(vertices);
    if (const auto face = face_on_crack(part.shape, patches, depth)) {
      part.planes.emplace_back(index, *face);
      part.sides[index] = face->distance(centre) > 0 ? 1 : -1;
      result.push_back(std::move(part));
      return;
    }
    Plane plane = patches.empty() ? tangent_plane_within(part.shape, vertices) : plane_of(patches);
    Polygon section = part.shape.section(plane, tolerance);
    const Depth deepest = deepest_for(patches);
    const std::optional<Vec> tip =
        patches.empty() && depth.by_halves < deepest.by_halves ? front_near(section) : std::nullopt;
    if (const Plane at_tip = tip ? tangent_plane(*tip) : plane; (at_tip.normal - plane.normal).norm() > 1e-6) {
      plane = at_tip;
      section = part.shape.section(plane, tolerance);
    }
    const Misfit misfit = measure_misfit(plane, vertices, section, patches);
    const double closer = misfit.error > tolerance ? closer_along_faces(part.shape, plane, misfit.error) : 1;
    const double flatness = misfit.error > tolerance ? allowed_error(section, closer) : tolerance;

    const auto divides = [&](const Plane &knife, Depth next) {
      auto halves = part.shape.split(knife, tolerance);
      if (halves[0].faces.empty() || halves[1].faces.empty())
        return false;
      for (Polytope &half : halves)
        split({std::move(half), part.sides, part.planes, part.stray}, patches, next);
      return true;
    };
    if (misfit.error > tolerance && depth.at_kinks < deepest.at_kinks)
      for (const Plane &knife : kinks(vertices, section, plane, patches, misfit, misfit.error > flatness, closer > 1))
        if (divides(knife, {depth.at_kinks + 1, depth.by_halves}))
          return;
    if (misfit.error > std::max(flatness, tolerance) && depth.by_halves < deepest.by_halves &&
        divides(halving(section.empty() ? vertices : section, plane, misfit), {depth.at_kinks, depth.by_halves + 1}))
      return;
    if (misfit.error > tolerance && misfit.error <= flatness && patches.empty() && !tip)
      plane.point -= misfit.bias * plane.normal;
    auto halves = part.shape.split(plane, tolerance);
    if (misfit.error > tolerance && (invents_lips(section, patches) || invents_sliver(halves)))
      section.clear();
    if (!section.empty())
      part.planes.emplace_back(index, plane);
    if (surface.is_faceted() && patches.empty() &&
        misfit.error > (dim == 2 ? flatness_2d : 3 * flatness_3d) * cell_size)
      part.stray.push_back(index);
    for (const int side : {-1, 1})
      if (Polytope &half = halves[side > 0 ? 1 : 0]; !half.faces.empty()) {
        part.sides[index] = section.empty() ? cracks.side(index, centre) : side;
        result.push_back({std::move(half), part.sides, part.planes, part.stray});
      }
  }

  std::vector<FlatPart> result;

private:
  struct Misfit {
    /// The largest distance between the plane and the surface in the part, and their mean distance.
    double error = 0, bias = 0;
    /// The surface's own plane where they are farthest apart.
    Plane worst;
  };

  /// Where a faceted surface has no patch, only its prolongation is cut, which need not be followed closely.
  Depth deepest_for(const std::vector<Patch> &patches) const {
    if (surface.is_faceted() && patches.empty() && !crack.cohesive)
      return {2, 2};
    return dim == 2 ? Depth{24, surface.is_faceted() ? 6U : 14U} : Depth{4, surface.is_faceted() ? 6U : 5U};
  }

  /// Beside a kink, the line of one segment runs on into parts that the polyline misses.
  bool invents_lips(const Polygon &section, const std::vector<Patch> &patches) const {
    return dim == 2 && surface.is_faceted() && patches.empty() &&
           std::all_of(section.begin(), section.end(), [&](const Vec &x) { return surface.ahead(x) < 0; });
  }

  /// Whether the plane cuts off a corner that lies wholly on the other side of the surface. At the root of a notch, or
  /// beside the kink of a grown surface, such a sliver would hang on a hinge.
  bool invents_sliver(const std::array<Polytope, 2> &halves) const {
    if ((surface.is_faceted() && !(dim == 3 && crack.has_grown)) || halves[0].faces.empty() || halves[1].faces.empty())
      return false;
    for (const int side : {-1, 1}) {
      std::vector<Vec> points = halves[side > 0 ? 1 : 0].vertices();
      for (const Polytope::Face &face : halves[side > 0 ? 1 : 0].faces)
        points.push_back(mean(face.vertices));
      if (std::all_of(points.begin(), points.end(),
                      [&](const Vec &x) { return side * surface.level(x).distance(x) <= tolerance; }))
        return true;
    }
    return false;
  }

  /// The area, or in 2D the length, that is left of a surface which only touches a part.
  double negligible() const { return (1e3 * tolerance + 1e-6 * cell_size) * (dim == 3 ? cell_size : 1); }

  /// Patches on the part's faces are kept, and those that only touch its edges are not.
  void keep_within(const Polytope &shape, std::vector<Patch> &patches) const {
    for (Patch &patch : patches)
      for (const Polytope::Face &face : shape.faces)
        if (!patch.polygon.empty())
          patch.polygon = clip(patch.polygon, Plane{face.vertices[0] + tolerance * face.normal, face.normal});
    patches.erase(
        std::remove_if(patches.begin(), patches.end(),
                       [&](const Patch &p) { return p.polygon.empty() || measure(p.polygon) < negligible(); }),
        patches.end());
  }

  /// A rough surface may waver about a face, and each cell's own plane would leave it to the other cell. So a face that
  /// is flat enough stands in for it, which both cells decide alike. They divide it differently, so a part of it must
  /// be far flatter.
  std::optional<Plane> face_on_crack(const Polytope &shape, const std::vector<Patch> &patches, Depth depth) const {
    const bool is_whole = depth.at_kinks + depth.by_halves == 0;
    if (dim == 2 || !crack.has_grown)
      return {};
    for (const Polytope::Face &face : shape.faces) {
      const auto ends = diameter(face.vertices);
      const double allowed =
          (crack.has_interface ? flatness_3d_with_law : flatness_3d) * (ends[1] - ends[0]).norm() / (is_whole ? 2 : 20);
      const Plane plane{mean(face.vertices), face.normal};
      const auto is_on_crack = [&](const Vec &x) { return std::abs(surface.level(x).distance(x)) < allowed; };
      const auto is_on_face = [&](const Patch &patch) {
        return std::all_of(patch.polygon.begin(), patch.polygon.end(),
                           [&](const Vec &x) { return std::abs(plane.distance(x)) < 2 * allowed; });
      };
      if (face.cell_face != invalid && std::all_of(patches.begin(), patches.end(), is_on_face) &&
          is_on_crack(plane.point) && std::all_of(face.vertices.begin(), face.vertices.end(), is_on_crack))
        if (const double cosine = surface.level(plane.point).normal * face.normal; std::abs(cosine) > along_cosine)
          return Plane{plane.point, (cosine > 0 ? 1 : -1) * face.normal};
    }
    return {};
  }

  Plane tangent_plane(const Vec &x) const {
    Plane plane = surface.level(x);
    for (unsigned i = 0; i < 4; ++i)
      if (const Plane next = surface.level(plane.point); std::abs(next.distance(plane.point)) > tolerance)
        plane = next;
    return plane;
  }

  /// Where the surface only clips a corner, the foot of the part's centre lies outside the part.
  Plane tangent_plane_within(const Polytope &shape, const std::vector<Vec> &vertices) const {
    Plane plane = tangent_plane(mean(vertices));
    Polygon section = shape.section(plane, tolerance);
    if (section.empty() || measure(section) < negligible()) { // at a kink, a mere corner could have either plane
      plane = tangent_plane(*std::min_element(vertices.begin(), vertices.end(), [&](const Vec &a, const Vec &b) {
        return std::abs(plane.distance(a)) < std::abs(plane.distance(b));
      }));
      section = shape.section(plane, tolerance);
    }
    return section.empty() ? plane : tangent_plane(mean(section));
  }

  /// The point of a 3D front that a section holds or nearly does. A plane that is tilted there would mix K1 and K2.
  std::optional<Vec> front_near(const Polygon &section) const {
    if (dim == 2 || section.empty() || surface.is_faceted())
      return {};
    const auto ends = diameter(section);
    const Vec middle = mean(section);
    for (const Front &front : cracks.fronts)
      if (front.crack == index)
        if (const FrontFrame frame = front.closest(middle);
            front.distance(middle, frame) < 0.7 * (ends[1] - ends[0]).norm())
          return frame.point;
    return {};
  }

  static const Patch &largest_of(const std::vector<Patch> &patches) {
    return *std::max_element(patches.begin(), patches.end(),
                             [](const Patch &a, const Patch &b) { return measure(a.polygon) < measure(b.polygon); });
  }

  /// The mean plane of the patches that face nearly as the largest does.
  Plane plane_of(const std::vector<Patch> &patches) const {
    const Patch &largest = largest_of(patches);
    const auto is_coplanar = [&](const Patch &patch) { return (patch.normal - largest.normal).norm() < 1e-7; };
    if (dim == 2 || (patches.size() <= few_patches && !crack.has_grown) ||
        std::all_of(patches.begin(), patches.end(), is_coplanar))
      return largest.plane();
    Plane sum;
    double area = 0;
    for (const Patch &patch : patches)
      if (const double weight = measure(patch.polygon); patch.normal * largest.normal > along_cosine) {
        sum = {sum.point + weight * mean(patch.polygon), sum.normal + weight * patch.normal};
        area += weight;
      }
    return {sum.point / area, unit(sum.normal)};
  }

  Misfit measure_misfit(const Plane &plane, const std::vector<Vec> &vertices, const Polygon &section,
                        const std::vector<Patch> &patches) const {
    Misfit misfit;
    const auto include = [&](double error, const Plane &there) {
      if (error > misfit.error)
        misfit = {error, misfit.bias, there};
    };
    for (const Patch &patch : patches)
      for (const Vec &x : patch.polygon)
        include(std::abs(plane.distance(x)), patch.plane());
    for (const Vec &x : section) {
      const Plane there = surface.level(x);
      include(std::abs(there.distance(x)), there);
      misfit.bias += there.distance(x) / (3. * static_cast<double>(section.size()));
    }
    if (!section.empty())
      misfit.bias += 2 * surface.level(mean(section)).distance(mean(section)) / 3;
    for (const Vec &x : vertices) {
      const Plane there = surface.level(x);
      if (const double level = there.distance(x), height = plane.distance(x); std::abs(level) <= tolerance)
        include(std::abs(height), there); // the surface may lie on a face that the plane misses
      else if (level * height < 0)
        include(std::min(std::abs(level), std::abs(height)), there);
    }
    return misfit;
  }

  /// Planes that may divide a part at a kink: those that the surface names, the middle ones first; then one that is
  /// found here. Two planes of a surface meet on it only at a kink, and their bisector leaves one on either side.
  std::vector<Plane> kinks(const std::vector<Vec> &vertices, const Polygon &section, const Plane &plane,
                           const std::vector<Patch> &patches, const Misfit &misfit, bool is_needed, bool grazes) const {
    const auto ends = diameter(vertices);
    const Vec middle = mean(section.empty() ? vertices : section);
    std::vector<Plane> knives = surface.creases(mean(vertices), (ends[1] - ends[0]).norm());
    std::stable_sort(knives.begin(), knives.end(), [&](const Plane &a, const Plane &b) {
      return (a.point - middle).norm_square() < (b.point - middle).norm_square();
    });

    const Plane own = patches.empty() ? plane : largest_of(patches).plane(), &other = misfit.worst;
    const Vec toward = reject(other.normal, own.normal);
    // A grown surface has a slight kink at every edge, which is not worth a part.
    const bool is_worth_it = (!crack.has_grown && patches.size() <= few_patches) ||
                             (is_needed && (grazes || own.normal * other.normal < along_cosine));
    if (!is_worth_it || !(toward.norm() > 1e-6))
      return knives;
    Vec x = other.point - own.distance(other.point) * own.normal;
    x -= other.distance(x) / toward.norm_square() * toward;
    if (std::abs(surface.level(x).distance(x)) <= (is_needed ? 0.1 : 1e-3) * misfit.error)
      knives.push_back({x, unit(own.normal - other.normal)});
    return knives;
  }

  /// Across the direction in which the surface bends, unless the points are narrow that way; else across their length.
  Plane halving(const std::vector<Vec> &points, const Plane &plane, const Misfit &misfit) const {
    const auto span = diameter(points);
    const Vec length = span[1] - span[0], bend = reject(misfit.worst.normal, plane.normal);
    if (dim == 3 && bend.norm() > 1e-4) {
      const auto [low, high] = std::minmax_element(points.begin(), points.end(),
                                                   [&](const Vec &a, const Vec &b) { return a * bend < b * bend; });
      if ((*high - *low) * unit(bend) > (surface.is_faceted() ? 0.2 : 0.02) * length.norm())
        return {0.5 * (*low + *high), unit(bend)};
    }
    return {span[0] + length / 2, unit(length)};
  }

  bool reaches_front(const Polygon &section) const {
    const auto reaches = [&](int side) {
      return std::any_of(section.begin(), section.end(),
                         [&](const Vec &x) { return side * surface.ahead(x) > -0.05 * cell_size; });
    };
    return reaches(1) && reaches(-1);
  }

  double closer_along_faces(const Polytope &shape, const Plane &plane, double error) const {
    const double low = crack.has_grown ? low_angle_when_grown : low_angle;
    double angle = low;
    for (const Polytope::Face &face : shape.faces) {
      const auto reaches = [&](int side) {
        return std::any_of(face.vertices.begin(), face.vertices.end(),
                           [&](const Vec &x) { return side * plane.distance(x) > -2 * error; });
      };
      if (reaches(1) && reaches(-1))
        angle = std::min(angle, cross(face.normal, plane.normal).norm());
    }
    return std::min(low / angle, dim == 2 ? closest_2d : closest_3d);
  }

  /// K follows the facets at the front. In 2D, where that is cheap, they always shorten toward it.
  double allowed_error(const Polygon &section, double closer) const {
    if (dim == 3) {
      const bool is_refined = crack.facet_refinement > 1 && reaches_front(section);
      return (crack.has_interface ? flatness_3d_with_law : flatness_3d) * cell_size /
             std::max(is_refined ? crack.facet_refinement : 1, closer);
    }
    const double from_tip = section.empty() ? cell_size : std::abs(surface.ahead(mean(section)));
    return flatness_2d * cell_size * std::pow(std::clamp(from_tip / cell_size, 1e-3, 1.), 1.5) / closer;
  }

  const CrackSet &cracks;
  const unsigned index;
  const Crack &crack;
  const CrackSurface &surface;
  const unsigned dim;
  const double tolerance, cell_size;
};

} // namespace

std::vector<FlatPart> split_by_crack(std::vector<FlatPart> parts, const CellMap &cell, const CrackSet &cracks,
                                     unsigned crack, double tolerance) {
  const std::vector<Patch> patches = cracks.cracks[crack].surface->patches(cell.centre(), 1.01 * cell.radius());
  Splitter splitter(cracks, crack, cell.size(), tolerance);
  for (FlatPart &part : parts)
    splitter.split(std::move(part), patches, {});
  return std::move(splitter.result);
}

} // namespace fissura
