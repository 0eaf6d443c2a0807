#include "base/sets.h"
#include "base/text.h"
#include "mesh/readers/inp_model.h"

#include <fmt/format.h>

namespace fissura {
namespace {

using Namespace = InpModel::Namespace;
using Members = std::vector<unsigned>;

void add_to(Members &set, const Members &members) { set.insert(set.end(), members.begin(), members.end()); }

Members generate(const InpModel &model, const std::unordered_map<long, unsigned> &index, const InpCard::Line &line) {
  const std::vector<std::string> fields = inp_fields(line.text);
  if (fields.empty() || fields.size() > 3 ||
      model.label(line, fields[fields.size() > 1 ? 1 : 0]) < model.label(line, fields[0]))
    throw model.deck.error(line, "GENERATE takes a first label, a last one and perhaps a stride. Correct it.");
  const long first = model.label(line, fields[0]), last = model.label(line, fields[fields.size() > 1 ? 1 : 0]),
             stride = fields.size() == 3 ? std::max(model.label(line, fields[2]), 1L) : 1;
  Members members;
  if ((last - first) / stride > static_cast<long>(index.size())) {
    for (const auto &[label, item] : index)
      if (label >= first && label <= last && (label - first) % stride == 0)
        members.push_back(item);
  } else
    for (long label = first; label <= last; label += stride)
      if (const auto entry = index.find(label); entry != index.end())
        members.push_back(entry->second);
  members.erase(std::remove(members.begin(), members.end(), RawMesh::no_node), members.end());
  return members;
}

void read_set(InpModel &model, Namespace &space, const InpCard &card) {
  const bool of_nodes = card.keyword == "nset";
  if (card.has("instance") && model.instances.count(fold(card.required("instance"))) == 0)
    throw InputError(fmt::format("{}: the instance '{}' is not defined. Define it first.", card.place,
                                 excerpt(card.required("instance"))));
  const Namespace &source = card.has("instance") ? model.instances.at(fold(card.required("instance"))) : space;
  Members members;
  if (of_nodes && card.has("elset"))
    members = model.nodes_of(model.resolve(source, false, {"", 0, 0}, card.required("elset")));
  for (const InpCard::Line &line : card.lines)
    if (card.has("generate"))
      add_to(members, generate(model, of_nodes ? source.nodes : source.elements, line));
    else
      for (const std::string &field : inp_fields(line.text))
        add_to(members, field.empty() ? Members() : model.resolve(source, of_nodes, line, field));
  Members &set = model.named(of_nodes ? space.node_sets : space.element_sets, card.required(card.keyword));
  add_to(set, members);
  sort_unique(set);
}

Members corners_of(const RawMesh::Element &element, std::size_t face) {
  Members corners = RawMesh::faces(element.shape)[face];
  for (unsigned &corner : corners)
    corner = element.vertices[corner];
  return corners;
}

/// The faces of these elements that no other of their dimension has.
std::vector<Members> free_faces(const InpModel &model, const Members &elements) {
  std::map<Members, std::pair<Members, unsigned>> uses;
  for (const bool is_counting : {false, true})
    for (const unsigned e : is_counting ? indices(model.kinds.size()) : elements)
      for (std::size_t f = 0;
           model.kinds[e] != InpModel::Kind::facet && f < RawMesh::faces(model.mesh.elements[e].shape).size(); ++f) {
        Members corners = corners_of(model.mesh.elements[e], f), key = corners;
        sort_unique(key);
        if (!is_counting)
          uses[key].first = corners;
        else if (const auto entry = uses.find(key); entry != uses.end())
          ++entry->second.second;
      }
  std::vector<Members> faces;
  for (const auto &entry : uses)
    if (entry.second.second == 1)
      faces.push_back(entry.second.first);
  return faces;
}

/// Of a shell, Abaqus names the edges E1, E2, ... and CalculiX S3, S4, ...; its other sides are the shell itself.
Members named_face(const InpModel &model, unsigned e, const std::string &side, const InpCard::Line &line) {
  const RawMesh::Element &element = model.mesh.elements[e];
  const bool is_shell = model.kinds[e] == InpModel::Kind::structural;
  if (side == "spos" || side == "sneg" || (is_shell && (side == "s1" || side == "s2")) ||
      RawMesh::dimension[element.shape] < 2)
    return element.vertices;
  const double face = side[0] == 's' || side[0] == 'e'
                          ? parse_number(side.substr(1)).value_or(0) - (is_shell && side[0] == 's' ? 2 : 0)
                          : 0;
  if (face < 1 || face > static_cast<double>(RawMesh::faces(element.shape).size()))
    throw model.deck.error(
        line, fmt::format("'{}' is not a face of element {}. Name one of S1, S2, ...", excerpt(side), element.label));
  return corners_of(element, static_cast<std::size_t>(face) - 1);
}

void read_surface(InpModel &model, Namespace &space, const InpCard &card) {
  const std::string type = card.has("type") ? fold(card.required("type")) : "element", &name = card.required("name");
  const bool is_union = card.has("combine") && fold(card.required("combine")) == "union";
  if ((type != "element" && type != "node") || card.has("crop") || (card.has("combine") && !is_union))
    return model.mesh.remarks.push_back(
        fmt::format("the surface '{}' is not made of whole faces, and is left out", excerpt(name)));
  Members members;
  for (const InpCard::Line &line : card.lines) {
    std::vector<std::string> fields = inp_fields(line.text);
    for (std::size_t f = 0; is_union && f < fields.size(); ++f)
      add_to(members, model.named(space.surfaces, fields[f]));
    fields.resize(2);
    const Members items = is_union ? Members() : model.resolve(space, type == "node", line, fields[0]);
    if (type == "node") {
      add_to(members, items);
      continue;
    }
    std::vector<Members> faces =
        fields[1].empty() && !items.empty() ? free_faces(model, items) : std::vector<Members>();
    for (std::size_t i = 0; !fields[1].empty() && i < items.size(); ++i)
      faces.push_back(named_face(model, items[i], fold(fields[1]), line));
    for (const Members &corners : faces)
      if (corners.size() <= 4)
        members.push_back(
            model.add(static_cast<RawMesh::Shape>(corners.size() - 1), corners, 0, InpModel::Kind::facet, line));
  }
  Members &set = model.named(type == "node" ? space.node_sets : space.surfaces, name);
  add_to(set, members);
  sort_unique(set);
}

} // namespace

void read_inp_set(InpModel &model, InpModel::Namespace &space, const InpCard &card) {
  (card.keyword == "surface" ? read_surface : read_set)(model, space, card);
}

} // namespace fissura
