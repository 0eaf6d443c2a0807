#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace fissura {

/// The units of length that a STEP or IGES file states, by their names in lower case. BREP has none.
std::vector<std::string> cad_units(const std::filesystem::path &path);

} // namespace fissura
