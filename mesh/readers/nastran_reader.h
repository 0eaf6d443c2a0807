#pragma once

#include "mesh/readers/raw_mesh.h"

#include <filesystem>

namespace fissura {

/// Nastran bulk data. Each property's number names its elements, and "SPC 1" the nodes of that constraint set.
RawMesh parse_nastran(const std::string &text, const std::filesystem::path &path);

} // namespace fissura
