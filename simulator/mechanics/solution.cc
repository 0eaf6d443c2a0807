#include "simulator/mechanics/solution.h"
#include "equilibrium/solved_state.h"

namespace fissura {

const Space &Solution::space() const { return of_state.space(); }
Vec Solution::displacement(const Basis &at) const { return of_state.displacement(at); }
PointState Solution::state(const Basis &at) const { return of_state.state(at); }
Vec Solution::traction(const Lip &lip) const { return of_state.interface_traction(lip.plus, lip.index); }
Vec Solution::reaction(const std::vector<std::string> &boundaries) const { return of_state.reaction(boundaries); }

void Solution::for_each_point(const std::function<void(const SolutionPoint &, double)> &visit) const {
  communicator().together([&] {
    for_each_piece(space(), [&](Basis &basis, const Piece &piece) {
      basis.for_each(Integration(basis, 1).volume(piece), [&](const CellPoint &point) {
        visit({basis.x, displacement(basis), state(basis), basis}, point.weight);
      });
    });
  });
}

std::vector<FrontValue> Solution::stress_intensities() const {
  const CrackSet &set = space().cracks;
  std::vector<FrontValue> values;
  for (unsigned f = 0; f < set.fronts.size(); ++f)
    for (const FrontPoint &point : of_state.front_result(f, {}).points)
      values.push_back({set.cracks[set.fronts[f].crack].name, set.fronts[f].number, point.frame, point.k, point.g});
  return values;
}

} // namespace fissura
