#include "enrichment/cutting/quadrature.h"

#include "base/sets.h"

#include <deal.II/base/quadrature_lib.h>

#include <map>

namespace fissura {
namespace {

template <int dim>
Rule to_rule(const dealii::Quadrature<dim> &quadrature) {
  Rule rule(quadrature.size());
  for (unsigned q = 0; q < rule.size(); ++q) {
    rule[q].weight = quadrature.weight(q);
    for (unsigned d = 0; d < dim; ++d)
      rule[q].point[d] = quadrature.point(q)[d];
  }
  return rule;
}

template <int dim>
Rule reference_rule(bool simplex, unsigned n) {
  if (!simplex)
    return to_rule(dealii::QGauss<dim>(n));
  if (n <= 5)
    return to_rule(dealii::QWitherdenVincentSimplex<dim>(n));
  Rule rule = to_rule(dealii::QGauss<dim>(n + 1)); // collapsed onto the simplex
  for (auto &[point, weight] : rule) {
    double left = 1;
    for (unsigned d = 0; d < dim; ++d) {
      weight *= left;
      point[d] *= left;
      left -= point[d];
    }
  }
  return rule;
}

struct Abscissa {
  double t, weight;
};

/// A rule on [0, 1] for half-integer powers of (t + offset): Gauss in τ, where τ² = t + offset.
std::vector<Abscissa> graded_rule(double offset, double exponent, unsigned n) {
  std::vector<double> breaks{0};
  if (offset > 1e-4 && offset < 0.05)
    breaks.push_back(1.5 * std::sqrt(offset));
  // Weaker powers than the square root need geometric layers.
  if (exponent < 0.49)
    for (const double layer : {1e-4, 3e-3, 0.08})
      if (layer > offset)
        breaks.push_back(layer);
  breaks.push_back(1);
  sort_unique(breaks);

  std::vector<Abscissa> rule;
  for (unsigned i = 1; i < breaks.size(); ++i) {
    const double from = std::sqrt(breaks[i - 1] + offset), length = std::sqrt(breaks[i] + offset) - from;
    for (const auto &[point, weight] : gauss_rule(1, false, breaks[i] < 0.09 ? n - 1 : n)) {
      const double tau = from + length * point[0];
      rule.push_back({tau * tau - offset, 2 * tau * length * weight});
    }
  }
  return rule;
}

/// The triangle (apex, a, b) in Duffy coordinates, with its base split until no part subtends a wide angle.
void add_fan(const Vec &apex, const Vec &a, const Vec &b, const SingularLine &line, unsigned n, unsigned depth,
             Rule &rule) {
  const double twice_area = cross(a - apex, b - apex).norm(), length = (b - a).norm();
  if (twice_area <= 1e-12 * square(length))
    return;
  const Vec foot = closest_point({a, b}, line.point);
  const double clearance = (foot - line.point).norm();
  if (depth < 5 && length > 2.01 * clearance) {
    const bool foot_inside = std::min((foot - a).norm(), (foot - b).norm()) > 0.3 * clearance + 0.02 * length;
    const Vec &nearer = (foot - a).norm() < (foot - b).norm() ? a : b;
    const Vec middle = foot_inside ? foot : nearer + 0.3 * (a + b - 2 * nearer);
    add_fan(apex, a, middle, line, n, depth + 1, rule);
    add_fan(apex, middle, b, line, n, depth + 1, rule);
    return;
  }
  const double offset = (apex - line.point).norm() / (0.5 * (a + b) - apex).norm();
  for (const Abscissa &radial : graded_rule(offset, line.exponent, n + 1))
    for (const auto &[along, weight] : gauss_rule(1, false, n))
      rule.push_back(
          {apex + radial.t * (a + along[0] * (b - a) - apex), twice_area * radial.t * radial.weight * weight});
}

/// A polygon in whose plane `line.point` lies.
void add_polar_rule(const Polygon &polygon, const SingularLine &line, unsigned n, Rule &rule) {
  const Vec apex = closest_point(polygon, line.point);
  for (unsigned i = 0; i < polygon.size(); ++i)
    add_fan(apex, polygon[i], polygon[(i + 1) % polygon.size()], line, n, 0, rule);
}

void add_graded_segment(const Vec &a, const Vec &b, const SingularLine &line, unsigned n, Rule &rule) {
  const Vec foot = closest_point({a, b}, line.point);
  for (const Vec &end : {a, b})
    if (const double length = (end - foot).norm(); length > 1e-12 * (b - a).norm())
      for (const Abscissa &q : graded_rule((foot - line.point).norm() / length, line.exponent, n + 1))
        rule.push_back({foot + q.t * (end - foot), length * q.weight});
}

/// A polygon that runs along the line: strips across it are graded, and plain along it.
void add_strips(const Polygon &polygon, const Vec &normal, const SingularLine &line, unsigned n, Rule &rule) {
  const Vec along = unit(reject(line.direction, normal)), across = cross(normal, along);
  const Vec centre = mean(polygon), on_line = centre - reject(centre - line.point, line.direction);
  const Vec origin = centre + reject(on_line - centre, normal);
  std::vector<double> breaks;
  for (const Vec &vertex : polygon)
    breaks.push_back((vertex - origin) * across);
  std::sort(breaks.begin(), breaks.end());

  Rule base;
  for (unsigned i = 1; i < breaks.size(); ++i)
    if (breaks[i] - breaks[i - 1] > 1e-9 * (breaks.back() - breaks[0]))
      add_graded_segment(origin + breaks[i - 1] * across, origin + breaks[i] * across,
                         {on_line, line.direction, line.exponent}, n, base);
  for (const auto &[point, weight] : base) {
    double from = infinity, to = -infinity;
    for (unsigned i = 0; i < polygon.size(); ++i) {
      const Vec a = polygon[i] - point, b = polygon[(i + 1) % polygon.size()] - point;
      if ((a * across < 0) == (b * across < 0))
        continue;
      const double hit = (a + (a * across) / ((a - b) * across) * (b - a)) * along;
      from = std::min(from, hit);
      to = std::max(to, hit);
    }
    for (const auto &[t, fibre_weight] : gauss_rule(1, false, n - 2))
      if (to > from)
        rule.push_back({point + (from + t[0] * (to - from)) * along, weight * fibre_weight * (to - from)});
  }
}

Polygon shadow(const Polygon &polygon, const SingularLine &line) {
  Polygon flat;
  for (const Vec &vertex : polygon)
    flat.push_back(line.point + reject(vertex - line.point, line.direction));
  return flat;
}

Polygon overlap(Polygon polygon, const Polygon &window, const Vec &normal) {
  const Vec inside = mean(window);
  const auto ends = diameter(window);
  for (unsigned i = 0; i < window.size() && !polygon.empty(); ++i) {
    const Vec edge = window[(i + 1) % window.size()] - window[i];
    if (edge.norm() < 1e-9 * (ends[1] - ends[0]).norm())
      continue;
    const Vec outward = unit(cross(edge, normal));
    polygon = clip(polygon, Plane{window[i], outward * (inside - window[i]) < 0 ? outward : -outward});
  }
  return polygon;
}

void add_simplex_rule(const std::array<Vec, 4> &p, unsigned dim, unsigned n, Rule &rule) {
  const Vec a = p[1] - p[0], b = p[2] - p[0], c = dim == 2 ? axis(2) : p[3] - p[0];
  const double jacobian = std::abs(cross(a, b) * c);
  for (const auto &[xi, weight] : gauss_rule(dim, true, n))
    rule.push_back({p[0] + xi[0] * a + xi[1] * b + xi[2] * c, weight * jacobian});
}

/// Seen along the line, a polytope is a set of columns, each between one lower and one upper face. The integrand is
/// singular across the columns and smooth along them. `add_base` gives the rule across one, from its mean height.
template <typename AddBase>
void add_columns(const Polytope &polytope, const SingularLine &line, unsigned n_along, Rule &rule,
                 const AddBase &add_base) {
  const double volume = polytope.volume();
  const auto ends = diameter(polytope.vertices());
  const Rule &fibre = gauss_rule(1, false, n_along);
  std::vector<Polygon> shadows;
  for (const auto &face : polytope.faces)
    shadows.push_back(shadow(face.vertices, line));
  Rule across;
  for (std::size_t t = 0; t < shadows.size(); ++t)
    for (std::size_t b = 0; b < shadows.size(); ++b) {
      const Polytope::Face &top = polytope.faces[t], &bottom = polytope.faces[b];
      if (top.normal * line.direction < 1e-9 || bottom.normal * line.direction > -1e-9)
        continue;
      const Polygon base = overlap(shadows[t], shadows[b], line.direction);
      if (base.empty() || measure(base) * (ends[1] - ends[0]).norm() < 1e-10 * volume)
        continue;
      const auto level = [&](const Polytope::Face &face, const Vec &point) {
        return (face.vertices[0] - point) * face.normal / (line.direction * face.normal);
      };
      across.clear();
      add_base(base, level(top, mean(base)) - level(bottom, mean(base)), across);
      for (const auto &[point, weight] : across) {
        const double from = level(bottom, point), height = level(top, point) - from;
        for (const auto &[along, fibre_weight] : fibre)
          if (height > 0)
            rule.push_back({point + (from + along[0] * height) * line.direction, weight * fibre_weight * height});
      }
    }
}

/// The error of each bit of a sized rule, as a share of the cell's integral. K is then within 4e-4 of what the finest
/// rules give, which is a tenth of the error of automatic cells.
constexpr double sized_error = 2e-5;
/// In the root of the distance from a fan's apex, the integrand is as smooth as in a region this remote.
constexpr double radial_remoteness = 1.9;
constexpr unsigned most_simplex_order = 5, most_across_fan = 6;
/// In that root, the gradient of a quadratic has degree 7 over a column; the patch test needs it exact.
constexpr unsigned least_radial = 4;

/// Gauss's error falls as ρ^(-2n), where ρ is the sum of the half-axes of the largest ellipse about the interval in
/// which the integrand is smooth. `remoteness` is its longer half-axis.
double gauss_points(double remoteness, double share) {
  const double wanted = std::log(std::max(share / sized_error, 1.));
  return remoteness > 1 ? wanted / (2 * std::acosh(remoteness)) : wanted > 0 ? 100 : 0;
}

void add_sized_fan(const Vec &apex, const Vec &a, const Vec &b, const SingularLine &line, double share_per_area,
                   unsigned depth, Rule &rule) {
  const double twice_area = cross(a - apex, b - apex).norm(), length = (b - a).norm();
  if (twice_area <= 1e-12 * square(length))
    return;
  const double reach = (a - line.point).norm() + (b - line.point).norm();
  // A thin fan along the line holds more of an integral of 1/r than of the area.
  const double share = share_per_area * twice_area / 2 * std::max(length / (0.5 * (a + b) - line.point).norm(), 1.);
  const double n_across = std::ceil(gauss_points(reach / length, share));
  if (depth < 5 && n_across > most_across_fan) {
    const Vec foot = closest_point({a, b}, line.point);
    const Vec &nearer = (foot - a).norm() < (foot - b).norm() ? a : b;
    const Vec middle = (foot - nearer).norm() > 0.1 * length ? foot : nearer + 0.25 * (a + b - 2 * nearer);
    add_sized_fan(apex, a, middle, line, share_per_area, depth + 1, rule);
    add_sized_fan(apex, middle, b, line, share_per_area, depth + 1, rule);
    return;
  }
  const double offset = (apex - line.point).norm() / (0.5 * (a + b) - apex).norm();
  const double from = std::sqrt(offset), span = std::sqrt(1 + offset) - from;
  const double n_radial = std::ceil(gauss_points(radial_remoteness, share) + 0.5);
  const Rule &across = gauss_rule(1, false, static_cast<unsigned>(std::clamp<double>(n_across, 2, most_across_fan)));
  for (const auto &[radial, radial_weight] :
       gauss_rule(1, false, std::max(static_cast<unsigned>(n_radial), least_radial))) {
    const double tau = from + span * radial[0], t = tau * tau - offset;
    for (const auto &[along, weight] : across)
      rule.push_back(
          {apex + t * (a + along[0] * (b - a) - apex), twice_area * t * 2 * tau * span * radial_weight * weight});
  }
}

} // namespace

const Rule &gauss_rule(unsigned dim, bool simplex, unsigned n) {
  static std::map<unsigned, Rule> cache;
  Rule &rule = cache[8 * n + 2 * dim + (simplex ? 1 : 0)];
  if (rule.empty())
    rule = dim == 1   ? to_rule(dealii::QGauss<1>(n))
           : dim == 2 ? reference_rule<2>(simplex, n)
                      : reference_rule<3>(simplex, n);
  return rule;
}

void add_polytope_rule(const Polytope &polytope, unsigned n, Rule &rule) {
  const unsigned dim = polytope.dim();
  for (const auto &corners : polytope.simplices())
    add_simplex_rule(corners, dim, n, rule);
}

void add_polygon_rule(const Polygon &p, unsigned n, Rule &rule) {
  if (p.size() == 2)
    for (const auto &[xi, weight] : gauss_rule(1, false, n))
      rule.push_back({p[0] + xi[0] * (p[1] - p[0]), weight * measure(p)});
  for (unsigned i = 2; i < p.size(); ++i) {
    const Vec a = p[i - 1] - p[0], b = p[i] - p[0];
    for (const auto &[xi, weight] : gauss_rule(2, true, n))
      rule.push_back({p[0] + xi[0] * a + xi[1] * b, weight * cross(a, b).norm()});
  }
}

void add_singular_polytope_rule(const Polytope &polytope, const SingularLine &line, unsigned n, Rule &rule) {
  if (polytope.dim() == 2) {
    const Vec apex = [&] {
      Vec best = line.point;
      double nearest = infinity;
      bool inside = true;
      for (const auto &face : polytope.faces) {
        inside = inside && (line.point - face.vertices[0]) * face.normal <= 0;
        if (const Vec foot = closest_point(face.vertices, line.point); (foot - line.point).norm() < nearest) {
          nearest = (foot - line.point).norm();
          best = foot;
        }
      }
      return inside ? line.point : best;
    }();
    for (const auto &face : polytope.faces)
      add_fan(apex, face.vertices[0], face.vertices[1], line, n, 0, rule);
    return;
  }

  add_columns(polytope, line, n - 3, rule,
              [&](const Polygon &base, double, Rule &across) { add_polar_rule(base, line, n, across); });
}

unsigned sized_order(const std::vector<Vec> &vertices, const SingularLine &line, double share) {
  const Vec centre = mean(vertices);
  double radius = 0;
  for (const Vec &vertex : vertices)
    radius = std::max(radius, reject(vertex - centre, line.direction).norm());
  const double remoteness = reject(centre - line.point, line.direction).norm() / radius;
  return static_cast<unsigned>(std::min(std::max(std::ceil(gauss_points(remoteness, share) + 0.5), 2.), 100.));
}

void add_sized_rule(const Polytope &polytope, const SingularLine &line, double cell_volume, unsigned least_n,
                    Rule &rule) {
  const std::vector<std::array<Vec, 4>> simplices = polytope.simplices();
  std::vector<unsigned> orders;
  for (const auto &p : simplices)
    orders.push_back(sized_order({p.begin(), p.end()}, line,
                                 std::abs(cross(p[1] - p[0], p[2] - p[0]) * (p[3] - p[0])) / 6 / cell_volume));
  if (std::all_of(orders.begin(), orders.end(), [](unsigned n) { return n <= most_simplex_order; })) {
    for (std::size_t i = 0; i < simplices.size(); ++i)
      add_simplex_rule(simplices[i], 3, std::max(orders[i], least_n), rule);
    return;
  }
  add_columns(polytope, line, 2, rule, [&](const Polygon &base, double height, Rule &across) {
    const double share_per_area = height / cell_volume;
    if (const unsigned n = sized_order(base, line, share_per_area * measure(base)); n <= most_simplex_order)
      return add_polygon_rule(base, std::max(n, 3U), across);
    const Vec apex = closest_point(base, line.point);
    for (unsigned i = 0; i < base.size(); ++i)
      add_sized_fan(apex, base[i], base[(i + 1) % base.size()], line, share_per_area, 0, across);
  });
}

void add_fibre_rule(const Polygon &polygon, const std::vector<bool> &on_line, const Vec &normal, const Vec &toward,
                    const std::function<double(const Vec &)> &lead, double exponent, unsigned n, Rule &rule) {
  const Vec along = cross(normal, toward), &origin = polygon[0];
  std::vector<double> breaks;
  for (const Vec &vertex : polygon)
    breaks.push_back((vertex - origin) * along);
  std::sort(breaks.begin(), breaks.end());
  for (unsigned b = 1; b < breaks.size(); ++b) {
    const double width = breaks[b] - breaks[b - 1];
    if (width <= 1e-9 * (breaks.back() - breaks[0]))
      continue;
    for (const auto &[t, weight] : gauss_rule(1, false, n - 2)) {
      const Vec base = origin + (breaks[b - 1] + t[0] * width) * along;
      double back = infinity, end = -infinity;
      bool ends_on_chord = false;
      for (unsigned i = 0; i < polygon.size(); ++i) {
        const unsigned j = (i + 1) % polygon.size();
        const Vec p = polygon[i] - base, q = polygon[j] - base;
        if ((p * along < 0) == (q * along < 0))
          continue;
        const double hit = (p + (p * along) / ((p - q) * along) * (q - p)) * toward;
        back = std::min(back, hit);
        ends_on_chord = hit > end ? on_line[i] && on_line[j] : ends_on_chord;
        end = std::max(end, hit);
      }
      const double line = end > back ? end + lead(base + end * toward) : back;
      end = ends_on_chord ? line : std::min(end, line);
      if (const double length = end - back; length > 0)
        for (const Abscissa &q : graded_rule((line - end) / length, exponent, n))
          rule.push_back({base + (end - q.t * length) * toward, width * weight * length * q.weight});
    }
  }
}

void add_singular_polygon_rule(const Polygon &polygon, const SingularLine &line, unsigned n, Rule &rule) {
  if (polygon.size() == 2)
    return add_graded_segment(polygon[0], polygon[1], line, n, rule);
  Vec area;
  for (unsigned i = 2; i < polygon.size(); ++i)
    area += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
  if (area.norm() == 0)
    return;
  const Vec normal = unit(area);
  const double slope = line.direction * normal;
  if (std::abs(slope) < 0.1)
    return add_strips(polygon, normal, line, n, rule);
  Rule flat;
  add_polar_rule(shadow(polygon, line), line, n, flat);
  for (const auto &[point, weight] : flat)
    rule.push_back({point + (polygon[0] - point) * normal / slope * line.direction, weight / std::abs(slope)});
}

} // namespace fissura
