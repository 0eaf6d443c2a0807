#include "mesh/fields/point_field.h"

#include "base/sets.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include <map>

namespace fissura {
namespace {

/// By the number of axes: how many neighbours a quadratic is fitted to, and how many are blended.
constexpr std::array<unsigned, 4> n_fitted{0, 0, 14, 32}, n_blended{0, 0, 8, 14};
/// What the neighbours determine less well than this, beside the best, is left out: they may lie on a surface.
constexpr double least_eigenvalue = 1e-7;
/// Neighbours lie along a line if none is further from it than this share of their radius. A point is beside that line
/// if the second share of the way to it is across.
constexpr double line_width = 0.2, beside_line = 0.7;
/// A place has no value beyond the first share of the nearest point's reach; or beyond the second if the points
/// surround it, as in the gaps between clusters of Gauss points. They do if the mean of the directions to them is
/// short.
constexpr double outside_share = 0.6, void_share = 2.5, most_lean = 0.6;
/// Points on a place's other sides are looked for up to this multiple of the distance to the nearest.
constexpr double widest_gap = 256;
/// Points are one cluster if they are closer than this share of their distance; more than so many are not looked past.
constexpr double cluster_size = 0.1;
constexpr std::size_t largest_cluster = 3000;

} // namespace

PointField::PointField(PointCloud cloud)
    : evening(cloud.axes.size() > 1 ? cloud.evening_map() : identity()), points(std::move(cloud.points)),
      values(std::move(cloud.values)), axes(std::move(cloud.axes)), n_components(values.size() / points.size()) {
  for (Vec &x : points)
    bounds.extend(x = evening * x);
  tree = BoxTree::of_points(points);
  if (axes.size() > 1)
    return;
  order = indices(points.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](unsigned a, unsigned b) { return points[a][axes[0]] < points[b][axes[0]]; });
}

/// The nearest `n`, with any that are as near as the last; `radius` is a guess, and then a little beyond that one.
std::vector<unsigned> PointField::neighbours(const Vec &x, unsigned n, double &radius) const {
  n = std::min<std::size_t>(n, points.size());
  for (std::vector<double> distances;; radius *= 1.5) {
    std::vector<unsigned> near = tree.around(x, 1.01 * radius);
    distances.clear();
    for (const unsigned p : near)
      distances.push_back((points[p] - x).norm());
    std::sort(distances.begin(), distances.end());
    if (distances.size() < n || distances[n - 1] > radius)
      continue;
    radius = 1.01 * distances[n - 1] + 1e-12 * bounds.diagonal();
    near.erase(std::remove_if(near.begin(), near.end(), [&](unsigned p) { return (points[p] - x).norm() >= radius; }),
               near.end());
    return near;
  }
}

/// If the neighbours lie along one line: the nearest points beside it, one on each side that has any.
std::vector<unsigned> PointField::across_line(unsigned point, const std::vector<unsigned> &near, double radius) const {
  const Vec &x = points[point];
  const auto is_nearer = [&](unsigned a, unsigned b) {
    return (points[a] - x).norm_square() < (points[b] - x).norm_square();
  };
  const Vec along = unit(points[*std::max_element(near.begin(), near.end(), is_nearer)] - x);
  const auto across = [&](unsigned p) { return reject(points[p] - x, along); };
  if (std::any_of(near.begin(), near.end(), [&](unsigned p) { return !(across(p).norm() < line_width * radius); }))
    return {};
  std::vector<unsigned> found;
  // The search goes on to three times the distance of the first that is found.
  for (double reach = 2 * radius, last = 2 * bounds.diagonal(); reach < 2 * last; reach *= 2) {
    std::vector<unsigned> beside = tree.around(x, reach);
    beside.erase(std::remove_if(beside.begin(), beside.end(),
                                [&](unsigned p) {
                                  const double distance = (points[p] - x).norm();
                                  return distance > std::min(reach, last) || across(p).norm() <= beside_line * distance;
                                }),
                 beside.end());
    std::sort(beside.begin(), beside.end(), is_nearer);
    for (const unsigned p : beside)
      if (std::all_of(found.begin(), found.end(),
                      [&](unsigned other) { return unit(across(p)) * unit(across(other)) < 0.5; }))
        found.push_back(p);
    last = found.empty() ? last : 3 * (points[found[0]] - x).norm();
  }
  return found;
}

/// Those that are not close beside a nearer one, as seen from `x`.
std::vector<unsigned> PointField::spread_out(const Vec &x, std::vector<unsigned> near) const {
  std::sort(near.begin(), near.end(),
            [&](unsigned a, unsigned b) { return (points[a] - x).norm_square() < (points[b] - x).norm_square(); });
  std::vector<unsigned> kept;
  for (const unsigned p : near)
    if (std::all_of(kept.begin(), kept.end(), [&](unsigned other) {
          return (points[p] - points[other]).norm() > cluster_size * (points[p] - x).norm();
        }))
      kept.push_back(p);
  return kept;
}

/// The points that a quadratic around `x` is fitted to. A tight cluster counts once: its scatter is no gradient.
std::vector<unsigned> PointField::fitted(const Vec &x, double &radius) const {
  std::vector<unsigned> near = neighbours(x, n_fitted[axes.size()], radius);
  if (near.size() == points.size() || spread_out(x, near).size() > n_terms() + 1)
    return near;
  for (unsigned n = 4 * n_fitted[axes.size()];; n *= 4) {
    near = spread_out(x, neighbours(x, n, radius));
    if (near.size() >= n_fitted[axes.size()] || n >= std::min<std::size_t>(points.size(), largest_cluster))
      break;
  }
  near.resize(std::min<std::size_t>(near.size(), n_fitted[axes.size()]));
  radius = 1.01 * (points[near.back()] - x).norm();
  return near;
}

PointField::Terms PointField::terms(const Vec &offset) const {
  Terms all{};
  for (unsigned i = 0, n = 0; i < axes.size(); ++i) {
    all[n++] = offset[axes[i]];
    for (unsigned j = 0; j <= i; ++j) // small, so that of two fits that are alike the linear one is taken
      all[n++] = 0.1 * offset[axes[i]] * offset[axes[j]];
  }
  return all;
}

const PointField::Local &PointField::local(unsigned point) const {
  if (const auto known = locals.find(point); known != locals.end())
    return known->second;
  double radius = bounds.diagonal() / static_cast<double>(points.size());
  std::vector<unsigned> near = fitted(points[point], radius);
  double reach = radius;
  for (const unsigned other : across_line(point, near, radius)) {
    near.push_back(other);
    reach = std::max(reach, (points[other] - points[point]).norm());
  }
  const std::size_t n = n_terms();
  dealii::LAPACKFullMatrix<double> normal(n);
  std::vector moments(n_components, dealii::Vector<double>(n));
  for (const unsigned other : near) {
    const Vec offset = (points[other] - points[point]) / reach;
    const Terms row = terms(offset);
    const double weight = 1 / (offset.norm_square() + 0.01);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j)
        normal(i, j) += weight * row[i] * row[j];
      for (std::size_t c = 0; c < n_components; ++c)
        moments[c][i] += weight * row[i] * (values[other * n_components + c] - values[point * n_components + c]);
    }
  }
  normal.compute_inverse_svd(least_eigenvalue);
  Local result{radius, reach, {}, tree.around(points[point], 2 * radius)};
  const auto is_beyond = [&](unsigned p) { return (points[p] - points[point]).norm() > 2 * radius; };
  result.candidates.erase(std::remove_if(result.candidates.begin(), result.candidates.end(), is_beyond),
                          result.candidates.end());
  dealii::Vector<double> solved(n);
  for (const dealii::Vector<double> &moment : moments) {
    normal.vmult(solved, moment);
    result.coefficients.insert(result.coefficients.end(), solved.begin(), solved.end());
  }
  return locals.emplace(point, std::move(result)).first->second;
}

double PointField::along_axis(const Vec &x, double *out) const {
  const auto at = [&](unsigned p) { return points[p][axes[0]]; };
  const auto after = std::upper_bound(order.begin() + 1, order.end() - 1, x[axes[0]],
                                      [&](double value, unsigned p) { return value < at(p); });
  const unsigned a = *(after - 1), b = *after;
  const double inside = std::clamp(x[axes[0]], at(a), at(b)),
               t = at(b) > at(a) ? (inside - at(a)) / (at(b) - at(a)) : 0;
  if (const double distance = std::abs(x[axes[0]] - inside);
      distance > std::max(0.5 * (at(b) - at(a)), 1e-6 * bounds.diagonal()))
    return distance;
  for (std::size_t c = 0; c < n_components; ++c)
    out[c] = (1 - t) * values[a * n_components + c] + t * values[b * n_components + c];
  return 0;
}

unsigned PointField::nearest_to(const Vec &x) const {
  const Local &last = local(last_nearest);
  if ((points[last_nearest] - x).norm() > last.radius)
    return last_nearest = tree.nearest(x);
  return last_nearest = *std::min_element(last.candidates.begin(), last.candidates.end(), [&](unsigned a, unsigned b) {
           return (points[a] - x).norm_square() < (points[b] - x).norm_square();
         });
}

/// As `neighbours`, but mostly without a search of the tree.
const std::vector<unsigned> &PointField::blended(const Vec &x, unsigned nearest, double &radius) const {
  const Local &around = local(nearest);
  const std::size_t n = std::min<std::size_t>(n_blended[axes.size()], around.candidates.size());
  squares.clear();
  for (const unsigned p : around.candidates)
    squares.push_back((points[p] - x).norm_square());
  const auto last = squares.begin() + static_cast<std::ptrdiff_t>(n) - 1;
  std::nth_element(squares.begin(), last, squares.end());
  radius = 1.01 * std::sqrt(*last) + 1e-12 * bounds.diagonal();
  if (radius + (points[nearest] - x).norm() > 2 * around.radius)
    return last_blended = neighbours(x, n, radius);
  last_blended.clear();
  std::copy_if(around.candidates.begin(), around.candidates.end(), std::back_inserter(last_blended),
               [&](unsigned p) { return (points[p] - x).norm_square() < square(radius); });
  return last_blended;
}

/// The nearest point in each quadrant or octant around a place, as far as there are any within `widest_gap`.
std::vector<unsigned> PointField::on_all_sides(const Vec &x, double gap) const {
  std::map<unsigned, unsigned> by_side;
  const double widest = std::min(widest_gap * gap, bounds.diagonal() / 2);
  for (double radius = 2 * gap; radius <= widest && by_side.size() < 1U << axes.size(); radius *= 2)
    for (const unsigned p : tree.around(x, radius)) {
      unsigned side = 0;
      for (const unsigned d : axes)
        side = 2 * side + (points[p][d] > x[d] ? 1 : 0);
      if (const double distance = (points[p] - x).norm(); distance <= radius)
        if (unsigned &best = by_side.emplace(side, p).first->second; distance < (points[best] - x).norm())
          best = p;
    }
  std::vector<unsigned> found;
  for (const auto &entry : by_side)
    found.push_back(entry.second);
  return found;
}

/// For a place that the nearest point does not reach, as beside a fine patch or between clusters: the points around it
/// that may speak for it. None if it is outside.
std::vector<unsigned> PointField::across_gap(const Vec &x, unsigned nearest, double &radius) const {
  const std::vector<unsigned> around = on_all_sides(x, (points[nearest] - x).norm());
  Vec lean;
  for (const unsigned p : around)
    lean += unit(points[p] - x) / static_cast<double>(around.size());
  std::vector<unsigned> near;
  for (const unsigned p : around)
    if (const double distance = (points[p] - x).norm();
        distance < (lean.norm() <= most_lean ? void_share : outside_share) * local(p).reach) {
      near.push_back(p);
      radius = std::max(radius, 2 * distance);
    }
  return near;
}

double PointField::evaluate(const Vec &place, double *out) const {
  if (axes.size() == 1)
    return along_axis(place, out);
  Vec x;
  for (const unsigned d : axes)
    x[d] = place[d];
  x = evening * x;
  const unsigned nearest = nearest_to(x);
  double radius = 0, total = 0;
  const bool is_near = (points[nearest] - x).norm() <= outside_share * local(nearest).reach;
  const std::vector<unsigned> &near =
      is_near ? blended(x, nearest, radius) : last_blended = across_gap(x, nearest, radius);
  if (near.empty())
    return (invert(evening) * (points[nearest] - x)).norm();
  std::fill_n(out, n_components, 0.);
  for (const unsigned p : near) {
    const Local &fit = local(p);
    const double r = std::min(1., (points[p] - x).norm() / std::min(radius, void_share * fit.reach));
    const double weight = square((1 - r) / (r + 1e-9));
    const Terms row = terms((x - points[p]) / fit.reach);
    for (std::size_t c = 0; c < n_components; ++c)
      out[c] += weight * std::inner_product(row.data(), row.data() + n_terms(), &fit.coefficients[c * n_terms()],
                                            values[p * n_components + c]);
    total += weight;
  }
  std::transform(out, out + n_components, out, [&](double sum) { return sum / total; });
  return 0;
}

} // namespace fissura
