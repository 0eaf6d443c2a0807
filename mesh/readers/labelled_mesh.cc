#include "mesh/readers/labelled_mesh.h"

#include "base/sets.h"
#include "base/text.h"
#include "mesh/lagrange.h"

#include <fmt/format.h>

namespace fissura {
namespace {

using Index = std::vector<std::pair<long, unsigned>>;

void publish(Index index, const std::map<std::string, LabelledMesh::Ranges> &sets,
             std::map<std::string, std::vector<unsigned>> &published) {
  std::sort(index.begin(), index.end());
  for (const auto &[name, given] : sets) {
    LabelledMesh::Ranges ranges = given;
    std::sort(ranges.begin(), ranges.end());
    auto entry = index.begin();
    for (const auto &[first, last] : ranges)
      for (entry = std::lower_bound(entry, index.end(), std::pair(first, 0U));
           entry != index.end() && entry->first <= last; ++entry)
        published[name].push_back(entry->second);
  }
}

} // namespace

std::string LabelledMesh::where() const { return fmt::format("{}:{}", files[place.file], place.line); }

InputError LabelledMesh::error(const std::string &problem) const {
  InputError failure(where() + ": " + problem);
  return failure;
}

double LabelledMesh::number(std::string_view field) const {
  if (const auto value = field.find_first_not_of(" \t") == std::string_view::npos ? 0 : parse_number(field))
    return *value;
  throw error(fmt::format("'{}' is not a number. Export the mesh again.", excerpt(trim(field))));
}

long LabelledMesh::integer(std::string_view field) const {
  const double value = number(field);
  if (std::abs(value) > 1e15 || value != std::round(value))
    throw error(fmt::format("'{}' is not a whole number. Export the mesh again.", excerpt(trim(field))));
  return static_cast<long>(value);
}

void LabelledMesh::add_node(long label, const std::array<double, 3> &x) {
  if (const auto [entry, is_new] = nodes.emplace(label, mesh.points.size()); is_new)
    mesh.points.push_back(x);
  else if (mesh.points[entry->second] != x)
    throw error(fmt::format("node {} is defined twice. Renumber one.", label));
}

void LabelledMesh::add_element(long label, RawMesh::Shape shape, std::vector<long> labels, const RawMesh::Edges &edges,
                               const std::string &set) {
  if (labels.size() < RawMesh::n_vertices[shape])
    throw error(fmt::format("element {} has too few nodes for its type. Export the mesh again.", label));
  labels.resize(std::min(labels.size(), RawMesh::n_vertices[shape] + edges.size()));
  elements.push_back({label, shape, std::move(labels), &edges, place});
  if (set.empty())
    return;
  if (Ranges &ranges = element_sets[set]; !ranges.empty() && ranges.back()[1] + 1 == label)
    ranges.back()[1] = label;
  else
    ranges.push_back({label, label});
}

void LabelledMesh::add_link(const std::string &kind, std::vector<long> dependent, std::vector<long> independent,
                            RawMesh::Link::Effect effect) {
  links.push_back({kind, std::move(dependent), std::move(independent), effect, place});
}

void LabelledMesh::add_equality(const std::string &kind, long a, long b, long direction) {
  const auto [entry, is_new] = equalities.try_emplace({std::min(a, b), std::max(a, b)}, links.size(), 0);
  if (is_new)
    add_link(kind, {a}, {b}, RawMesh::Link::constraint);
  entry->second.second |= direction >= 1 && direction <= 3 ? 1U << static_cast<unsigned>(direction - 1) : 0;
}

unsigned LabelledMesh::node(long label) const {
  const auto entry = nodes.find(label);
  return entry != nodes.end() ? entry->second : RawMesh::no_node;
}

RawMesh LabelledMesh::finish() {
  Index index;
  std::vector<unsigned> own;
  for (; !elements.empty(); elements.pop_front()) {
    const Element &element = elements.front();
    place = element.place;
    own.clear();
    for (const long label : element.nodes) {
      own.push_back(node(label));
      if (own.back() == RawMesh::no_node && (label != 0 || own.size() <= RawMesh::n_vertices[element.shape]))
        throw error(
            fmt::format("element {} uses node {}, which is not defined. Export the whole mesh.", element.label, label));
    }
    index.emplace_back(element.label, mesh.add(element.shape, own, *element.edges, element.label));
  }
  publish(std::move(index), element_sets, mesh.element_sets);
  publish({nodes.begin(), nodes.end()}, node_sets, mesh.node_sets);
  const auto defined = [&](const std::vector<long> &labels) {
    std::vector<unsigned> found;
    for (const long label : labels)
      if (node(label) != RawMesh::no_node)
        found.push_back(node(label));
    return found;
  };
  const bool is_solid = std::any_of(mesh.elements.begin(), mesh.elements.end(),
                                    [](const RawMesh::Element &e) { return RawMesh::dimension[e.shape] == 3; });
  for (const auto &entry : equalities)
    if (const auto [link, directions] = entry.second; (directions | (is_solid ? 0U : 4U)) == 7)
      links[link].effect = RawMesh::Link::weld;
  for (const Link &link : links) {
    place = link.place;
    mesh.links.push_back({link.kind, where(), defined(link.dependent), defined(link.independent), link.effect});
  }
  return std::move(mesh);
}

} // namespace fissura
