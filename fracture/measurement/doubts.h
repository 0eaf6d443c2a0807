#pragma once

#include "fracture/measurement/measured_field.h"

namespace fissura {

/// Why `measured_k`'s result for these arguments may be wrong, each with its remedy. It tries the usual slips: an axis
/// that points the other way, and a tip that is elsewhere.
std::vector<std::string> doubts_of(const MeasuredResult &result, const std::vector<Measurement> &field,
                                   const FrontFrame &frame, const Elasticity &material, const MeasuredOptions &options);

} // namespace fissura
