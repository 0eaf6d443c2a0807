#include "mesh/readers/inp_model.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

#include <cmath>

namespace fissura {

double InpModel::number(const InpCard::Line &line, const std::string &field) const {
  if (const auto value = field.empty() ? 0 : parse_number(field))
    return *value;
  throw deck.error(line, fmt::format("'{}' is not a number. Correct it.", excerpt(field)));
}

long InpModel::label(const InpCard::Line &line, const std::string &field) const {
  const double value = number(line, field);
  if (value < 0 || value > 1e15 || value != std::round(value) || field.empty())
    throw deck.error(line, fmt::format("'{}' is not a label. Give a positive whole number.", excerpt(field)));
  return static_cast<long>(value);
}

std::vector<unsigned> InpModel::resolve(const Namespace &space, bool of_nodes, const InpCard::Line &line,
                                        const std::string &field) {
  const Sets &sets = of_nodes ? space.node_sets : space.element_sets;
  if (const auto set = sets.find(fold(field)); set != sets.end())
    return set->second;
  const std::size_t dot = field.find('.');
  if (const auto instance = instances.find(fold(field.substr(0, dot)));
      dot != std::string::npos && instance != instances.end() && &space == &whole)
    return resolve(instance->second, of_nodes, line, field.substr(dot + 1));
  if (!parse_number(field))
    throw deck.error(line, fmt::format("the set '{}' is used but not defined. Define it first.", excerpt(field)));
  const auto &index = of_nodes ? space.nodes : space.elements;
  const auto entry = index.find(label(line, field));
  if (entry == index.end())
    find_or_append(mesh.remarks, fmt::format("sets name {} that are not defined", of_nodes ? "nodes" : "elements"));
  return entry == index.end() || entry->second == RawMesh::no_node ? std::vector<unsigned>()
                                                                   : std::vector{entry->second};
}

unsigned InpModel::add(RawMesh::Shape shape, const std::vector<unsigned> &nodes, long element_label, Kind kind,
                       const InpCard::Line &line) {
  if (static_cast<double>(mesh.elements.size()) > limits::cells)
    throw deck.error(line, fmt::format("the mesh passes the limit of {:g} elements.", limits::cells));
  kinds.push_back(kind);
  return mesh.add(shape, nodes, RawMesh::ring_edges(shape), element_label);
}

std::vector<unsigned> &InpModel::named(Sets &sets, const std::string &name) {
  spelling.emplace(fold(name), name);
  return sets[fold(name)];
}

std::vector<unsigned> InpModel::nodes_of(const std::vector<unsigned> &elements) const {
  std::vector<unsigned> nodes;
  for (const unsigned e : elements) {
    const std::vector<unsigned> &vertices = mesh.elements[e].vertices;
    nodes.insert(nodes.end(), vertices.begin(), vertices.end());
    for (const auto &[a, b] : RawMesh::ring_edges(mesh.elements[e].shape))
      if (const auto mid =
              mesh.mid_nodes.find({std::min(vertices[a], vertices[b]), std::max(vertices[a], vertices[b])});
          mid != mesh.mid_nodes.end())
        nodes.push_back(mid->second);
  }
  sort_unique(nodes);
  return nodes;
}

} // namespace fissura
