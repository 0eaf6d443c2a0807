#pragma once

#include "base/errors.h"
#include "mesh/readers/raw_mesh.h"

#include <deque>
#include <string_view>
#include <unordered_map>

namespace fissura {

/// Collects a mesh whose nodes and elements a file names by labels, in any order.
class LabelledMesh {
public:
  explicit LabelledMesh(std::string file) : files{std::move(file)} {}

  /// A line of one of `files`.
  struct Place {
    unsigned file = 0;
    std::size_t line = 0;
  };
  std::vector<std::string> files;
  /// Where the reader is.
  Place place;

  std::string where() const;
  /// At `place`.
  InputError error(const std::string &problem) const;
  /// A blank field is 0. Both throw an InputError.
  double number(std::string_view field) const;
  long integer(std::string_view field) const;

  void add_node(long label, const std::array<double, 3> &x);
  /// The vertices are followed by mid-nodes on `edges`, of which any may be 0 or left off. `set` may be empty.
  void add_element(long label, RawMesh::Shape shape, std::vector<long> nodes, const RawMesh::Edges &edges,
                   const std::string &set);
  void add_link(const std::string &kind, std::vector<long> dependent, std::vector<long> independent,
                RawMesh::Link::Effect effect);
  /// Two nodes move alike in one direction, counted from 1. They are welded if they do in all.
  void add_equality(const std::string &kind, long a, long b, long direction);

  /// Ranges of labels, with both ends; those that the file does not define are passed over.
  using Ranges = std::vector<std::array<long, 2>>;
  std::map<std::string, Ranges> node_sets, element_sets;
  /// It has the points; `finish` adds the rest.
  RawMesh mesh;

  unsigned node(long label) const;
  RawMesh finish();

private:
  struct Element {
    long label;
    RawMesh::Shape shape;
    std::vector<long> nodes;
    const RawMesh::Edges *edges;
    Place place;
  };
  struct Link {
    std::string kind;
    std::vector<long> dependent, independent;
    RawMesh::Link::Effect effect;
    Place place;
  };
  std::unordered_map<long, unsigned> nodes;
  std::deque<Element> elements;
  std::vector<Link> links;
  /// By pair of nodes: its link, and a bit for each direction.
  std::map<std::array<long, 2>, std::pair<std::size_t, unsigned>> equalities;
};

} // namespace fissura
