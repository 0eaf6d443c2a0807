#pragma once

#include "simulator/model/model.h"

namespace fissura {

/// What is valid in a model that has a mesh, but is most likely not meant: seams, loads that do nothing, locking.
std::vector<std::string> model_warnings(const Model &model);

} // namespace fissura
