#pragma once

#include "mesh/readers/inp_cards.h"
#include "mesh/readers/raw_mesh.h"

#include <unordered_map>

namespace fissura {

/// What the cards of an Abaqus deck have defined so far, and how they refer to it.
struct InpModel {
  using Sets = std::map<std::string, std::vector<unsigned>>;
  /// The labels and sets of one instance, or of the whole model. Names are compared in lower case.
  struct Namespace {
    std::string name;
    /// An element that is left out is `RawMesh::no_node`.
    std::unordered_map<long, unsigned> nodes, elements;
    Sets node_sets, element_sets, surfaces;
  };
  enum class Kind : char { solid, structural, facet };

  explicit InpModel(const InpDeck &deck) : deck(deck) {}

  /// A blank field is 0. All of these throw an InputError.
  double number(const InpCard::Line &line, const std::string &field) const;
  long label(const InpCard::Line &line, const std::string &field) const;
  /// What a label, a set's name or "instance.label" stands for. An undefined label stands for nothing, with a remark.
  std::vector<unsigned> resolve(const Namespace &space, bool of_nodes, const InpCard::Line &line,
                                const std::string &field);
  unsigned add(RawMesh::Shape shape, const std::vector<unsigned> &nodes, long element_label, Kind kind,
               const InpCard::Line &line);

  std::vector<unsigned> &named(Sets &sets, const std::string &name);
  /// The vertices and mid-nodes of some elements.
  std::vector<unsigned> nodes_of(const std::vector<unsigned> &elements) const;

  const InpDeck &deck;
  RawMesh mesh;
  /// By element.
  std::vector<Kind> kinds;
  Namespace whole;
  std::map<std::string, Namespace> instances;
  std::map<std::string, std::string> spelling;
};

/// Reads *NSET, *ELSET or *SURFACE.
void read_inp_set(InpModel &model, InpModel::Namespace &space, const InpCard &card);

/// Reads the cards among these that constrain nodes to each other, as links of the mesh.
void read_inp_links(InpModel &model, const InpModel::Namespace &space, const std::vector<const InpCard *> &cards);

struct InpType {
  RawMesh::Shape shape;
  unsigned n_nodes;
  /// A shell, a beam or a rigid element. It may serve as a 2D cell, or name a face or an edge.
  bool is_structural = false;
};

/// From the name of an element type of Abaqus or CalculiX, in lower case; nothing for a spring, a fluid and the like.
std::optional<InpType> inp_type(const std::string &name);

} // namespace fissura
