#pragma once

#include "base/archive.h"
#include "base/box_tree.h"
#include "mesh/fields/interpolant.h"
#include "mesh/readers/raw_mesh.h"

namespace fissura {

/// The cells of another analysis that have values at all their vertices.
struct SourceCells {
  SourceCells() = default;
  /// Of the highest dimension that has values. A mesh without elements gives just its points.
  explicit SourceCells(RawMesh mesh);

  unsigned dim = 0;
  std::vector<Vec> points;
  std::vector<RawMesh::Shape> shapes;
  /// Of each cell from its start: the vertices, and then either nothing or a mid-node or `invalid` for each edge.
  std::vector<unsigned> nodes;
  std::vector<std::size_t> starts{0};
  RawField field;
  std::vector<std::string> remarks;
};

inline void transfer(Archive &archive, SourceCells &cells) {
  archive(cells.dim, cells.points, cells.shapes, cells.nodes, cells.starts, cells.field.components, cells.field.values,
          cells.field.summary, cells.remarks);
}

/// Interpolates on those cells by their own shape functions, of first order or serendipity.
class MeshField : public Interpolant {
public:
  explicit MeshField(SourceCells cells);

  double evaluate(const Vec &x, double *values) const override;
  const std::vector<double> &known_values() const override { return source.field.values; }

  const SourceCells source;

private:
  static constexpr unsigned most_nodes = 20;
  using Weights = std::array<double, most_nodes>;
  Weights weights(unsigned cell, const Vec &xi) const;
  Vec position(unsigned cell, const Vec &xi) const;
  Mat inverse_jacobian(unsigned cell, const Vec &xi) const;
  Vec reference_point(unsigned cell, const Vec &x) const;
  Box box(unsigned cell) const;
  double choose_cell(const Vec &x, Vec &xi) const;

  BoxTree tree;
  /// Points come in runs within one cell.
  mutable unsigned last_cell = 0;
  mutable Box last_box;
  mutable std::pair<unsigned, Mat> central_inverse{invalid, {}};
};

} // namespace fissura
