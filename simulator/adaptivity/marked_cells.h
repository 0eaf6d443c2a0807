#pragma once

#include "mesh/mesh.h"

namespace fissura {

/// Cells of earlier meshes that later ones must halve. Every rank has all of them.
class MarkedCells {
public:
  /// `halvings` is by cell of this rank, and may be 0. Collective.
  void add(const Mesh &mesh, const std::vector<unsigned> &halvings);

  /// Whether the cell lies in a marked one, and is not yet small enough.
  bool must_halve(const CellMap &cell) const;

private:
  /// The vertices of each marked cell in turn, and the volume above which a cell inside it is too large.
  std::vector<Vec> vertices;
  std::vector<double> largest_volume;
  std::vector<Box> boxes;
  BoxTree tree;
};

} // namespace fissura
