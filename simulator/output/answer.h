#pragma once

#include "base/journal.h"
#include "simulator/output/checks.h"

namespace fissura {

/// What a run was asked for, in sentences, the main one first: the life and why it ended, the largest K and where it
/// is, the lowest frequency, or the largest contact pressure.
std::vector<std::string> find_answer(const Model &model, const Journal &journal, const Tables &tables);

} // namespace fissura
