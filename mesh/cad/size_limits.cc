#include "mesh/cad/size_limits.h"

namespace fissura {
namespace {

/// Beyond a limit's radius, cells grow by this share of the distance, for so many of its sizes. Gmsh grades the rest.
constexpr double grading = 0.5, graded_sizes = 4;
/// Of the limits whose sizes are within this factor, only the nearest to a point counts there.
const double like_sizes = std::sqrt(2.);

} // namespace

void SizeLimits::add(const std::vector<Limit> &more) {
  for (const Limit &limit : more)
    by_size[std::lround(std::log(limit.size) / std::log(like_sizes))].limits.push_back(limit);
  for (auto &[step, own] : by_size) {
    std::vector<Vec> points;
    for (const Limit &limit : own.limits)
      points.push_back(limit.point);
    own.tree = BoxTree::of_points(points);
  }
}

double SizeLimits::at(const Vec &x) const {
  double size = infinity;
  for (const auto &[step, own] : by_size) {
    const Limit &nearest = own.limits[own.tree.nearest(x)];
    if (const double beyond = std::max((x - nearest.point).norm() - nearest.radius, 0.);
        beyond < graded_sizes * nearest.size)
      size = std::min(size, nearest.size + grading * beyond);
  }
  return size;
}

} // namespace fissura
