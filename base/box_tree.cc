#include "base/box_tree.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

namespace fissura {
namespace {

namespace geometry = boost::geometry;
using TreePoint = geometry::model::point<double, 3, geometry::cs::cartesian>;
using TreeBox = geometry::model::box<TreePoint>;
using TreeItem = std::pair<TreeBox, unsigned>;

TreePoint tree_point(const Vec &point, double shift = 0) {
  return {point[0] + shift, point[1] + shift, point[2] + shift};
}

} // namespace

struct BoxTree::Tree {
  geometry::index::rtree<TreeItem, geometry::index::linear<16>> items;
};

BoxTree::BoxTree(const std::vector<Box> &boxes) {
  std::vector<TreeItem> items;
  items.reserve(boxes.size());
  for (unsigned i = 0; i < boxes.size(); ++i)
    items.emplace_back(TreeBox(tree_point(boxes[i].lower), tree_point(boxes[i].upper)), i);
  tree = std::make_shared<Tree>(Tree{{items.begin(), items.end()}});
}

std::vector<unsigned> BoxTree::around(const Vec &point, double reach) const {
  std::vector<unsigned> found;
  tree->items.query(geometry::index::intersects(TreeBox(tree_point(point, -reach), tree_point(point, reach))),
                    boost::make_function_output_iterator([&](const TreeItem &item) { found.push_back(item.second); }));
  std::sort(found.begin(), found.end());
  return found;
}

unsigned BoxTree::nearest(const Vec &point) const {
  unsigned found = invalid;
  tree->items.query(geometry::index::nearest(tree_point(point), 1),
                    boost::make_function_output_iterator([&](const TreeItem &item) { found = item.second; }));
  return found;
}

} // namespace fissura
