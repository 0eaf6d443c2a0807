#include "fracture/error/flow_error.h"
#include "enrichment/integration.h"
#include "fracture/error/strain_recovery.h"

namespace fissura {

Vector flow_errors(const Field &field, const Vector &displacements) {
  const Space &space = field.space();
  const Communicator &communicator = space.mesh.communicator;
  double work = 0;
  bool has_yielded = false;
  communicator.together([&] {
    for_each_piece(space, [&](Basis &basis, const Piece &piece) {
      has_yielded = has_yielded || field.has_yielded(basis.cell);
      basis.for_each(Integration(basis).volume(piece),
                     [&](const CellPoint &point) { work += point.weight * field.state(basis).energy; });
    });
  });
  work = communicator.sum(work);
  Vector shares(space.mesh.cells.size(), 0);
  if (!communicator.any(has_yielded) || !(work > 0))
    return shares;
  const std::vector<ErrorEnergies> energies = recover_errors(field, [&](const Basis &basis, const PointGroup &group) {
    return std::array{gradient_of(displacements, basis, group), LaneMat()};
  });
  for (unsigned cell = 0; cell < shares.size(); ++cell)
    if (field.has_yielded(cell))
      shares[cell] = unseen_by_recovery * energies[cell].primal / 2 / work;
  return shares;
}

} // namespace fissura
