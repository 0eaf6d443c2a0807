#pragma once

#include "base/journal.h"
#include "equilibrium/loads/loads.h"

namespace fissura {

/// Checks that the loads, integrated over whole cells as if there were no crack, balance the `reactions`: this rank's
/// share of all else that acts on the body. A piece of a loaded face that the cuts have lost upsets it. Collective.
AuditCheck audit_balance(const Problem &problem, const Mesh &mesh, const Loads &loads, const Vec &reactions);

/// From this strain on, the assumption of small strains is far off.
inline constexpr double large_strain = 0.05;
std::string large_strain_warning(const std::string &what, double strain);

} // namespace fissura
