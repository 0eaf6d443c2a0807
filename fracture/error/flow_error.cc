#include "fracture/error/flow_error.h"
#include "base/sets.h"
#include "enrichment/integration.h"
#include "fracture/error/strain_recovery.h"

namespace fissura {

Vector flow_errors(const Field &field, const Vector &displacements) {
  const Space &space = field.space();
  const Communicator &communicator = space.mesh.communicator;
  Vector shares(space.mesh.cells.size(), 0);
  const std::vector<unsigned> cells = indices(shares.size());
  if (!communicator.any(
          std::any_of(cells.begin(), cells.end(), [&](unsigned cell) { return field.has_yielded(cell); })))
    return shares;
  double work = 0;
  communicator.together([&] {
    for_each_piece(space, [&](Basis &basis, const Piece &piece) {
      basis.for_each(Integration(basis).volume(piece),
                     [&](const CellPoint &point) { work += point.weight * field.state(basis).energy; });
    });
  });
  work = communicator.sum(work);
  const std::vector<ErrorEnergies> energies = recover_errors(field, [&](const Basis &basis, const PointGroup &group) {
    return std::array{gradient_of(displacements, basis, group), LaneMat()};
  });
  for (const unsigned cell : cells)
    if (field.has_yielded(cell))
      shares[cell] = unseen_by_recovery * energies[cell].primal / 2 / work;
  return shares;
}

} // namespace fissura
