#include "fracture/intensity/ring.h"

#include "enrichment/integration.h"

namespace fissura {
namespace {

/// Openings are compared in bands of distance that widen by this factor, as the cells do: a few facets to a band.
constexpr double band_ratio = 1.2;

} // namespace

bool belongs_to(const CrackSet &set, const Front &front, const Facet &facet) {
  const Vec middle = mean(facet.polygon);
  return facet.crack == front.crack && std::none_of(set.fronts.begin(), set.fronts.end(), [&](const Front &other) {
           return other.crack == front.crack && other.distance(middle) < front.distance(middle);
         });
}

double cohesive_reach(const Field &field, const Front &front, const Ring &ring) {
  const Space &space = field.space();
  const double first = ring.outer.max();
  const auto band_of = [&](double distance) {
    return static_cast<std::size_t>(std::log(std::max(distance / first, 1.)) / std::log(band_ratio));
  };
  std::vector<double> openings(band_of(space.mesh.body.bounds.diagonal()) + 1, -1);
  space.mesh.communicator.together([&] {
    for_each_lip(space, [&](const Lip &lip) {
      if (!lip.facet.ahead || !belongs_to(space.cracks, front, lip.facet))
        return;
      double opening = 0, nearest = infinity, furthest = 0;
      lip.for_each(Integration(lip.plus).facet(lip.facet), [&](const CellPoint &) {
        opening = std::max(opening, (field.displacement(lip.plus) - field.displacement(lip.minus)).norm());
      });
      for (const Vec &x : lip.facet.polygon)
        std::tie(nearest, furthest) =
            std::pair(std::min(nearest, front.distance(x)), std::max(furthest, front.distance(x)));
      for (std::size_t band = band_of(nearest); band <= band_of(furthest) && band < openings.size(); ++band)
        openings[band] = std::max(openings[band], opening);
    });
  });
  space.mesh.communicator.max(openings);
  std::replace(openings.begin(), openings.end(), -1., infinity);
  const auto least = std::min_element(openings.begin(), openings.end()) - openings.begin();
  return first * std::pow(band_ratio, least + 1);
}

} // namespace fissura
