#pragma once

#include "base/journal.h"
#include "simulator/model/model.h"

namespace fissura {

/// The peak memory of a solve with so many unknowns, over all ranks, to about a factor of two.
double estimate_megabytes(const Model &model, double n_unknowns);

/// The system kills a run that outgrows the machine, and leaves it no time for a message. Collective.
void warn_of_memory(const Model &model, double n_unknowns, Journal &journal);

} // namespace fissura
