#include "base/sets.h"
#include "base/text.h"
#include "mesh/readers/inp_model.h"

#include <fmt/format.h>
#include <utility>

namespace fissura {
namespace {

using Nodes = std::vector<unsigned>;

class LinkReader {
public:
  LinkReader(InpModel &model, const InpModel::Namespace &space) : model(model), space(space) {}

  void read(const InpCard &card) {
    using Link = RawMesh::Link;
    static const std::map<std::string, std::pair<std::string, Link::Effect>> unknown_nodes{
        {"contactpair", {"*CONTACT PAIR", Link::contact}},
        {"contact", {"*CONTACT", Link::contact}},
        {"fastener", {"*FASTENER", Link::contact}},
        {"embeddedelement", {"*EMBEDDED ELEMENT", Link::contact}},
        {"pre-tensionsection", {"*PRE-TENSION SECTION", Link::constraint}},
        {"shelltosolidcoupling", {"*SHELL TO SOLID COUPLING", Link::contact}}};
    if (card.keyword == "equation")
      read_equations(card);
    else if (card.keyword == "mpc")
      read_mpcs(card);
    else if (card.keyword == "tie")
      read_tie(card);
    else if (card.keyword == "rigidbody" || card.keyword.find("coupling") != std::string::npos)
      read_coupling(card);
    else if (card.keyword == "solidsection" || card.keyword == "shellsection" || card.keyword == "membranesection")
      read_thickness(card);
    for (const InpCard::Line &line : card.keyword == "nodalthickness" ? card.lines : std::vector<InpCard::Line>())
      if (const std::vector<std::string> fields = inp_fields(line.text); fields.size() > 1)
        model.mesh.thicknesses.push_back(model.number(line, fields[1]));
    const bool is_tied = (card.keyword == "contactpair" && card.has("tied")) ||
                         (card.has("pressure-overclosure") && fold(card.options.at("pressure-overclosure")) == "tied");
    if (is_tied || card.keyword == "cohesivebehavior")
      model.mesh.links.push_back({is_tied ? "tied contact" : "*COHESIVE BEHAVIOR", card.place, {}, {}, Link::glue});
    else if (const auto known = unknown_nodes.find(card.keyword); known != unknown_nodes.end())
      model.mesh.links.push_back({known->second.first, card.place, {}, {}, known->second.second});
  }

  /// Two nodes are welded if there is an equation for each direction that they have.
  void add_pairs() {
    const bool is_solid = std::any_of(model.mesh.elements.begin(), model.mesh.elements.end(),
                                      [](const RawMesh::Element &e) { return RawMesh::dimension[e.shape] == 3; });
    const unsigned all = is_solid ? 7 : 3;
    for (const auto &[nodes, pair] : pairs)
      model.mesh.links.push_back({"*EQUATION",
                                  pair.place,
                                  {nodes[0]},
                                  {nodes[1]},
                                  (pair.directions & all) == all ? RawMesh::Link::weld : RawMesh::Link::constraint});
  }

private:
  struct Term {
    Nodes nodes;
    double direction, coefficient;
  };

  void read_equations(const InpCard &card) {
    std::vector<Term> terms;
    std::vector<std::string> fields;
    double n_terms = 0;
    for (const InpCard::Line &line : card.lines) {
      for (const std::string &field : inp_fields(line.text))
        fields.push_back(field);
      if (n_terms == 0 && !fields.empty())
        n_terms = model.number(line, std::exchange(fields, {})[0]);
      if (fields.size() % 4 == 0 && !fields.empty() && !fields[1].empty() && !parse_number(fields[1]))
        return; // between the faces of a fluid
      for (; fields.size() >= 3; fields.erase(fields.begin(), fields.begin() + 3))
        terms.push_back({model.resolve(space, true, line, fields[0]), model.number(line, fields[1]),
                         model.number(line, fields[2])});
      if (!terms.empty() && static_cast<double>(terms.size()) >= n_terms) {
        add_equation(std::exchange(terms, {}), card.place);
        n_terms = 0;
      }
    }
  }

  void add_equation(const std::vector<Term> &terms, const std::string &place) {
    const Term &first = terms[0], &last = terms.back();
    if (terms.size() == 2 && first.nodes.size() == last.nodes.size() && first.direction == last.direction &&
        first.coefficient == -last.coefficient && first.direction >= 1 && first.direction <= 6) {
      for (std::size_t n = 0; n < first.nodes.size(); ++n) {
        Pair &pair = pairs[{std::min(first.nodes[n], last.nodes[n]), std::max(first.nodes[n], last.nodes[n])}];
        pair = {place, pair.directions | 1U << static_cast<unsigned>(first.direction - 1)};
      }
      return;
    }
    RawMesh::Link link{"*EQUATION", place, first.nodes};
    for (std::size_t t = 1; t < terms.size(); ++t)
      link.independent.insert(link.independent.end(), terms[t].nodes.begin(), terms[t].nodes.end());
    model.mesh.links.push_back(std::move(link));
  }

  /// A line that starts with a type begins a constraint, and one that starts with a number goes on with it.
  void read_mpcs(const InpCard &card) {
    std::vector<RawMesh::Link> &links = model.mesh.links;
    const std::size_t first = links.size();
    for (const InpCard::Line &line : card.lines)
      for (const std::string &field : inp_fields(line.text))
        if (links.size() == first || (line.text.rfind(field, 0) == 0 && !field.empty() && !parse_number(field)))
          links.push_back({"*MPC",
                           card.place,
                           {},
                           {},
                           fold(field) == "tie" || fold(field) == "pin" || fold(field) == "beam"
                               ? RawMesh::Link::weld
                               : RawMesh::Link::constraint});
        else if (!field.empty() && field != "0") {
          Nodes &list = links.back().dependent.empty() ? links.back().dependent : links.back().independent;
          for (const unsigned node : model.resolve(space, true, line, field))
            list.push_back(node);
        }
  }

  Nodes surface_nodes(const InpCard::Line &line, const std::string &name) {
    const std::size_t dot = name.find('.');
    const auto instance = model.instances.find(fold(name.substr(0, dot)));
    const bool is_qualified = dot != std::string::npos && instance != model.instances.end();
    const InpModel::Sets &surfaces = (is_qualified ? instance->second : space).surfaces;
    const auto surface = surfaces.find(fold(is_qualified ? name.substr(dot + 1) : name));
    return surface != surfaces.end() ? model.nodes_of(surface->second) : model.resolve(space, true, line, name);
  }

  void read_tie(const InpCard &card) {
    if (card.has("cyclicsymmetry") || card.has("fluidcyclic") || card.has("fluidperiodic"))
      return model.mesh.links.push_back({"a cyclic *TIE", card.place});
    for (const InpCard::Line &line : card.lines) {
      std::vector<std::string> names = inp_fields(line.text);
      names.resize(2);
      model.mesh.links.push_back(
          {"*TIE", card.place, surface_nodes(line, names[0]), surface_nodes(line, names[1]), RawMesh::Link::tie});
    }
  }

  /// What an option names; nothing if that is not defined, or is left out.
  Nodes named_by(const InpCard &card, const std::string &option) {
    const InpCard::Line line{"", 0, 0};
    try {
      if (!card.has(option))
        return {};
      const std::string name = inp_fields(card.required(option) + ",0")[0];
      return option == "surface" ? surface_nodes(line, name) : model.resolve(space, option != "elset", line, name);
    } catch (const InputError &) {
      return {};
    }
  }

  /// It mostly brings a load in, but may join pieces through its reference node.
  void read_coupling(const InpCard &card) {
    RawMesh::Link link{card.keyword == "rigidbody" ? "*RIGID BODY" : "*COUPLING", card.place};
    const Nodes elements = named_by(card, "elset");
    if (card.keyword == "rigidbody" && std::any_of(elements.begin(), elements.end(), [&](unsigned e) {
          return model.kinds[e] == InpModel::Kind::solid && RawMesh::dimension[model.mesh.elements[e].shape] > 1;
        }))
      throw InputError(card.place +
                       ": this *RIGID BODY makes solid elements rigid, which is not supported. Remove it, and "
                       "give them a stiff Material or a Support.");
    for (const char *option : {"refnode", "nset", "tienset", "pinnset", "surface"})
      for (const unsigned node : named_by(card, option))
        link.dependent.push_back(node);
    for (const InpCard::Line &line : card.lines)
      if (const std::vector<std::string> fields = inp_fields(line.text);
          !fields.empty() && card.keyword != "rigidbody" && card.keyword != "shelltosolidcoupling")
        for (const unsigned node : model.resolve(space, true, line, fields[0]))
          link.dependent.push_back(node);
    model.mesh.links.push_back(std::move(link));
  }

  void read_thickness(const InpCard &card) {
    const Nodes elements = named_by(card, "elset");
    const std::vector<std::string> fields =
        card.lines.empty() ? std::vector<std::string>() : inp_fields(card.lines[0].text);
    if (!elements.empty() && !card.has("nodalthickness") &&
        RawMesh::dimension[model.mesh.elements[elements[0]].shape] == 2)
      model.mesh.thicknesses.push_back(fields.empty() ? 1 : parse_number(fields[0]).value_or(1));
  }

  struct Pair {
    std::string place;
    /// A bit for each.
    unsigned directions = 0;
  };
  InpModel &model;
  const InpModel::Namespace &space;
  std::map<std::array<unsigned, 2>, Pair> pairs;
};

} // namespace

void read_inp_links(InpModel &model, const InpModel::Namespace &space, const std::vector<const InpCard *> &cards) {
  LinkReader reader(model, space);
  for (const InpCard *card : cards)
    reader.read(*card);
  reader.add_pairs();
}

} // namespace fissura
