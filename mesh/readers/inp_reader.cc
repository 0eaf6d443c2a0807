#include "mesh/readers/readers.h"

#include "base/sets.h"
#include "base/text.h"
#include "mesh/readers/inp_frames.h"
#include "mesh/readers/inp_model.h"

#include <fmt/format.h>

#include <utility>

namespace fissura {
namespace {

using Cards = std::vector<const InpCard *>;

class InpReader : private InpModel {
public:
  using InpModel::InpModel;

  RawMesh read() {
    std::map<std::string, Cards> parts;
    Cards *open_part = nullptr, own, top;
    const InpCard *open_instance = nullptr;
    for (const InpCard &card : deck.cards)
      if (card.keyword == "part")
        open_part = &parts[fold(card.required("name"))];
      else if (card.keyword == "endpart")
        open_part = nullptr;
      else if (open_part != nullptr)
        open_part->push_back(&card);
      else if (card.keyword == "instance") {
        const auto part = parts.find(fold(card.required("part")));
        if (part == parts.end())
          throw InputError(fmt::format("{}: the part '{}' is not defined. Define it before its instance.", card.place,
                                       excerpt(card.required("part"))));
        open_instance = &card;
        own = part->second;
      } else if (open_instance == nullptr)
        top.push_back(&card);
      else if (card.keyword != "endinstance")
        own.push_back(&card);
      else
        instantiate(*std::exchange(open_instance, nullptr), std::exchange(own, {}));
    if (open_part != nullptr || open_instance != nullptr)
      throw InputError(deck.cards.back().place +
                       ": the file is cut short: a part or an instance has no end. Export it again.");
    if (instances.empty() && parts.size() == 1) // a part with no assembly
      top.insert(top.begin(), parts.begin()->second.begin(), parts.begin()->second.end());
    read_cards(whole, top);

    publish(whole, "", true);
    for (const auto &entry : instances) {
      publish(entry.second, entry.second.name + ".", true);
      publish(entry.second, "", false);
    }
    if (!deck.missing_files.empty())
      mesh.remarks.push_back("included data that are not of the mesh are missing: " +
                             excerpt(join(deck.missing_files)));
    return std::move(mesh);
  }

private:
  std::vector<double> numbers(const std::vector<InpCard::Line> &lines) const {
    std::vector<double> values;
    for (const InpCard::Line &line : lines)
      for (const std::string &field : inp_fields(line.text))
        values.push_back(number(line, field));
    return values;
  }

  void instantiate(const InpCard &card, const Cards &content) {
    Namespace &space = instances[fold(card.required("name"))] = {card.required("name"), {}, {}, {}, {}, {}};
    const std::size_t first_point = mesh.points.size(), first_element = mesh.elements.size();
    read_cards(space, content);
    for (std::size_t e = first_element; e < mesh.elements.size(); ++e)
      if (kinds[e] != Kind::facet)
        mesh.element_sets[space.name].push_back(e);
    for (const InpCard::Line &line : card.lines) {
      const std::optional<InpFrame> motion = InpFrame::of_instance(numbers({line}));
      if (!motion)
        throw deck.error(line,
                         "this is neither a translation nor a rotation. Give 3 numbers, or two points and an angle.");
      for (std::size_t p = first_point; p < mesh.points.size(); ++p)
        mesh.points[p] = (*motion)(mesh.points[p]);
    }
  }

  /// CalculiX takes the cards in any order, so all nodes come first, then the elements, the sets and the surfaces.
  void read_cards(Namespace &space, const Cards &cards) {
    std::optional<InpFrame> frame = InpFrame();
    for (const InpCard *card : cards)
      if (card->keyword == "node")
        read_nodes(space, *card, *frame);
      else if (card->keyword == "system" && !(frame = InpFrame::of_system(numbers(card->lines))))
        throw InputError(card->place + ": these points fix no coordinate system. Give one, two or three.");
      else if (contains(std::vector<std::string>{"ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "imperfection",
                                                 "import", "adjust", "symmetricmodelgeneration", "substructurecopy"},
                        card->keyword) ||
               (card->keyword == "element" && card->has("file")))
        throw InputError(fmt::format("{}: this *{} changes the mesh in a way that is not read. Export it with every "
                                     "node and element written out.",
                                     card->place, card->keyword));
    for (const InpCard *card : cards)
      if (card->keyword == "element")
        read_elements(space, *card);
    for (const bool of_surfaces : {false, true})
      for (const InpCard *card : cards)
        if (of_surfaces ? card->keyword == "surface" : card->keyword == "nset" || card->keyword == "elset")
          read_inp_set(*this, space, *card);
    read_inp_links(*this, space, cards);
  }

  void read_nodes(Namespace &space, const InpCard &card, const InpFrame &frame) {
    const std::string system = card.has("system") ? fold(card.required("system")) : "r";
    std::vector<unsigned> unnamed, &set = card.has("nset") ? named(space.node_sets, card.required("nset")) : unnamed;
    for (const InpCard::Line &line : card.lines) {
      std::vector<std::string> fields = inp_fields(line.text);
      if (fields.empty())
        continue;
      if (fields.size() > 4 && fields.size() != 7 && !fields[3].empty())
        throw deck.error(line, "a node is a label and up to three coordinates. Write decimals with a point.");
      fields.resize(4);
      const auto x = as_cartesian({number(line, fields[1]), number(line, fields[2]), number(line, fields[3])}, system);
      if (!x)
        throw InputError(card.place + ": there is no such SYSTEM. Give R, C or S.");
      const auto [entry, is_new] = space.nodes.emplace(label(line, fields[0]), mesh.points.size());
      if (is_new)
        mesh.points.push_back(frame(*x));
      else if (std::exchange(mesh.points[entry->second], frame(*x)) != frame(*x))
        find_or_append(mesh.remarks, std::string("of a node that is defined twice, the later place holds"));
      set.push_back(entry->second);
    }
  }

  void read_elements(Namespace &space, const InpCard &card) {
    std::string name = card.required("type");
    name.erase(std::remove(name.begin(), name.end(), ' '), name.end());
    const std::optional<InpType> type = inp_type(fold(name));
    for (const char *family : {"coh", "gk", "ccl", "c3d", "cpe", "cps", "cax"})
      if (!type && fold(name).rfind(family, 0) == 0)
        throw InputError(
            fmt::format("{}: elements of type {} are a part of the body, but are not read. Mesh it with plain "
                        "solids; an Interface block gives a cohesive zone.",
                        card.place, excerpt(name)));
    std::vector<unsigned> unnamed,
        &set = card.has("elset") ? named(space.element_sets, card.required("elset")) : unnamed;
    std::vector<std::string> fields;
    for (const InpCard::Line &line : card.lines) {
      const std::vector<std::string> own = inp_fields(line.text);
      fields.insert(fields.end(), own.begin(), own.end());
      // CalculiX goes on to the next line without a comma too.
      const bool is_short = type ? fields.size() <= type->n_nodes : line.text.back() == ',';
      if (fields.empty() || (is_short && &line != &card.lines.back() && (line.text.back() == ',' || own.size() > 8)))
        continue;
      const long element_label = label(line, fields[0]);
      if (!type || type->is_structural)
        ++mesh.others[{name, type ? RawMesh::dimension[type->shape] : RawMesh::left_out}];
      if (!type || type->is_structural || type->shape == RawMesh::line)
        link(space, name, card.place,
             {fields.begin() + 1,
              type ? fields.begin() + static_cast<long>(std::min<std::size_t>(fields.size(), type->n_nodes + 1))
                   : fields.end()});
      if (!type)
        space.elements.emplace(element_label, RawMesh::no_node);
      else {
        set.push_back(add(type->shape, nodes_in(space, *type, line, fields), element_label,
                          type->is_structural ? Kind::structural : Kind::solid, line));
        if (unsigned &entry = space.elements.emplace(element_label, RawMesh::no_node).first->second;
            std::exchange(entry, set.back()) != RawMesh::no_node)
          throw deck.error(line, fmt::format("element {} is defined twice. Renumber one.", element_label));
      }
      fields.clear();
    }
  }

  /// An element that is no solid. In an assembly its nodes are named as "instance.label".
  void link(const Namespace &space, const std::string &type, const std::string &place,
            const std::vector<std::string> &nodes) {
    RawMesh::Link &link = mesh.links.emplace_back(
        RawMesh::Link{"element of type " + excerpt(type), place, {}, {}, RawMesh::Link::element});
    for (const std::string &name : nodes) {
      const std::size_t dot = name.rfind('.');
      const auto instance = instances.find(fold(name.substr(0, dot)));
      const bool is_qualified = dot != std::string::npos && instance != instances.end();
      const auto &known = (is_qualified ? instance->second : space).nodes;
      const double number = parse_number(is_qualified ? name.substr(dot + 1) : name).value_or(0);
      if (const auto node = known.find(static_cast<long>(std::clamp(number, 0., 1e15))); node != known.end())
        link.dependent.push_back(node->second);
    }
  }

  /// A beam may have one more node, which orients it; and a mid-node may be 0.
  std::vector<unsigned> nodes_in(const Namespace &space, const InpType &type, const InpCard::Line &line,
                                 const std::vector<std::string> &fields) {
    const bool has_more = fields.size() > type.n_nodes + (type.shape == RawMesh::line ? 2 : 1);
    if (has_more && line.text.back() == ',') // CalculiX takes the first ones
      find_or_append(mesh.remarks,
                     std::string("elements list more nodes than their type has, and the first ones count"));
    if (fields.size() <= type.n_nodes || (has_more && line.text.back() != ','))
      throw deck.error(line,
                       fmt::format("the element has {} numbers, but its type needs a label and {} nodes. Correct it.",
                                   fields.size(), type.n_nodes));
    std::vector<unsigned> nodes;
    for (unsigned n = 0; n < type.n_nodes; ++n) {
      const auto entry = space.nodes.find(label(line, fields[n + 1]));
      if (entry == space.nodes.end() &&
          (fields[n + 1] != "0" || n < RawMesh::n_vertices[type.shape] || type.shape == RawMesh::line))
        throw deck.error(line, fmt::format("node {} is used but not defined. Define it.", fields[n + 1]));
      nodes.push_back(entry != space.nodes.end() ? entry->second : RawMesh::no_node);
    }
    if (type.shape == RawMesh::line && nodes.size() == 3)
      std::swap(nodes[1], nodes[2]);
    return nodes;
  }

  /// Names that start with '_' are Abaqus/CAE's own. A part's bare names yield to the model's.
  void publish(const Namespace &space, const std::string &prefix, bool always) {
    for (const Sets *sets : {&space.node_sets, &space.element_sets, &space.surfaces})
      for (const auto &[name, members] : *sets)
        if (name[0] != '_' &&
            (always ||
             whole.node_sets.count(name) + whole.element_sets.count(name) + whole.surfaces.count(name) == 0)) {
          std::vector<unsigned> &all =
              (sets == &space.node_sets ? mesh.node_sets : mesh.element_sets)[prefix + spelling.at(name)];
          all.insert(all.end(), members.begin(), members.end());
        }
  }
};

} // namespace

RawMesh parse_inp(const std::string &text, const std::filesystem::path &path) {
  const InpDeck deck(text, path);
  return InpReader(deck).read();
}

} // namespace fissura
