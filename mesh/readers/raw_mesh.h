#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace fissura {

/// Which result of a file to read; by default, that of its last state.
struct FieldRequest {
  std::string quantity;
  std::optional<unsigned> step;
  std::optional<double> time;
};

struct RawField {
  /// Blank where the file does not name them.
  std::vector<std::string> components;
  /// Point by point; NaN at one that has none.
  std::vector<double> values;
  /// Which result it is, for the user.
  std::string summary;
};

/// A mesh as a file holds it: elements of any shape and dimension, and named sets. All readers give one.
struct RawMesh {
  /// Vertices go round a face, then round the opposite face or to the apex, as in Gmsh and Abaqus.
  enum Shape { point, line, triangle, quadrilateral, tetrahedron, pyramid, prism, hexahedron };
  static constexpr std::array<unsigned, 8> n_vertices{1, 2, 3, 4, 4, 5, 6, 8}, dimension{0, 1, 2, 2, 3, 3, 3, 3};

  struct Element {
    Shape shape;
    std::vector<unsigned> vertices;
    /// Its number in the file, for messages.
    long label = 0;
  };
  using Edges = std::vector<std::array<unsigned, 2>>;

  std::vector<std::array<double, 3>> points;
  std::vector<Element> elements;
  /// The mid-node of each second-order edge, by its ends in increasing order.
  std::map<std::array<unsigned, 2>, unsigned> mid_nodes;
  std::map<std::string, std::vector<unsigned>> element_sets, node_sets;

  /// Something between nodes that is no solid element.
  struct Link {
    /// Its card, and where that stands.
    std::string kind, place;
    std::vector<unsigned> dependent, independent;
    enum Effect {
      constraint, ///< such as an equation or a rigid element
      weld,       ///< each dependent node follows an independent one in all directions
      tie,        ///< a weld whose only use is to join faces, so that it cannot be left out
      element,    ///< such as a spring, a beam or a shell
      contact,    ///< between faces that are not known here
      unread,     ///< constraints between nodes that are not known here
      glue        ///< a tie between faces that are not known here
    } effect = constraint;
  };
  std::vector<Link> links;

  /// How many elements there are of each type that is no solid, such as a beam, and by its dimension if it is among
  /// `elements`.
  static constexpr unsigned left_out = 4;
  std::map<std::pair<std::string, unsigned>, std::size_t> others;
  /// What else was skipped or mended, each as a clause.
  std::vector<std::string> remarks;
  /// Those that the file gives its plane elements.
  std::vector<double> thicknesses;
  /// The relative round-off of the coordinates, if the format keeps only a few digits.
  double round_off = 0;

  /// The result that was asked for, and what to warn of in it.
  RawField field;
  std::vector<std::string> field_remarks;

  /// Adds an element whose vertices are followed by the mid-nodes of `edges`, if it has any; `no_node` stands for one
  /// that is dropped. Returns its position.
  static constexpr unsigned no_node = ~0U;
  unsigned add(Shape shape, const std::vector<unsigned> &nodes, const Edges &edges, long label);

  /// The edges in the order of Abaqus's and MED's mid-nodes: round the base, round the top, then up.
  static const Edges &ring_edges(Shape shape);
  /// The same in the order of Nastran and of .frd files: round the base, up, then round the top.
  static const Edges &rising_edges(Shape shape);
  /// The faces of a 3D shape, or the edges of a 2D one, in the order of Abaqus's S1, S2, ...
  static const std::vector<std::vector<unsigned>> &faces(Shape shape);
};

} // namespace fissura
