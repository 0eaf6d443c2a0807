#include "base/assertions.h"
#include "enrichment/cutting/cutting.h"
#include "enrichment/cutting/linear_simplices.h"

namespace fissura {

namespace {

/// How far the lips may stray from the crack, as a share of the cell. In 3D their facets are dear.
constexpr double flatness_2d = 2e-4, flatness_3d = 1.5e-2;
/// K follows the facets at a front. So the share falls toward it, down to this distance as a share of the cell.
constexpr double nearest_2d = 1e-3, nearest_3d = 0.5;
/// A cell and its finer neighbours may differ by that share. Where a crack crosses their face at a low angle, that over
/// the angle is a gap in the lips. So under this sine they keep closer in proportion, down to the second number.
constexpr double low_angle = 0.15, closest_at_low_angle = 0.1;
/// An edge is divided if the way between its ends by the crack is within so many of its lengths. The first takes in the
/// edges around any point of a regular simplex; the second all those of the cell at a tip, whose facet must be true.
constexpr double beside_crack = 1.2, beside_tip = 2;
/// How often an edge of a cell may be divided, at a jump of the level function too.
constexpr unsigned generations_2d = 24, generations_3d = 4;
/// A level function whose slope changes by a smaller share in a cell is followed as a smooth one.
constexpr double least_kink = 1e-2;
/// As a share of the tolerance, a thickness that is round-off.
constexpr double thinnest = 1e-2;
/// Slivers of the tolerance hold less than this share of a cell's faces, which carry its loads.
constexpr double lost_share = 1e-4;

using Vertex = LinearSimplices::Vertex;
using Simplex = LinearSimplices::Simplex;

class Splitter {
public:
  Splitter(const CrackSet &cracks, unsigned index, double tolerance, const std::vector<HangingVertex> &hanging)
      : hanging(hanging), may_hang(!cracks.body.element.simplex), index(index), crack(cracks.cracks[index]),
        surface(*crack.surface), dim(cracks.body.dim), tolerance(tolerance) {}

  void split(FlatPart part) {
    const std::vector<Vec> points = part.shape.vertices();
    LinearSimplices simplices([&](const Vec &x) { return sample(x); },
                              [&](const Vertex &a, const Vertex &b) { return allowance(a, b); }, tolerance);
    std::vector<unsigned> numbers;
    numbers.reserve(points.size());
    for (const Vec &x : points)
      numbers.push_back(simplices.add_vertex(x));
    if (const std::optional<Plane> plane = exact_plane(part.shape, simplices.vertices))
      return split_by(std::move(part), *plane);
    if (!surface.is_faceted() && split_at_kink(part, simplices.vertices))
      return;

    const auto ends = diameter(points);
    for (const Plane &knife : surface.creases(mean(points), (ends[1] - ends[0]).norm()))
      if (auto halves = holds(part.shape, knife.point) ? part.shape.split(knife, tolerance) : std::array<Polytope, 2>();
          !halves[0].faces.empty() && !halves[1].faces.empty()) {
        for (Polytope &half : halves)
          split({std::move(half), part.sides, part.planes});
        return;
      }

    for (const HangingVertex &vertex : hanging)
      for (const unsigned number : numbers)
        if ((points[number] - vertex.point).norm() <= tolerance)
          simplices.hang(number, vertex.masters);
    const std::vector<Simplex> leaves = simplices.divide(part.shape, numbers);
    const int side = leaves[0].side;
    if (side != 0 && std::all_of(leaves.begin(), leaves.end(), [&](const Simplex &leaf) { return leaf.side == side; }))
      return keep(std::move(part), side);
    for (const Simplex &leaf : leaves)
      split_simplex(part, leaf, simplices);
  }

  std::vector<FlatPart> result;

private:
  Vertex sample(const Vec &x) const {
    const Level level = surface.level_function(x);
    // A tangent level set may be oblique, so it tells the distance from the front only on the surface.
    const double height = level.height(),
                 ahead = surface.ahead(surface.is_faceted() ? x : x - height * unit(level.gradient));
    return {x, level, std::hypot(height, crack.cohesive ? 0 : std::max(ahead, 0.)), std::hypot(height, ahead)};
  }

  /// Only the bounded crack is followed. Beyond it, any surface that parts its two sides will do.
  double allowance(const Vertex &a, const Vertex &b) const {
    const double length = (b.point - a.point).norm(), scale = std::max({length, a.scale, b.scale});
    const double from_front = (a.to_front + b.to_front) / 2 / scale;
    const bool is_refined = crack.facet_refinement > 1 && from_front < 1;
    const double generations = dim == 2 ? generations_2d : generations_3d + std::log2(crack.facet_refinement);
    if (a.to_crack + b.to_crack > (dim == 2 && from_front < 1 ? beside_tip : beside_crack) * length ||
        std::max(a.generation, b.generation) >= generations)
      return infinity;
    const double sine = (std::abs(a.level.height()) + std::abs(b.level.height())) / length;
    const double usual = scale * (may_hang ? std::clamp(sine / low_angle, closest_at_low_angle, 1.) : 1);
    if (dim == 2)
      return flatness_2d * usual * std::pow(std::clamp(from_front, nearest_2d, 1.), 1.5);
    return flatness_3d * usual * std::clamp(from_front, nearest_3d, 1.) / (is_refined ? crack.facet_refinement : 1);
  }

  bool holds(const Polytope &shape, const Vec &x) const {
    return std::all_of(shape.faces.begin(), shape.faces.end(),
                       [&](const Polytope::Face &face) { return (x - face.vertices[0]) * face.normal <= tolerance; });
  }

  /// The plane that the surface is within a shape, if it is one.
  std::optional<Plane> exact_plane(const Polytope &shape, const std::vector<Vertex> &vertices) const {
    const auto height = [](const Vertex &v) { return v.level.height(); };
    const auto is_nearer = [&](const Vertex &a, const Vertex &b) { return std::abs(height(a)) < std::abs(height(b)); };
    const Plane plane = surface.level(std::min_element(vertices.begin(), vertices.end(), is_nearer)->point);
    const auto agrees = [&](const Vertex &v) { return std::abs(plane.distance(v.point) - height(v)) <= tolerance; };
    const auto has_side = [&](const Vertex &v) { return agrees(v) || plane.distance(v.point) * height(v) > 0; };
    const auto is_on_surface = [&](const Vec &x) { return std::abs(surface.level(x).distance(x)) <= tolerance; };
    if (std::all_of(vertices.begin(), vertices.end(), agrees) && (dim == 3 || !surface.is_faceted()))
      return plane;
    const Polygon section = shape.section(plane, tolerance);
    const bool is_exact = !section.empty() && std::all_of(vertices.begin(), vertices.end(), has_side) &&
                          std::all_of(section.begin(), section.end(), is_on_surface) && is_on_surface(mean(section));
    return is_exact ? std::optional(plane) : std::nullopt;
  }

  /// A level function that is made of two linear ones, as by `max` or `abs`, is cut exactly. False for any other.
  bool split_at_kink(const FlatPart &part, const std::vector<Vertex> &vertices) {
    const auto most_unlike = [&](const Vertex &own) {
      return *std::max_element(vertices.begin(), vertices.end(), [&](const Vertex &a, const Vertex &b) {
        return (a.level.gradient - own.level.gradient).norm() < (b.level.gradient - own.level.gradient).norm();
      });
    };
    const Vertex first = most_unlike(vertices[0]), second = most_unlike(first);
    const auto leg = [](const Vertex &v) {
      return Plane{v.point - v.level.height() * unit(v.level.gradient), unit(v.level.gradient)};
    };
    const Vec turn = first.level.gradient - second.level.gradient;
    const double excess = first.level.value - second.level.value - second.level.gradient * (first.point - second.point);
    const Plane knife{first.point - excess / turn.norm_square() * turn, std::copysign(1., excess) * unit(turn)};
    const auto is_on_leg = [&](const Vertex &v) {
      const Vertex &own = knife.distance(v.point) > 0 ? first : second;
      return std::abs(leg(own).distance(v.point) - v.level.value / own.level.gradient.norm()) <= tolerance;
    };
    if (!(turn.norm() > least_kink * first.level.gradient.norm()) ||
        !std::all_of(vertices.begin(), vertices.end(), is_on_leg) || !is_on_leg(sample(mean(part.shape.vertices()))))
      return false;
    auto halves = part.shape.split(knife, tolerance);
    for (const unsigned half : {0, 1})
      if (!halves[half].faces.empty())
        split_by({std::move(halves[half]), part.sides, part.planes}, leg(half == 1 ? first : second));
    return true;
  }

  void keep(FlatPart part, int side) {
    part.sides[index] = side;
    result.push_back(std::move(part));
  }

  void split_by(FlatPart part, const Plane &plane) {
    part.planes.emplace_back(index, plane);
    auto halves = part.shape.split(plane, tolerance);
    for (const int side : {-1, 1})
      if (Polytope &half = halves[side > 0 ? 1 : 0]; !half.faces.empty())
        keep({std::move(half), part.sides, part.planes}, side);
  }

  void split_simplex(const FlatPart &whole, const Simplex &leaf, const LinearSimplices &simplices) {
    const auto &corners = leaf.corners;
    Mat edges = identity();
    Vec rises;
    for (unsigned i = 0; i < dim; ++i) {
      edges[i] = corners[i + 1].place - corners[0].place;
      rises[i] = simplices.value(corners[i + 1]) - simplices.value(corners[0]);
    }
    // An earlier cut may have left three vertices in a line. A simplex that is no thicker than that holds nothing.
    const Mat gradients = determinant(edges) != 0 ? transpose(invert(edges)) : infinity * identity();
    if (!(gradients[0].norm() + gradients[1].norm() + (dim == 3 ? gradients[2].norm() : 0) <
          1 / (thinnest * tolerance)))
      return;
    FlatPart part{{}, whole.sides, whole.planes};
    for (unsigned left_out = 0; left_out <= dim; ++left_out) {
      Polytope::Face &face = part.shape.faces.emplace_back();
      face.normal = unit(left_out > 0 ? -gradients[left_out - 1]
                                      : gradients[0] + gradients[1] + (dim == 3 ? gradients[2] : Vec()));
      std::uint64_t common = ~std::uint64_t{0};
      for (unsigned i = 0; i <= dim; ++i)
        if (i != left_out) {
          face.vertices.push_back(corners[i].place);
          common &= corners[i].faces;
        }
      for (unsigned f = 0; f < whole.shape.faces.size(); ++f)
        if ((common >> f & 1U) != 0)
          face = {face.vertices, whole.shape.faces[f].normal, whole.shape.faces[f].cell_face};
    }
    const Vec slope = rises * gradients;
    if (leaf.side != 0 || slope.norm() == 0)
      return keep(std::move(part), leaf.side < 0 ? -1 : 1);
    split_by(std::move(part),
             {corners[0].place - simplices.value(corners[0]) / slope.norm_square() * slope, unit(slope)});
  }

  const std::vector<HangingVertex> &hanging;
  const bool may_hang;
  const unsigned index;
  const Crack &crack;
  const CrackSurface &surface;
  const unsigned dim;
  const double tolerance;
};

/// The area that the parts have on the faces of their cell.
double outer_area(const std::vector<FlatPart> &parts) {
  double area = 0;
  for (const FlatPart &part : parts)
    for (const Polytope::Face &face : part.shape.faces)
      area += face.cell_face != invalid ? measure(face.vertices) : 0;
  return area;
}

} // namespace

std::vector<FlatPart> split_by_crack(std::vector<FlatPart> parts, const CrackSet &cracks, unsigned crack,
                                     double tolerance, const std::vector<HangingVertex> &hanging) {
  Splitter splitter(cracks, crack, tolerance, hanging);
  const double before = checks_all_assertions ? outer_area(parts) : 0;
  for (FlatPart &part : parts)
    splitter.split(std::move(part));
  FISSURA_ASSERT_COSTLY(std::abs(outer_area(splitter.result) - before) < lost_share * before);

  return std::move(splitter.result);
}

} // namespace fissura
