#include "fracture/error/flow_error.h"
#include "enrichment/integration.h"
#include "fracture/error/strain_recovery.h"

#include <numeric>

namespace fissura {

namespace {

/// The errors of a small plastic zone grow as the fourth power of the load, so they change the load as if they were
/// compared with about this share of all the work.
constexpr double least_work = 0.25;

} // namespace

// Gauss rules of odd and even order err in opposite senses at a kink. Cells with tip functions have dense rules anyway.
Vector missed_work(const Field &field, const Vector &displacements) {
  const Space &space = field.space();
  Vector missed(space.mesh.cells.size(), 0);
  space.mesh.communicator.together([&] {
    for_each_piece(space, [&](Basis &basis, const Piece &piece) {
      double difference = 0;
      bool yields = false, has_law = basis.fronts.empty();
      for (unsigned extra_order = 0; extra_order < 2 && has_law; ++extra_order)
        basis.for_each(Integration(basis, extra_order).volume(piece), [&](const CellPoint &point) {
          const auto found = field.virgin_stress(basis);
          has_law = found.has_value();
          if (!found)
            return;
          yields = yields || !found->second;
          difference +=
              (extra_order == 0 ? -1 : 1) * point.weight * scalar_product(found->first, basis.gradient(displacements));
        });
      missed[basis.cell] += yields ? std::abs(difference) : 0;
    });
  });
  return missed;
}

Flowing judge_flow(const Field &field, const Vector &displacements) {
  const Space &space = field.space();
  const Communicator &communicator = space.mesh.communicator;
  Flowing found{missed_work(field, displacements)};
  bool has_yielded = false;
  for (unsigned cell = 0; cell < found.errors.size(); ++cell)
    has_yielded = has_yielded || field.has_yielded(cell) || found.errors[cell] > 0;
  if (!communicator.any(has_yielded))
    return found;
  Vector by_cell(found.errors.size(), 0);
  double elastic = 0, in_shear = 0;
  communicator.together([&] {
    for_each_piece(space, [&](Basis &basis, const Piece &piece) {
      basis.for_each(Integration(basis).volume(piece), [&](const CellPoint &point) {
        const PointState state = field.state(basis);
        const double stored = scalar_product(state.stress, state.elasticity.strain(state.stress)) / 2;
        in_shear += point.weight * square(deviator(symmetrize(state.stress)).norm());
        elastic += point.weight * stored;
        by_cell[basis.cell] += point.weight * std::max(state.energy - stored, 0.);
      });
    });
  });
  elastic = communicator.sum(elastic);
  const double plastic = communicator.sum(std::accumulate(by_cell.begin(), by_cell.end(), 0.));
  const double least = least_work * (elastic + plastic);
  const std::vector<ErrorEnergies> energies = recover_errors(field, [&](const Basis &basis, const PointGroup &group) {
    return std::array{gradient_of(displacements, basis, group), LaneMat()};
  });
  for (unsigned cell = 0; cell < by_cell.size(); ++cell) {
    const double excess = field.has_yielded(cell) ? unseen_by_recovery * energies[cell].primal / 2 : 0;
    found.errors[cell] = found.errors[cell] / (2 * elastic + plastic) + excess / std::max(plastic, least);
    by_cell[cell] /= plastic;
  }
  if (plastic > least)
    found.shares = by_cell;
  found.load = std::sqrt(communicator.sum(in_shear));
  return found;
}

} // namespace fissura
