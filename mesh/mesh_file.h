#pragma once

#include "mesh/coarse_mesh.h"

#include <filesystem>
#include <functional>

namespace fissura {

enum class MeshFormat { geo, msh, cad, med, unv, inp, nastran, cdb, frd, vtu };

/// By the file's ending. Throws an InputError.
MeshFormat mesh_format(const std::filesystem::path &path);

/// Points of the cracks' fronts in a trial mesh, each with the length of its front; in 2D, twice its clearance.
using FrontPoints = std::vector<std::pair<Vec, double>>;
using FrontFinder = std::function<FrontPoints(const CoarseMesh &)>;

/// A source of meshes that can spare cells far from the cracks.
class CrackAwareMesh {
public:
  virtual ~CrackAwareMesh() = default;
  /// As `MeshPlugin::generate`.
  virtual std::optional<CoarseMesh> generate_for(const FrontFinder &find_fronts) const = 0;
};

struct MeshFileOptions {
  unsigned dim = 3;
  /// For a script, for a CAD file and for a MED file of several meshes.
  std::map<std::string, double> constants;
  std::optional<double> cell_size;
  std::string mesh_name;
  /// That length in the model's unit, if it has `Units`.
  std::optional<double> millimetre;
  FrontFinder find_fronts;
};

/// Reads a file of any format, or meshes it. Throws an InputError.
CoarseMesh read_mesh_file(const std::filesystem::path &path, const MeshFileOptions &options);

} // namespace fissura
