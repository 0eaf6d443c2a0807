#pragma once

#include "base/journal.h"
#include "enrichment/space.h"

namespace fissura {

/// Checks that the cells hold the cracks that were described: that the lips have the cracks' area, and lie on them;
/// that each free edge of the lips is a front, on the surface or on another crack; that lips can open, up to their
/// mouths; and that the pieces of each cell fill it. Collective.
std::vector<AuditCheck> audit_geometry(const Space &space);

} // namespace fissura
