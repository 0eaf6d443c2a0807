#pragma once

#include "enrichment/cracks/crack_set.h"

namespace fissura {

/// Warnings of where the body's cells touch or overlap without being joined, unless that is part of a crack.
std::vector<std::string> warn_of_seams(const Body &body, const std::vector<Crack> &cracks);

} // namespace fissura
