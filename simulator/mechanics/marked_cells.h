#pragma once

#include "enrichment/mesh.h"

namespace fissura {

/// Cells of earlier meshes that later ones must halve. Every rank has all of them.
class MarkedCells {
public:
  /// `marked` is by cell of this rank. Collective.
  void add(const Mesh &mesh, const std::vector<bool> &marked);

  /// Whether the cell lies in a marked one, and is not yet half its size.
  bool must_halve(const CellMap &cell) const;

private:
  /// The vertices of each marked cell in turn, and the volume above which a cell inside it is too large.
  std::vector<Vec> vertices;
  std::vector<double> largest_volume;
  std::vector<Box> boxes;
  BoxTree tree;
};

} // namespace fissura
