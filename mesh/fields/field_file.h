#pragma once

#include "mesh/fields/mesh_field.h"

#include <filesystem>

namespace fissura {

/// Whether the ending is that of a result on a mesh. Throws an InputError, with a remedy, for one that is not read.
bool is_result_file(const std::filesystem::path &path);

/// The quantity may list one array for each component. Throws an InputError.
SourceCells read_result_file(const std::filesystem::path &path, const FieldRequest &request);

} // namespace fissura
