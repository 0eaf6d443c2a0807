#pragma once

#include "mesh/readers/raw_mesh.h"

#include <filesystem>

namespace fissura {

/// Reads the one unstructured mesh of a MED file, with its groups, through the MED library.
RawMesh read_med(const std::filesystem::path &path);

} // namespace fissura
