#pragma once

#include "fracture/fatigue/replay.h"

namespace fissura {

/// The life for each pair of a factor on the rates and a first size, in rising order; infinite after an arrest. They
/// are interpolated between a few integrations. `scales` says that a life is in inverse proportion to the factor.
std::vector<double> scattered_lives(const Replay &replay, const std::vector<double> &factors,
                                    const std::vector<double> &first_sizes, bool scales);

} // namespace fissura
