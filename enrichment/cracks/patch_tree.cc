#include "enrichment/cracks/patch_tree.h"
#include "mesh/polytope.h"

#include <numeric>

namespace fissura {
namespace {

/// Distances that differ by less than this share are equal.
constexpr double tie = 1e-9;

inline double squared_distance(const Box &box, const Vec &x) {
  double sum = 0;
  for (unsigned d = 0; d < 3; ++d)
    sum += square(x[d] - std::min(std::max(x[d], box.lower[d]), box.upper[d]));
  return sum;
}

} // namespace

PatchTree::PatchTree(std::vector<Patch> given) : patches(std::move(given)) {
  std::vector<unsigned> order(patches.size());
  std::iota(order.begin(), order.end(), 0U);
  if (!order.empty())
    build(order.begin(), order.end());
}

void PatchTree::build(std::vector<unsigned>::iterator begin, std::vector<unsigned>::iterator end) {
  const std::size_t index = nodes.size();
  Box &box = nodes.emplace_back().box;
  for (auto patch = begin; patch != end; ++patch)
    for (const Vec &vertex : patches[*patch].polygon)
      box.extend(vertex);
  if (end - begin == 1) {
    nodes[index].patch = *begin;
    return;
  }
  const unsigned longest = box.longest_axis();
  const auto middle = begin + (end - begin) / 2;
  std::nth_element(begin, middle, end, [&](unsigned a, unsigned b) {
    return mean(patches[a].polygon)[longest] < mean(patches[b].polygon)[longest];
  });
  build(begin, middle);
  nodes[index].second_child = nodes.size();
  build(middle, end);
}

PatchTree::Nearest PatchTree::nearest(const Vec &x) const {
  Nearest best;
  search(0, x, best);
  return best;
}

void PatchTree::search(unsigned index, const Vec &x, Nearest &best) const {
  const Node &node = nodes[index];
  if (node.patch == invalid) {
    std::array<std::pair<double, unsigned>, 2> children{
        {{squared_distance(nodes[index + 1].box, x), index + 1},
         {squared_distance(nodes[node.second_child].box, x), node.second_child}}};
    if (children[1] < children[0])
      std::swap(children[0], children[1]);
    for (const auto &[least, child] : children)
      if (!(least > square((1 + tie) * best.distance)))
        search(child, x, best);
    return;
  }
  const double height = std::abs(patches[node.patch].plane().distance(x));
  if (height > (1 + tie) * best.distance)
    return;
  const Vec point = closest_point(patches[node.patch].polygon, x);
  if (const double distance = (point - x).norm();
      best.patch == invalid || distance < (1 - tie) * best.distance ||
      (distance < (1 + tie) * best.distance && height > std::abs(patches[best.patch].plane().distance(x))))
    best = {node.patch, point, distance};
}

std::vector<Patch> PatchTree::around(const Vec &x, double reach) const {
  std::vector<Patch> found;
  collect(0, x, reach, found);
  return found;
}

void PatchTree::collect(unsigned index, const Vec &x, double reach, std::vector<Patch> &found) const {
  const Node &node = nodes[index];
  if (squared_distance(node.box, x) > square(reach))
    return;
  if (node.patch != invalid)
    return found.push_back(patches[node.patch]);
  collect(index + 1, x, reach, found);
  collect(node.second_child, x, reach, found);
}

} // namespace fissura
