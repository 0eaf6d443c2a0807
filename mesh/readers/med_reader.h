#pragma once

#include "mesh/readers/raw_mesh.h"

#include <filesystem>

namespace fissura {

/// Reads an unstructured mesh with its groups, through the MED library. With no name, the first one of dimension `dim`.
RawMesh read_med(const std::filesystem::path &path, const std::string &mesh_name = "", unsigned dim = 3);

/// Reads a field, with the mesh that it lies on.
RawMesh read_med_field(const std::filesystem::path &path, const FieldRequest &request);

} // namespace fissura
