#pragma once

#include "mesh/readers/raw_mesh.h"

#include <filesystem>

namespace fissura {

/// Reads a .msh file of any version, text or binary, through the Gmsh library.
RawMesh read_msh(const std::filesystem::path &path);

/// Runs a .geo script, in which the constants are defined, and meshes it in `dim` dimensions unless it does so itself.
RawMesh run_geo(const std::filesystem::path &path, unsigned dim, const std::map<std::string, double> &constants);

/// Meshes a STEP, IGES or BREP file with simplices of order 2. All sizes are divided by `fineness`. `millimetre` is
/// that length in the model's unit, if the file has a unit.
RawMesh mesh_cad(const std::filesystem::path &path, unsigned dim, std::optional<double> cell_size, double fineness,
                 double millimetre);

/// Reads a view of a .pos file, as Code_Aster writes it. Each cell has points of its own.
RawMesh read_view(const std::filesystem::path &path, const FieldRequest &request);

} // namespace fissura
