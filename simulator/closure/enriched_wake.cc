#include "simulator/closure/enriched_wake.h"

namespace fissura {
namespace {

/// Tips that are nearer than this share of a cell count as one: their functions would hardly differ.
constexpr double same_place = 0.3;

bool has_place(const std::vector<PlannedPath::Tip> &tips, const Vec &x, double cell_size) {
  return std::any_of(tips.begin(), tips.end(),
                     [&](const PlannedPath::Tip &tip) { return (tip.point - x).norm() < same_place * cell_size; });
}

CrackSet with_tips(const Model &model, CrackSet set, const PlannedPath &path, double cell_size) {
  std::vector<PlannedPath::Tip> tips = path.reached;
  for (const PlannedPath::Tip &tip : path.ahead)
    if (!has_place(tips, tip.point, cell_size))
      tips.push_back(tip);
  for (unsigned c = 0; c < set.cracks.size(); ++c) {
    set.cracks[c].tip_functions = model.cracks[c].tip_functions;
    set.cracks[c].enrichment_radius = model.cracks[c].enrichment_radius.value_or(0);
    set.cracks[c].has_planned_tips = true;
  }
  set.fronts.clear();
  for (const auto &[point, growth] : tips) {
    const auto crack = std::min_element(set.cracks.begin(), set.cracks.end(), [&x = point](auto &a, auto &b) {
      return a.surface->distance(x) < b.surface->distance(x);
    });
    Front &front = set.fronts.emplace_back(Front::tip(point, growth, crack->surface->level(point).normal));
    front.crack = crack - set.cracks.begin();
    front.clearance = front.room = {0, {cell_size}};
  }
  return set;
}

} // namespace

EnrichedWake::EnrichedWake(const Model &model, const Discretization &planned, const PlannedPath &path, double cell_size)
    : cracks(with_tips(model, planned.cracks, path, cell_size)), space(planned.mesh, cracks, model.axisymmetric),
      cell_size(cell_size) {}

void EnrichedWake::reach(const CrackSet &present, PlannedPath &path) {
  tips.clear();
  for (const Front &front : present.fronts) {
    const Vec x = front.at(0).point;
    const auto nearest = std::min_element(cracks.fronts.begin(), cracks.fronts.end(),
                                          [&](auto &a, auto &b) { return a.distance(x) < b.distance(x); });
    tips.push_back(nearest - cracks.fronts.begin());
    if (const FrontFrame frame = nearest->at(0); !has_place(path.reached, frame.point, cell_size))
      path.reached.push_back({frame.point, frame.e1});
  }
}

std::vector<bool> EnrichedWake::held(const PlannedPath &path, std::size_t n_owned) const {
  std::vector<bool> result(n_owned, false);
  const std::size_t dim = space.mesh.dim;
  for (unsigned node = 0; node < space.mesh.n_owned_nodes; ++node)
    if (const EnrichedNode *functions = space.enrichment(node))
      for (const EnrichedNode::Tip &tip : functions->tips)
        if (const Front &front = cracks.fronts[tip.front]; !has_place(path.reached, front.at(0).point, cell_size))
          std::fill_n(result.begin() + static_cast<std::ptrdiff_t>(dim * (space.first_function(node) + tip.offset)),
                      dim * cracks.cracks[front.crack].n_tip_functions(), true);
  return result;
}

bool EnrichedWake::is_ahead(const CrackSet &present, unsigned crack, const Vec &x) const {
  const Front *nearest = nullptr;
  for (const unsigned f : tips)
    if (const Front &tip = cracks.fronts[f];
        tip.crack == crack && tip.distance(x) < (nearest != nullptr ? nearest->distance(x) : 3 * cell_size))
      nearest = &tip;
  if (nearest == nullptr)
    return present.cracks[crack].surface->ahead(x) > cell_size;
  return (x - nearest->at(0).point) * nearest->at(0).e1 > 0.01 * cell_size;
}

} // namespace fissura
