#pragma once

#include "base/journal.h"
#include "enrichment/space.h"

namespace fissura {

/// Checks that the cells hold the cracks that were described: that the lips have the cracks' area, and lie on them;
/// that each free edge of the lips is a front, on the surface or on another crack; that lips can open, up to their
/// mouths; and that the pieces of each cell fill it. Collective.
std::vector<AuditCheck> audit_geometry(const Space &space);

/// An area, or in 2D a length, and how far it may be off.
struct AreaEstimate {
  double area = 0, uncertainty = 0;
};

/// The area of a crack within a cell, by marching simplices in the cell's own coordinates. It shares nothing with
/// `cut_cell`, which it serves to check. Area on a face counts for the cell on its positive side, and not at all on the
/// faces that `is_exterior` names.
AreaEstimate crack_area(const CellMap &cell, const std::vector<bool> &is_exterior, const CrackSet &cracks,
                        unsigned crack, double tolerance);

} // namespace fissura
