#include "simulator/growth/path_planning.h"

#include "simulator/mechanics/fragments.h"

namespace fissura {
namespace {

/// While no front turns, the plan takes this many advances at once.
constexpr double straight_stride = 8;

} // namespace

void plan_path(const Model &model, const Space &present, GrowthState future, const AdvanceOptions &options,
               double length, PlannedPath &path) {
  Journal quiet;
  path.ahead.clear();
  std::unique_ptr<Peak> peak;
  std::map<std::array<unsigned, 2>, double> gone;
  future.geometry = {future.ready_to_grow(), std::vector(model.cracks.size(), future.increment / 2)};
  for (double planned = 0; !future.fronts.empty();) {
    const Space &space = peak ? peak->discretization.space : present;
    const std::vector<GrowingFront> fronts = std::exchange(future.fronts, {});
    double fastest = 0;
    bool turns = false;
    for (const GrowingFront &front : fronts) {
      fastest = std::max(fastest, options.law(front.stations[0].cycle));
      turns = turns || front.stations[0].kink != 0;
    }
    const bool goes_on =
        options.peak.kinks && model.scope.dim == 2 && planned < length && fastest > 0 && std::isfinite(fastest);
    const double stride = (turns ? 1 : straight_stride) * future.increment;
    std::vector<FrontAdvance> advances;
    for (const GrowingFront &front : fronts) {
      const Station &first = front.stations[0];
      double &own = gone[{front.crack, front.number}];
      // At the end, slow fronts get the rest in a straight line.
      const double way =
          goes_on ? stride * options.law(first.cycle) / fastest : std::max(length - own, future.increment);
      const double angle = goes_on ? first.kink : 0;
      own += way;
      advances.push_back({{0, front.length}, {way, way}, {angle, angle}, front.cell_size});
      path.strokes.push_back({first.point, first.point + way * first.kinked(angle), cross(first.e1, first.e2)});
      const auto n_tips = has_enriched_wake(model) ? static_cast<unsigned>(std::ceil(way / future.increment - 0.3)) : 0;
      for (unsigned i = 0; i < n_tips; ++i) // at a kink, the tip's functions are those of the crack behind it
        path.ahead.push_back(
            {first.point + i * future.increment * first.kinked(angle), first.kinked(i > 0 ? angle : 0)});
    }
    grow(space.cracks, advances, future.geometry.cracks);
    planned += stride;
    if (!goes_on)
      break;
    const unsigned n_fragments = count_fragments(space);
    peak = solve_peak(model, future.geometry.shaped(model), options.peak, quiet,
                      [&](const Space &next) { return count_fragments(next) == n_fragments; });
    if (peak)
      future.fronts = peak->fronts;
  }
  path.cracks = future.geometry.cracks;
  path.left = length;
}

} // namespace fissura
