#pragma once

#include "mesh/readers/raw_mesh.h"

#include <filesystem>

namespace fissura {

/// Reads the mesh of an Abaqus input file: parts and their instances, sets and surfaces. A part's set is known as
/// "instance.set", and as "set" for all its instances together. Materials, steps and loads are not read.
RawMesh parse_inp(const std::string &text, const std::filesystem::path &path);

} // namespace fissura
