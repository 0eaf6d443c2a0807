#pragma once

#include "mesh/fields/mesh_field.h"

#include <filesystem>

namespace fissura {

/// Whether the ending is that of a result on a mesh. Throws an InputError, with a remedy, for one that is not read.
bool is_result_file(const std::filesystem::path &path);

/// The quantity may list one array for each component. Throws an InputError.
SourceCells read_result_file(const std::filesystem::path &path, const FieldRequest &request);

/// A .frd file does not say which axes its values are in. Throws an InputError if the deck beside it says local ones.
void refuse_local_axes(const std::filesystem::path &result, const std::string &quantity);

/// A .dat file does not say whether its analysis came to an end. The .frd file beside it does, if there is one.
bool has_unfinished_job(const std::filesystem::path &listing);

} // namespace fissura
