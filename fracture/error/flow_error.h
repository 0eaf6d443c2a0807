#pragma once

#include "fracture/field.h"

namespace fissura {

/// By cell of this rank: the work in some displacements of the stresses that the cell's Gauss points miss. Yielding
/// puts a kink in the stress, however smooth the strain is. Collective.
Vector missed_work(const Field &field, const Vector &displacements);

/// What a solution tells of the load at which its body flows.
struct Flowing {
  /// The relative error of that load, by cell of this rank. The shares add up.
  ///
  /// Cells that cannot follow the flow take more work than the body does. That is the energy of their error, and it is
  /// compared with the plastic work.
  Vector errors;
  /// By cell, its share of the plastic work. Set only if the body flows: if that is much of all the work.
  std::optional<Vector> shares;
  /// A measure of the load, whether forces or displacements are given: the norm of the shear stresses. Or, if the body
  /// has collapsed, of the last factors that it carried.
  double load = 0;
  bool has_collapsed = false;
};

/// Collective.
Flowing judge_flow(const Field &field, const Vector &displacements);

} // namespace fissura
