#pragma once

#include "enrichment/audit/audit.h"
#include "simulator/mechanics/loads.h"

namespace fissura {

/// Checks that the loads, integrated over whole cells as if there were no crack, balance the `reactions`: this rank's
/// share of all else that acts on the body. A piece of a loaded face that the cuts have lost upsets it. Collective.
AuditCheck audit_balance(const Model &model, const Mesh &mesh, const Loads &loads, const Vec &reactions);

} // namespace fissura
