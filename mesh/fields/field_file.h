#pragma once

#include "mesh/fields/mesh_field.h"

#include <filesystem>

namespace fissura {

/// Whether the ending is that of a result on a mesh: .frd, .vtu, .pvtu, .pvd or MED.
bool is_result_file(const std::filesystem::path &path);

/// Throws an InputError.
SourceCells read_result_file(const std::filesystem::path &path, const FieldRequest &request);

} // namespace fissura
