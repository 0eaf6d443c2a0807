#include "mesh/readers/inp_reader.h"

#include "base/text.h"
#include "mesh/readers/inp_cards.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

namespace fissura {
namespace {

using Point = std::array<double, 3>;
using Sets = std::map<std::string, std::vector<unsigned>>;

/// The shape and the number of nodes of an element type.
std::optional<std::pair<RawMesh::Shape, unsigned>> inp_type(const std::string &type) {
  using Shapes = std::map<unsigned, RawMesh::Shape>;
  static const Shapes solids{{4, RawMesh::tetrahedron}, {10, RawMesh::tetrahedron}, {5, RawMesh::pyramid},
                             {6, RawMesh::prism},       {15, RawMesh::prism},       {8, RawMesh::hexahedron},
                             {20, RawMesh::hexahedron}, {27, RawMesh::hexahedron}};
  static const Shapes faces{{3, RawMesh::triangle},
                            {6, RawMesh::triangle},
                            {4, RawMesh::quadrilateral},
                            {8, RawMesh::quadrilateral},
                            {9, RawMesh::quadrilateral}};
  static const Shapes lines{{2, RawMesh::line}, {3, RawMesh::line}};
  static const std::map<std::string, const Shapes *> families{
      {"c3d", &solids}, {"dc3d", &solids}, {"cps", &faces},  {"cpe", &faces}, {"cpeg", &faces},
      {"cax", &faces},  {"dc2d", &faces},  {"dcax", &faces}, {"s", &faces},   {"stri", &faces},
      {"m3d", &faces},  {"sfm3d", &faces}, {"t2d", &lines},  {"t3d", &lines}};
  for (const auto &[prefix, shapes] : families)
    if (type.rfind(prefix, 0) == 0) {
      const std::size_t end = type.find_first_not_of("0123456789", prefix.size());
      const double n =
          parse_number(type.substr(prefix.size(), std::min<std::size_t>(end - prefix.size(), 2))).value_or(0);
      if (const auto shape = shapes->find(static_cast<unsigned>(n)); shape != shapes->end())
        return std::pair(shape->second, shape->first);
    }
  return {};
}

/// The labels and sets of one instance, or of the whole model. Names are compared in lower case.
struct Namespace {
  std::string name;
  std::unordered_map<long, unsigned> nodes, elements;
  Sets node_sets, element_sets, surfaces;
};

class InpReader {
public:
  explicit InpReader(const InpDeck &deck) : deck(deck) {}

  RawMesh read() {
    std::map<std::string, std::vector<const InpCard *>> parts;
    std::vector<const InpCard *> *open_part = nullptr, own;
    const InpCard *open_instance = nullptr;
    for (const InpCard &card : deck.cards)
      if (card.keyword == "step")
        break;
      else if (card.keyword == "part")
        open_part = &parts[fold(card.required("name"))];
      else if (card.keyword == "end part")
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
        read_cards(model, {&card});
      else if (card.keyword != "end instance")
        own.push_back(&card);
      else
        instantiate(*std::exchange(open_instance, nullptr), std::exchange(own, {}));
    if (open_part != nullptr || open_instance != nullptr)
      throw InputError(deck.cards.back().place +
                       ": the file is cut short: a part or an instance has no end. Export it again.");
    if (mesh.elements.empty() && parts.size() == 1) // a part with no assembly
      read_cards(model, parts.begin()->second);

    publish(model, "", true);
    for (const auto &entry : instances) {
      publish(entry.second, entry.second.name + ".", true);
      publish(entry.second, "", false);
    }
    return std::move(mesh);
  }

private:
  void instantiate(const InpCard &card, const std::vector<const InpCard *> &content) {
    Namespace &space = instances[fold(card.required("name"))] = {card.required("name"), {}, {}, {}, {}, {}};
    const std::size_t first_point = mesh.points.size(), first_element = mesh.elements.size();
    read_cards(space, content);
    for (std::size_t e = first_element; e < mesh.elements.size(); ++e)
      if (!is_surface_facet[e])
        mesh.element_sets[space.name].push_back(e);
    for (const InpCard::Line &line : card.lines) { // a translation, then a rotation about a line
      std::vector<double> v;
      for (const std::string &field : inp_fields(line.text))
        v.push_back(number(line, field));
      if (v.size() > 3 && (v.size() != 7 || std::hypot(v[3] - v[0], v[4] - v[1], v[5] - v[2]) == 0))
        throw deck.error(line,
                         "this is neither a translation nor a rotation. Give 3 numbers, or two points and an angle.");
      v.resize(std::max<std::size_t>(v.size(), 3), 0);
      for (std::size_t p = first_point; p < mesh.points.size(); ++p)
        mesh.points[p] = v.size() == 3
                             ? Point{mesh.points[p][0] + v[0], mesh.points[p][1] + v[1], mesh.points[p][2] + v[2]}
                             : rotate(mesh.points[p], v);
    }
  }

  static Point rotate(const Point &x, const std::vector<double> &v) {
    const double length = std::hypot(v[3] - v[0], v[4] - v[1], v[5] - v[2]), c = std::cos(v[6] * M_PI / 180),
                 s = std::sin(v[6] * M_PI / 180);
    const Point k{(v[3] - v[0]) / length, (v[4] - v[1]) / length, (v[5] - v[2]) / length},
        r{x[0] - v[0], x[1] - v[1], x[2] - v[2]};
    const double along = k[0] * r[0] + k[1] * r[1] + k[2] * r[2];
    Point turned{};
    for (unsigned d = 0; d < 3; ++d) // Rodrigues's formula
      turned[d] = v[d] + c * r[d] + s * (k[(d + 1) % 3] * r[(d + 2) % 3] - k[(d + 2) % 3] * r[(d + 1) % 3]) +
                  (1 - c) * along * k[d];
    return turned;
  }

  void read_cards(Namespace &space, const std::vector<const InpCard *> &cards) {
    const std::vector<std::string> unsupported{"ngen",   "nfill", "ncopy",    "nmap", "elgen",
                                               "elcopy", "tie",   "equation", "mpc"};
    for (const InpCard *card : cards)
      if (card->keyword == "node" && (!card->has("system") || fold(card->options.at("system")) == "r"))
        read_nodes(space, *card);
      else if (card->keyword == "element")
        read_elements(space, *card);
      else if (card->keyword == "nset" || card->keyword == "elset")
        read_set(space, *card);
      else if (card->keyword == "surface")
        read_surface(space, *card);
      else if (card->keyword == "node" || (card->keyword == "system" && !card->lines.empty()) ||
               std::count(unsupported.begin(), unsupported.end(), card->keyword) != 0)
        throw InputError(
            fmt::format("{}: this *{} changes the mesh in a way that is not read. Export one conforming mesh, with "
                        "every node and element written out in Cartesian coordinates.",
                        card->place, card->keyword));
  }

  double number(const InpCard::Line &line, const std::string &field) const {
    if (const auto value = field.empty() ? 0 : parse_number(field))
      return *value;
    throw deck.error(line, fmt::format("'{}' is not a number. Correct it.", excerpt(field)));
  }

  long label(const InpCard::Line &line, const std::string &field) const {
    const double value = number(line, field);
    if (value < 1 || value > 1e15 || value != std::round(value))
      throw deck.error(line, fmt::format("'{}' is not a label. Give a positive whole number.", excerpt(field)));
    return static_cast<long>(value);
  }

  std::vector<unsigned> &named(Sets &sets, const std::string &name) {
    spelling.emplace(fold(name), name);
    return sets[fold(name)];
  }

  void read_nodes(Namespace &space, const InpCard &card) {
    for (const InpCard::Line &line : card.lines) {
      std::vector<std::string> fields = inp_fields(line.text);
      if (fields.size() < 2 || (fields.size() > 4 && fields.size() != 7))
        throw deck.error(line, "a node is a label and up to three coordinates. Write decimals with a point.");
      fields.resize(4);
      if (!space.nodes.emplace(label(line, fields[0]), mesh.points.size()).second)
        throw deck.error(line, fmt::format("node {} is defined twice. Renumber one.", fields[0]));
      if (card.has("nset"))
        named(space.node_sets, card.required("nset")).push_back(mesh.points.size());
      mesh.points.push_back({number(line, fields[1]), number(line, fields[2]), number(line, fields[3])});
    }
  }

  void read_elements(Namespace &space, const InpCard &card) {
    const auto type = inp_type(fold(card.required("type")));
    if (!type)
      throw InputError(
          fmt::format("{}: elements of type {} are not read. Keep only solid, plane and axisymmetric ones.", card.place,
                      excerpt(card.required("type"))));
    std::vector<std::string> fields;
    for (const InpCard::Line &line : card.lines) {
      for (const std::string &field : inp_fields(line.text))
        fields.push_back(field);
      if (fields.size() <= type->second && line.text.back() == ',' && &line != &card.lines.back())
        continue;
      if (fields.size() != type->second + 1)
        throw deck.error(line,
                         fmt::format("the element has {} numbers, but its type needs a label and {} nodes. Correct it.",
                                     fields.size(), type->second));
      std::vector<unsigned> nodes;
      for (unsigned n = 1; n < fields.size(); ++n)
        nodes.push_back(member(space.nodes, line, fields[n], "node"));
      if (type->first == RawMesh::line && nodes.size() == 3)
        std::swap(nodes[1], nodes[2]);
      const unsigned element = add(type->first, nodes, label(line, fields[0]), false, line);
      if (!space.elements.emplace(label(line, fields[0]), element).second)
        throw deck.error(line, fmt::format("element {} is defined twice. Renumber one.", fields[0]));
      if (card.has("elset"))
        named(space.element_sets, card.required("elset")).push_back(element);
      fields.clear();
    }
  }

  unsigned add(RawMesh::Shape shape, const std::vector<unsigned> &nodes, long element_label, bool is_facet,
               const InpCard::Line &line) {
    if (static_cast<double>(mesh.elements.size()) > limits::cells)
      throw deck.error(line, fmt::format("the mesh passes the limit of {:g} elements.", limits::cells));
    is_surface_facet.push_back(is_facet);
    return mesh.add(shape, nodes, RawMesh::ring_edges(shape), element_label);
  }

  unsigned member(const std::unordered_map<long, unsigned> &index, const InpCard::Line &line, const std::string &field,
                  const char *what) const {
    const auto entry = index.find(label(line, field));
    if (entry == index.end())
      throw deck.error(line, fmt::format("{} {} is used but not defined. Define it first.", what, field));
    return entry->second;
  }

  /// What a label, a set's name or "instance.label" stands for.
  std::vector<unsigned> resolve(const Namespace &space, bool of_nodes, const InpCard::Line &line,
                                const std::string &field) const {
    const Sets &sets = of_nodes ? space.node_sets : space.element_sets;
    if (const auto set = sets.find(fold(field)); set != sets.end())
      return set->second;
    const std::size_t dot = field.find('.');
    if (const auto instance = instances.find(fold(field.substr(0, dot)));
        dot != std::string::npos && instance != instances.end() && &space == &model)
      return resolve(instance->second, of_nodes, line, field.substr(dot + 1));
    if (!parse_number(field))
      throw deck.error(line, fmt::format("the set '{}' is used but not defined. Define it first.", excerpt(field)));
    return {member(of_nodes ? space.nodes : space.elements, line, field, of_nodes ? "node" : "element")};
  }

  void read_set(Namespace &space, const InpCard &card) {
    const bool of_nodes = card.keyword == "nset";
    if (card.has("instance") && instances.count(fold(card.required("instance"))) == 0)
      throw InputError(fmt::format("{}: the instance '{}' is not defined. Define it first.", card.place,
                                   excerpt(card.required("instance"))));
    const Namespace &source = card.has("instance") ? instances.at(fold(card.required("instance"))) : space;
    const auto &index = of_nodes ? source.nodes : source.elements;
    std::vector<unsigned> members;
    if (of_nodes && card.has("elset"))
      for (const unsigned e : resolve(source, false, {"", 0, 0}, card.required("elset")))
        members.insert(members.end(), mesh.elements[e].vertices.begin(), mesh.elements[e].vertices.end());
    for (const InpCard::Line &line : card.lines) {
      const std::vector<std::string> fields = inp_fields(line.text);
      if (!card.has("generate")) {
        for (const std::string &field : fields)
          for (const unsigned item : field.empty() ? std::vector<unsigned>() : resolve(source, of_nodes, line, field))
            members.push_back(item);
        continue;
      }
      if (fields.size() < 2 || fields.size() > 3 || label(line, fields[1]) < label(line, fields[0]))
        throw deck.error(line, "GENERATE takes a first label, a last one and perhaps a stride. Correct it.");
      const long first = label(line, fields[0]), last = label(line, fields[1]),
                 stride = fields.size() == 3 ? label(line, fields[2]) : 1;
      if ((last - first) / stride > 100 * static_cast<long>(index.size()))
        throw deck.error(line, "the range is far longer than the mesh. Correct it.");
      for (long item = first; item <= last; item += stride)
        if (const auto entry = index.find(item); entry != index.end())
          members.push_back(entry->second);
    }
    std::vector<unsigned> &set = named(of_nodes ? space.node_sets : space.element_sets, card.required(card.keyword));
    set.insert(set.end(), members.begin(), members.end());
    std::sort(set.begin(), set.end());
    set.erase(std::unique(set.begin(), set.end()), set.end());
  }

  void read_surface(Namespace &space, const InpCard &card) {
    const std::string type = card.has("type") ? fold(card.required("type")) : "element";
    for (const InpCard::Line &line : type == "element" || type == "node" ? card.lines : std::vector<InpCard::Line>()) {
      std::vector<std::string> fields = inp_fields(line.text);
      fields.resize(2);
      for (const unsigned item : resolve(space, type == "node", line, fields[0])) {
        if (type == "node") {
          named(space.node_sets, card.required("name")).push_back(item);
          continue;
        }
        const RawMesh::Element element = mesh.elements[item];
        const std::string side = fold(fields[1]);
        const double face = side.empty() || side[0] != 's' ? 0 : parse_number(side.substr(1)).value_or(0);
        if (face < 1 || face > static_cast<double>(RawMesh::faces(element.shape).size()))
          throw deck.error(line, fmt::format("'{}' is not a face of element {}. Name one of S1, S2, ...",
                                             excerpt(fields[1]), element.label));
        std::vector<unsigned> corners = RawMesh::faces(element.shape)[static_cast<std::size_t>(face) - 1];
        for (unsigned &corner : corners)
          corner = element.vertices[corner];
        const unsigned facet = add(static_cast<RawMesh::Shape>(corners.size() - 1), corners, element.label, true, line);
        named(space.surfaces, card.required("name")).push_back(facet);
      }
    }
  }

  /// Names that start with '_' are Abaqus/CAE's own. A part's bare names yield to the model's.
  void publish(const Namespace &space, const std::string &prefix, bool always) {
    for (const Sets *sets : {&space.node_sets, &space.element_sets, &space.surfaces})
      for (const auto &[name, members] : *sets)
        if (name[0] != '_' &&
            (always ||
             model.node_sets.count(name) + model.element_sets.count(name) + model.surfaces.count(name) == 0)) {
          std::vector<unsigned> &all =
              (sets == &space.node_sets ? mesh.node_sets : mesh.element_sets)[prefix + spelling.at(name)];
          all.insert(all.end(), members.begin(), members.end());
        }
  }

  const InpDeck &deck;
  RawMesh mesh;
  std::vector<bool> is_surface_facet;
  Namespace model;
  std::map<std::string, Namespace> instances;
  std::map<std::string, std::string> spelling;
};

} // namespace

RawMesh parse_inp(const std::string &text, const std::filesystem::path &path) {
  const InpDeck deck(text, path);
  return InpReader(deck).read();
}

} // namespace fissura
