#pragma once

#include "base/box_tree.h"
#include "mesh/fields/interpolant.h"
#include "mesh/fields/point_cloud.h"

#include <unordered_map>

namespace fissura {

/// Interpolates between scattered points, which may fill a volume, a surface or a line. Each point has a quadratic that
/// fits its neighbours, and those near a place are blended (Franke and Nielson, 1980). It is continuous, and exact for
/// a quadratic. On one axis the values are joined by straight lines instead, which never overshoot at a step.
class PointField : public Interpolant {
public:
  /// Its repeats must have been merged.
  explicit PointField(PointCloud cloud);

  const std::vector<double> &known_values() const override { return values; }

  double evaluate(const Vec &x, double *out) const override;

private:
  struct Local {
    /// The reach of its weight.
    double radius;
    /// That of its fit, which is more if it has to reach another line of points.
    double reach;
    /// Component by component.
    std::vector<double> coefficients;
    /// All points within twice that reach, among which those to be blended near it mostly are.
    std::vector<unsigned> candidates;
  };
  const Local &local(unsigned point) const;
  std::vector<unsigned> neighbours(const Vec &x, unsigned n, double &radius) const;
  std::vector<unsigned> spread_out(const Vec &x, std::vector<unsigned> near) const;
  std::vector<unsigned> fitted(const Vec &x, double &radius) const;
  std::vector<unsigned> across_line(unsigned point, const std::vector<unsigned> &near, double radius) const;
  /// The monomials of a quadratic, but for its constant; the first `n_terms` count.
  using Terms = std::array<double, 9>;
  Terms terms(const Vec &offset) const;
  std::size_t n_terms() const { return axes.size() * (axes.size() + 3) / 2; }
  unsigned nearest_to(const Vec &x) const;
  const std::vector<unsigned> &blended(const Vec &x, unsigned nearest, double &radius) const;
  std::vector<unsigned> on_all_sides(const Vec &x, double gap) const;
  std::vector<unsigned> across_gap(const Vec &x, unsigned nearest, double &radius) const;
  double along_axis(const Vec &x, double *out) const;

  /// The points are kept, and all distances measured, under this map.
  Mat evening = identity();
  std::vector<Vec> points;
  std::vector<double> values;
  std::vector<unsigned> axes, order;
  std::size_t n_components;
  BoxTree tree;
  Box bounds;
  mutable std::unordered_map<unsigned, Local> locals;
  /// Of the last evaluation, which is mostly close to the next.
  mutable std::vector<unsigned> last_blended;
  mutable std::vector<double> squares;
  mutable unsigned last_nearest = 0;
};

} // namespace fissura
