#pragma once

#include "mesh/coarse_mesh.h"

#include <memory>
#include <optional>

namespace [[gnu::visibility("default")]] fissura {

class BoxTree;
class CellMap;
struct PolytopeFace;

/// The uncracked body: its coarse cells, labels on cells and faces, and geometric queries. Every rank has all of it.
class Body {
public:
  /// Orients the cells and straightens the edges that fold one. Throws an InputError that names a degenerate cell.
  explicit Body(CoarseMesh mesh);

  /// Faces with the same label are all exterior or all interior, and belong to the same boundaries.
  struct FaceLabel {
    bool exterior = false;
    std::vector<std::string> names;
    bool operator==(const FaceLabel &other) const { return exterior == other.exterior && names == other.names; }
  };
  struct Face {
    unsigned cell, face;
  };
  struct Place {
    unsigned cell;
    Vec xi;
  };

  const Lagrange &element;
  const unsigned dim;
  std::vector<Vec> vertices;
  std::vector<unsigned> connectivity;
  std::map<std::array<unsigned, 2>, Vec> mid_nodes;
  std::map<std::string, std::vector<std::vector<unsigned>>> node_groups, mid_node_groups;
  /// What has been skipped or mended, each as a clause of one warning.
  std::vector<std::string> remarks;

  /// The regions that the cells with each label belong to, and each cell's label.
  std::vector<std::vector<std::string>> cell_labels;
  std::vector<unsigned> cell_label;
  /// Label 0 is for interior faces with no name.
  std::vector<FaceLabel> face_labels;
  std::vector<unsigned> face_label;
  std::vector<Face> surface;
  std::vector<Vec> surface_normals;
  Box bounds;
  /// By cell: the number, from 0, of its group of cells that are connected by faces.
  std::vector<unsigned> piece;

  unsigned n_cells() const { return cell_label.size(); }
  const unsigned *cell_vertices(unsigned cell) const;
  unsigned label(const Face &face) const;
  CellMap map(unsigned cell) const;
  Vec mean_of_vertices(unsigned cell) const;
  std::vector<unsigned> face_vertices(const Face &face) const;
  PolytopeFace polygon(const Face &face) const;

  std::vector<std::string> boundary_names() const;
  std::vector<std::string> region_names() const;
  /// Whether a boundary or a group of nodes has this name.
  bool has_group(const std::string &name) const;
  /// For each face label, whether it belongs to one of these boundaries.
  std::vector<bool> labels_of(const std::vector<std::string> &boundaries) const;
  /// Makes these faces of `surface` a boundary too.
  void name_faces(const std::string &name, const std::vector<unsigned> &faces);
  /// The middle of a face, with its outward normal there.
  Plane middle(const Face &face) const;

  std::optional<Place> locate(const Vec &x) const;
  /// The size of the largest cell that holds `x`, or of the nearest one, across `direction`.
  double cell_size(const Vec &x, const Vec &direction = Vec()) const;
  /// The faces of `surface` that may come within `reach` of `x`.
  std::vector<unsigned> surface_around(const Vec &x, double reach) const;
  /// The point of the surface nearest to `x`, with the outward normal there.
  Plane nearest_surface(const Vec &x) const;
  /// Whether the faces with a label are known to be off the true surface; and by about how much, near `x`.
  bool has_gaps(unsigned label) const;
  double gap(unsigned label, const Vec &x) const;

private:
  void straighten_folding_edges();
  void add_name(unsigned face, const std::string &name);
  /// Returns, by cell, whether it was reoriented.
  std::vector<bool> orient_cells(const std::vector<long> &cell_numbers);
  void label_faces(const CoarseMesh &mesh, const std::vector<bool> &is_turned);

  std::shared_ptr<const BoxTree> cell_tree, surface_tree;
  /// As in CoarseMesh, with a tree of their points.
  std::map<std::string, std::pair<CoarseMesh::Gaps, std::shared_ptr<const BoxTree>>> gaps;
};

/// A box that holds the cell.
Box bounding_box(const CellMap &map);

} // namespace fissura
