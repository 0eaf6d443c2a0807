#pragma once

#include "base/tensors.h"

#include <cstdint>

namespace fissura {

/// One rank's share of an unstructured grid in VTK's XML format.
struct VtuGrid {
  enum CellType : std::uint8_t {
    vertex = 1,
    line = 3,
    poly_line = 4,
    triangle = 5,
    polygon = 7,
    quad = 9,
    tetrahedron = 10,
    hexahedron = 12,
    quadratic_triangle = 22,
    quadratic_tetrahedron = 24,
    quadratic_quad = 28,
    quadratic_hexahedron = 29
  };
  struct Array {
    std::string name;
    unsigned n_components;
    std::vector<float> values;
  };

  std::vector<Vec> points;
  std::vector<std::int32_t> connectivity, ends;
  std::vector<std::uint8_t> types;
  std::vector<Array> point_data;

  /// The cell is made of the points added to `connectivity` since the last one.
  void end_cell(CellType type) {
    ends.push_back(static_cast<std::int32_t>(connectivity.size()));
    types.push_back(type);
  }

  std::string vtu() const;
  /// The file that lists all ranks' pieces.
  std::string pvtu(const std::vector<std::string> &pieces) const;
};

} // namespace fissura
