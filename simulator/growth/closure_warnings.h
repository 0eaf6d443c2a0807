#pragma once

#include "simulator/growth/wake.h"

namespace fissura {

/// Warns of the models whose opening load is not known to settle on finer cells.
void warn_of_closure_model(const Model &model, const WakeOptions &options, Journal &journal);

/// Warns if a crack opens so near the peak that the search for its opening load sets the rate.
void warn_of_openings(const std::vector<double> &openings, Journal &journal);

} // namespace fissura
