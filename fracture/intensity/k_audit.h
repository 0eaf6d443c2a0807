#pragma once

#include "base/journal.h"
#include "fracture/intensity/g_theta.h"

namespace fissura {

/// Checks an elastic K against that from a smaller ring, and against G, which comes from another integral. The result's
/// `scale`, and the largest of any front, owe nothing to the numbers in doubt, and tell a K that rightly vanishes from
/// one that is wrong. Points that are extrapolated are not judged.
std::vector<AuditCheck> audit_k(const CrackSet &cracks, const Front &front, const FrontResult &result,
                                double largest_scale);

} // namespace fissura
