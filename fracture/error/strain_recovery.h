#pragma once

#include "fracture/field.h"

namespace fissura {

/// A recovery is exact for smooth fields on fine cells. At a re-entrant corner no polynomial is near the true strain,
/// and it may see only half of the error.
inline constexpr double unseen_by_recovery = 2;

/// The products, in energy, of the errors of a solution and of its dual within one cell.
struct ErrorEnergies {
  double primal = 0, mixed = 0, dual = 0;
};

/// The displacement gradients of a solution and of its dual, which would both be continuous if they were exact.
using GradientPair = std::function<std::array<LaneMat, 2>(Basis &, const PointGroup &)>;

/// In axisymmetry, with the hoop term.
LaneMat gradient_of(const Vector &displacements, const Basis &basis, const PointGroup &group);

/// By cell of this rank. Collective.
///
/// Around each vertex, the strains are fitted by a polynomial of one degree more than they have (Zienkiewicz and Zhu,
/// 1992), and near a front by the tip fields too (Ródenas et al., 2008). The fits are blended, and stand for the exact
/// strains. No fit reaches across a crack, or into another material.
std::vector<ErrorEnergies> recover_errors(const Field &field, const GradientPair &gradients);

} // namespace fissura
