#include "enrichment/audit/geometry_audit.h"

namespace fissura {
namespace {

/// A sub-cell is plain if the level sets are linear in it to this share of its radius.
constexpr double linearity = 0.02;
/// What the area in one that is not plain may be off by, as a share of its cross-section.
constexpr double doubt_share = 0.3;

struct Corner {
  Vec xi;
  double level;
};

class Marcher {
public:
  Marcher(const CellMap &cell, const std::vector<bool> &is_exterior, const CrackSet &cracks, unsigned crack,
          double tolerance)
      : cell(cell), element(cell.element->linear()), is_exterior(is_exterior), cracks(cracks), crack(crack),
        surface(*cracks.cracks[crack].surface), tolerance(tolerance) {}

  void add(const std::vector<Vec> &reference, unsigned depth) {
    const Vec centre = cell(mean(reference));
    double radius = 0;
    std::vector<Vec> points;
    for (const Vec &xi : reference)
      radius = std::max(radius, (points.emplace_back(cell(xi)) - centre).norm());
    const Plane plane = surface.level(centre);
    if (std::abs(plane.distance(centre)) > 1.2 * radius)
      return;
    const double ahead = surface.ahead(centre);
    if (ahead > 1.5 * radius)
      return;

    std::vector<Corner> corners;
    double bend = 0, lowest = infinity, highest = -infinity, mean_ahead = 0;
    for (unsigned v = 0; v < points.size(); ++v) {
      const double level = surface.level(points[v]).distance(points[v]);
      corners.push_back({reference[v], level - 2 * tolerance});
      bend = std::max(bend, std::abs(level - plane.distance(points[v])));
      lowest = std::min(lowest, level - 2 * tolerance);
      highest = std::max(highest, level);
    }
    const double slack = bend + bulge(reference, points);
    if (lowest > slack || highest < -slack)
      return;
    // Where a line grazes an edge, a slight bend decides which cell holds a long stretch of it.
    const auto is_close = [&](const Corner &corner) { return std::abs(corner.level) < 2 * slack; };
    const bool grazes =
        element.dim == 2 && slack > 1e-5 * radius && std::count_if(corners.begin(), corners.end(), is_close) > 1;
    for (unsigned v = 0; ahead > -radius && v < points.size(); ++v)
      mean_ahead += (surface.ahead(points[v]) - ahead) / static_cast<double>(points.size());
    bend = std::max({bend, std::abs(mean_ahead), (mean(points) - centre).norm()});
    bend = std::max(bend, twist(points));
    const bool is_plain =
        !grazes && bend < linearity * radius && std::all_of(points.begin(), points.end(), [&](const Vec &x) {
          return cracks.exists(crack, x + 1e-3 * (centre - x)) == cracks.exists(crack, centre);
        });
    if (!is_plain && depth < (element.dim == 2 ? 10U : 1U)) {
      const CellMap parent(element, reference.data());
      for (std::vector<Vec> child : element.subdivide(1)) {
        for (Vec &xi : child)
          xi = parent(xi);
        add(child, depth + 1);
      }
      return;
    }
    if (!is_plain)
      sum.uncertainty +=
          std::pow(radius, element.dim - 1) * (bend < linearity * radius ? 1 : std::min(bend / radius, doubt_share));
    for (const auto &simplex : simplices())
      march(corners, simplex);
  }

  AreaEstimate sum;

private:
  /// How far the edges of a sub-cell leave their chords.
  double bulge(const std::vector<Vec> &reference, const std::vector<Vec> &points) const {
    double largest = 0;
    for (const auto &[a, b] : element.edges)
      if (!cell.affine)
        largest = std::max(largest, (cell(0.5 * (reference[a] + reference[b])) - 0.5 * (points[a] + points[b])).norm());
    return largest;
  }

  /// A face that is no parallelogram bends the lines across it, by a quarter of its misfit. In 2D, where sub-cells are
  /// cheap, all of that counts.
  double twist(const std::vector<Vec> &x) const {
    double largest = 0;
    for (const auto &[a, b] : {std::pair(1U, 2U), std::pair(1U, 4U), std::pair(2U, 4U)})
      for (unsigned first = 0; !element.simplex && first + a + b < x.size(); ++first)
        if ((first & (a | b)) == 0)
          largest = std::max(largest, (x[first] + x[first + a + b] - x[first + a] - x[first + b]).norm());
    return element.dim == 2 ? largest : largest / 4;
  }

  /// Kuhn's, for a square or a cube.
  const std::vector<std::vector<unsigned>> &simplices() const {
    static const std::vector<std::vector<unsigned>> triangle{{0, 1, 2}}, tetrahedron{{0, 1, 2, 3}},
        square{{0, 1, 3}, {0, 2, 3}},
        cube{{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}};
    return element.simplex ? (element.dim == 2 ? triangle : tetrahedron) : element.dim == 2 ? square : cube;
  }

  void march(const std::vector<Corner> &corners, const std::vector<unsigned> &simplex) {
    Polygon section;
    for (const unsigned below : simplex)
      for (const unsigned above : simplex)
        if (const Corner &a = corners[below], &b = corners[above]; a.level < 0 && b.level >= 0)
          section.push_back(a.xi + a.level / (a.level - b.level) * (b.xi - a.xi));
    if (section.empty())
      return;
    if (section.size() == 4)
      std::swap(section[2], section[3]);
    for (unsigned face = 0; face < is_exterior.size(); ++face)
      if (is_exterior[face] && element.beyond(mean(section), face) > -1e-5)
        return;
    for (Vec &x : section)
      x = cell(x);
    const Polygon cracked = cracked_part(section);
    if (cracked.empty() || !cracks.exists(crack, mean(cracked)))
      return;
    sum.area += measure(cracked);
    if (lies_on_another(cracked))
      sum.uncertainty += measure(cracked);
  }

  Polygon cracked_part(const Polygon &section) const {
    std::vector<double> values;
    for (const Vec &x : section)
      values.push_back(std::max(surface.ahead(x), -cracks.body.bounds.diagonal()));
    Polygon cracked;
    for (std::size_t i = 0; i < section.size(); ++i) {
      const std::size_t j = (i + 1) % section.size();
      if (values[i] <= 0)
        cracked.push_back(section[i]);
      if (values[i] * values[j] < 0 && (section.size() > 2 || i == 0)) {
        const auto [in, out] = values[i] < 0 ? std::pair(i, j) : std::pair(j, i);
        cracked.push_back(edge_between(section[in], section[out], values[in] / (values[in] - values[out])));
      }
    }
    return cracked.size() < element.dim ? Polygon() : cracked;
  }

  /// The level jumps at a surface's rear edge, so the linear guess, at this share of the way, may be far off.
  Vec edge_between(Vec in, Vec out, double share) const {
    const double near_enough = linearity * (out - in).norm();
    Vec x = in + share * (out - in);
    for (double value = surface.ahead(x); std::abs(value) > near_enough && (out - in).norm() > near_enough;) {
      (value < 0 ? in : out) = x;
      x = 0.5 * (in + out);
      value = surface.ahead(x);
    }
    return x;
  }

  /// Where two cracks coincide, only one of them gets the lips.
  bool lies_on_another(const Polygon &polygon) const {
    const double same = 1e-3 * cell.size();
    for (unsigned c = 0; c < cracks.cracks.size(); ++c) {
      const CrackSurface &other = *cracks.cracks[c].surface;
      if (c != crack &&
          std::all_of(polygon.begin(), polygon.end(),
                      [&](const Vec &x) { return std::abs(other.level(x).distance(x)) < same; }) &&
          std::any_of(polygon.begin(), polygon.end(), [&](const Vec &x) { return other.ahead(x) < 0; }))
        return true;
    }
    return false;
  }

  const CellMap &cell;
  const Lagrange &element;
  const std::vector<bool> &is_exterior;
  const CrackSet &cracks;
  const unsigned crack;
  const CrackSurface &surface;
  const double tolerance;
};

} // namespace

AreaEstimate crack_area(const CellMap &cell, const std::vector<bool> &is_exterior, const CrackSet &cracks,
                        unsigned crack, double tolerance) {
  Marcher marcher(cell, is_exterior, cracks, crack, tolerance);
  marcher.add(cell.element->linear().nodes, 0);
  return marcher.sum;
}

} // namespace fissura
