#pragma once

#include "mesh/polytope.h"

#include <functional>

namespace fissura {

struct WeightedPoint {
  Vec point;
  double weight;
};
using Rule = std::vector<WeightedPoint>;

/// The Gauss rule on a reference cell (dim 1, 2 or 3) that is exact up to degree 2n - 1.
const Rule &gauss_rule(unsigned dim, bool simplex, unsigned n);

/// Each of the following appends points in physical space to `rule`.
void add_polytope_rule(const Polytope &polytope, unsigned n, Rule &rule);
void add_polygon_rule(const Polygon &polygon, unsigned n, Rule &rule);

/// A straight line near which integrands behave as powers of the distance r. In 2D its direction is the z axis.
struct SingularLine {
  Vec point;
  Vec direction;
  /// The weakest power of r in the displacement: 1/2 in elasticity.
  double exponent = 0.5;
};

/// Duffy-type rules graded toward the line, which may pass through the region, touch it or miss it.
void add_singular_polytope_rule(const Polytope &polytope, const SingularLine &line, unsigned n, Rule &rule);
void add_singular_polygon_rule(const Polygon &polygon, const SingularLine &line, unsigned n, Rule &rule);

/// For a polytope in a tetrahedron, near the line or not, and square roots of r. Each bit of it gets the fewest points
/// that keep its error under a fixed share of the integral over `cell_volume`. `least_n` is for the polynomial part.
void add_sized_rule(const Polytope &polytope, const SingularLine &line, double cell_volume, unsigned least_n,
                    Rule &rule);
/// The `n` that `add_sized_rule` takes for a simplex or a polygon that holds this share of its cell.
unsigned sized_order(const std::vector<Vec> &vertices, const SingularLine &line, double share);

/// A polygon of the lips behind a curved line. `lead` gives the distance from a point of its plane to the line, along
/// the unit vector `toward`. The rule is graded along such fibres, each toward its own point of the line; and those
/// that end on a chord of the line, which is an edge between two vertices that are `on_line`, go on up to it.
void add_fibre_rule(const Polygon &polygon, const std::vector<bool> &on_line, const Vec &normal, const Vec &toward,
                    const std::function<double(const Vec &)> &lead, double exponent, unsigned n, Rule &rule);

} // namespace fissura
