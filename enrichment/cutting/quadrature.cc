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
  for (const auto &p : polytope.simplices()) {
    const Vec a = p[1] - p[0], b = p[2] - p[0], c = dim == 2 ? axis(2) : p[3] - p[0];
    const double jacobian = std::abs(cross(a, b) * c);
    for (const auto &[xi, weight] : gauss_rule(dim, true, n))
      rule.push_back({p[0] + xi[0] * a + xi[1] * b + xi[2] * c, weight * jacobian});
  }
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

  // Seen along the line, the polytope is a set of columns, each between one lower and one upper face.
  // The integrand is singular across the columns and smooth along them.
  const double volume = polytope.volume();
  const auto ends = diameter(polytope.vertices());
  for (const auto &top : polytope.faces)
    for (const auto &bottom : polytope.faces) {
      if (top.normal * line.direction < 1e-9 || bottom.normal * line.direction > -1e-9)
        continue;
      const Polygon base = overlap(shadow(top.vertices, line), shadow(bottom.vertices, line), line.direction);
      if (base.empty() || measure(base) * (ends[1] - ends[0]).norm() < 1e-10 * volume)
        continue;
      Rule across;
      add_polar_rule(base, line, n, across);
      for (const auto &[point, weight] : across) {
        const double from = (bottom.vertices[0] - point) * bottom.normal / (line.direction * bottom.normal);
        const double height = (top.vertices[0] - point) * top.normal / (line.direction * top.normal) - from;
        for (const auto &[t, fibre_weight] : gauss_rule(1, false, n - 3))
          if (height > 0)
            rule.push_back({point + (from + t[0] * height) * line.direction, weight * fibre_weight * height});
      }
    }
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
