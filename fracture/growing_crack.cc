#include "fracture/growing_crack.h"

#include "enrichment/polyline_surface.h"
#include "enrichment/triangulated_surface.h"

namespace fissura {

void GrowingCrack::shape(Crack &crack, unsigned dim) const {
  if (points.empty())
    return;
  if (dim == 2) {
    crack.surface = std::make_shared<PolylineSurface>(points, std::array{front_numbers[0] > 0, front_numbers[1] > 0},
                                                      front_numbers);
    return;
  }
  std::vector<Front> fronts;
  fronts.reserve(outlines.size());
  for (const Outline &outline : outlines)
    fronts.push_back(Front::through(outline.points, outline.normals, outline.closed));
  crack.surface = std::make_shared<TriangulatedSurface>(points, triangles, fronts);
  for (const auto &[other, side] : junctions)
    crack.junctions.push_back({static_cast<unsigned>(other), side});
}

void grow(const Space &space, unsigned crack, const std::vector<FrontAdvance> &advances, double smoothing,
          GrowingCrack &geometry) {
  const auto &fronts = space.cracks.fronts;
  if (std::none_of(fronts.begin(), fronts.end(), [&](const Front &front) { return front.crack == crack; }))
    return;
  if (space.mesh.dim == 2)
    grow_polyline(space.cracks, crack, advances, geometry);
  else
    grow_surface(space, crack, advances, smoothing, geometry);
}

std::pair<double, unsigned> first_crossing(const CrackSet &set, unsigned own, const Vec &from, const Vec &to) {
  std::pair<double, unsigned> first{infinity, invalid};
  for (unsigned c = 0; c < set.cracks.size(); ++c) {
    const int side = set.side(c, from);
    if (c == own || side == set.side(c, to))
      continue;
    double before = 0, after = 1;
    for (unsigned halving = 0; halving < 50; ++halving)
      (set.side(c, from + (before + after) / 2 * (to - from)) == side ? before : after) = (before + after) / 2;
    const Vec x = from + after * (to - from);
    if (set.cracks[c].surface->distance(x) < 1e-6 * (to - from).norm() && set.exists(c, x))
      first = std::min(first, {after, c});
  }
  return first;
}

} // namespace fissura
