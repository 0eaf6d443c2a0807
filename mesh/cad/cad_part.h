#pragma once

#include "mesh/coarse_mesh.h"

#include <filesystem>

namespace fissura {

/// A STEP, IGES or BREP file in Gmsh's present model, in millimetres. Solids that touch are joined, and loose faces
/// sewn into solids.
class CadPart {
public:
  /// Healing takes out slivers and edges of no length. The faces keep their numbers. Throws an InputError.
  CadPart(const std::filesystem::path &path, unsigned dim, bool heals);

  const unsigned dim;
  Box bounds;
  /// In 2D, a face is a curve and the volume an area.
  double volume = 0;
  struct Face {
    Vec centre;
    double area = 0;
  };
  std::map<int, Face> faces;
  /// The names that the file gives its faces. Several may share one.
  std::vector<std::pair<std::string, int>> names;

  /// As in "face 12, around (1, 2, 3)". `millimetre` is that length in the model's unit.
  std::string describe(int face, double millimetre) const;

private:
  std::map<int, Face> measure_faces() const;
  int most_like(const Face &face) const;
  void name_as_before_healing() const;
  std::string describe_opening() const;
};

/// Those of a STEP file, in millimetres.
std::vector<std::pair<std::string, CadPart::Face>> named_faces(const std::filesystem::path &path);

} // namespace fissura
