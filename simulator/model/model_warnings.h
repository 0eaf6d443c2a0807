#pragma once

#include "simulator/model/model.h"

namespace fissura {

/// What is valid in a model that has a mesh, but is most likely not meant: seams, loads that do nothing, locking.
std::vector<std::string> model_warnings(const Model &model);

/// Strains are far beyond small from this on.
inline constexpr double large_strain = 0.05;
std::string large_strain_warning(const std::string &what, double strain);

} // namespace fissura
