#pragma once

#include "simulator/model/model.h"

namespace fissura {

/// What is valid in a model that has a mesh, but is most likely not meant: seams, loads that do nothing, locking.
std::vector<std::string> model_warnings(const Model &model);

/// Warnings of where the body's cells touch or overlap without being joined, unless that is part of a crack.
std::vector<std::string> warn_of_seams(const Body &body, const std::vector<Crack> &cracks);

} // namespace fissura
