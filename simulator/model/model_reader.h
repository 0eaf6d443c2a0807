#pragma once

#include "simulator/model/model.h"

namespace fissura {

/// Reads a parameter file, with the command line's `overrides`, and makes its mesh. Throws one InputError that
/// lists every fault it can find. Collective.
void read_model(const std::filesystem::path &path, const std::vector<std::string> &overrides, bool validating,
                Model &model);

} // namespace fissura
