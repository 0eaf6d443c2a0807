#pragma once

#include "fracture/field.h"

namespace fissura {

/// The relative error of the load at which a body flows, by cell of this rank. The shares add up. Collective.
///
/// Cells that cannot follow the flow take more work than the body does. That is the energy of their error, and it is
/// compared with all the work done. It vanishes with the plastic zone.
Vector flow_errors(const Field &field, const Vector &displacements);

} // namespace fissura
