#include "mesh/readers/gmsh_session.h"
#include "base/errors.h"
#include "base/tensors.h"
#include "base/text.h"

#include <algorithm>
#include <fmt/format.h>
#include <gmsh.h>
#include <unordered_map>

namespace fissura {

namespace {

/// In Gmsh's reference cells.
constexpr double round_off = 1e-9;

struct ElementType {
  RawMesh::Shape shape;
  std::size_t n_nodes;
  /// For each of the shape's `ring_edges`, the nodes on it with their weights at its middle; none at order 1.
  std::vector<std::vector<std::pair<unsigned, double>>> middles;
  int order;
};

ElementType element_type(int type, const std::string &place) {
  std::string name;
  int dim = 0, order = 0, n_nodes = 0, n_vertices = 0;
  std::vector<double> xi;
  gmsh::model::mesh::getElementProperties(type, name, dim, order, n_nodes, xi, n_vertices);
  unsigned shape = 0;
  while (shape < RawMesh::dimension.size() && (static_cast<int>(RawMesh::dimension[shape]) != dim ||
                                               static_cast<int>(RawMesh::n_vertices[shape]) != n_vertices))
    ++shape;
  if (shape == RawMesh::dimension.size() || n_nodes < n_vertices || static_cast<int>(xi.size()) < dim * n_nodes)
    throw InputError(fmt::format("{}: it has elements of type '{}'. Mesh it with standard cells.", place, name));

  ElementType result{static_cast<RawMesh::Shape>(shape), static_cast<std::size_t>(n_nodes), {}, order};
  const auto at = [&](unsigned node) {
    return vec(xi[node * dim], dim > 1 ? xi[node * dim + 1] : 0, dim > 2 ? xi[node * dim + 2] : 0);
  };
  for (const auto &[a, b] : order > 1 ? RawMesh::ring_edges(result.shape) : RawMesh::Edges()) {
    std::map<unsigned, double> along;
    for (unsigned node = 0; node < result.n_nodes; ++node)
      if (cross(at(node) - at(a), at(b) - at(a)).norm() < round_off)
        along[node] = (at(node) - at(a)).norm() / (at(b) - at(a)).norm();
    auto &weights = result.middles.emplace_back();
    for (const auto &[node, t] : along) { // Lagrange's interpolation
      double weight = 1;
      for (const auto &[other, s] : along)
        weight *= other == node ? 1 : (0.5 - s) / (t - s);
      if (std::abs(weight) > round_off)
        weights.emplace_back(node, weight);
    }
  }
  return result;
}

/// Appends the mid-nodes to the vertices. An edge of odd order has no node in its middle, and gets one.
std::vector<unsigned> with_mid_nodes(const ElementType &type, const std::vector<unsigned> &nodes, RawMesh &mesh) {
  std::vector<unsigned> own(nodes.begin(), nodes.begin() + RawMesh::n_vertices[type.shape]);
  for (const auto &weights : type.middles) {
    own.push_back(weights.size() == 1 ? nodes[weights[0].first] : mesh.points.size());
    if (weights.size() == 1)
      continue;
    std::array<double, 3> x{};
    for (const auto &[node, weight] : weights)
      for (unsigned d = 0; d < 3; ++d)
        x[d] += weight * mesh.points[nodes[node]][d];
    mesh.points.push_back(x);
  }
  return own;
}

/// An entity's physical groups, by name and by number; its own number if the file has no group of its dimension.
std::vector<std::string> group_names(int dim, int entity, bool has_groups, bool numbered) {
  std::vector<int> groups;
  gmsh::model::getPhysicalGroupsForEntity(dim, entity, groups);
  std::vector<std::string> names;
  if (!has_groups && numbered)
    names.push_back(std::to_string(entity));
  for (const int group : groups) {
    std::string name;
    gmsh::model::getPhysicalName(dim, group, name);
    if (!name.empty())
      names.push_back(trim(decode_text(name, "a group's name")));
    if (numbered || name.empty())
      names.push_back(std::to_string(std::abs(group)));
  }
  return names;
}

} // namespace

RawMesh copy_gmsh_model(const std::string &place) {
  RawMesh mesh;
  std::vector<std::size_t> tags;
  std::vector<double> coordinates, parameters;
  gmsh::model::mesh::getNodes(tags, coordinates, parameters, -1, -1, false, false);
  std::unordered_map<std::size_t, unsigned> index;
  for (std::size_t n = 0; n < tags.size(); ++n) {
    index[tags[n]] = mesh.points.size();
    mesh.points.push_back({coordinates[3 * n], coordinates[3 * n + 1], coordinates[3 * n + 2]});
  }

  int top = -1;
  std::map<int, ElementType> known;
  for (int dim = 3; dim >= 0; --dim) {
    gmsh::vectorpair entities, groups;
    gmsh::model::getEntities(entities, dim);
    gmsh::model::getPhysicalGroups(groups, dim);
    for (const auto &entity : entities) {
      const std::vector<std::string> names = group_names(dim, entity.second, !groups.empty(), dim >= top - 1);
      std::vector<int> types;
      std::vector<std::vector<std::size_t>> labels, nodes;
      if (!names.empty()) // as Gmsh itself saves only what is in a physical group
        gmsh::model::mesh::getElements(types, labels, nodes, dim, entity.second);
      for (std::size_t t = 0; t < types.size(); ++t) {
        top = std::max(top, dim);
        if (known.count(types[t]) == 0)
          known[types[t]] = element_type(types[t], place);
        const ElementType &type = known[types[t]];
        std::vector<unsigned> own(type.n_nodes);
        for (std::size_t e = 0; e < labels[t].size(); ++e) {
          for (std::size_t n = 0; n < own.size(); ++n)
            own[n] = index.at(nodes[t][e * own.size() + n]);
          const unsigned element = mesh.add(type.shape, with_mid_nodes(type, own, mesh),
                                            RawMesh::ring_edges(type.shape), static_cast<long>(labels[t][e]));
          for (const std::string &name : names)
            mesh.element_sets[name].push_back(element);
        }
      }
    }
  }
  if (std::any_of(known.begin(), known.end(), [](const auto &entry) { return entry.second.order > 2; }))
    mesh.remarks.emplace_back("cells of order 3 or more are taken as of order 2");
  return mesh;
}

std::string first_gmsh_error() {
  std::vector<std::string> log;
  gmsh::logger::get(log);
  const auto error =
      std::find_if(log.begin(), log.end(), [](const std::string &line) { return line.rfind("Error", 0) == 0; });
  return error != log.end() ? trim(error->substr(error->find(':') + 1)) : "";
}

void with_gmsh(const std::string &place, const std::map<std::string, double> &constants,
               const std::function<void()> &work) {
  std::vector<std::string> words{"fissura", "-v", "1"};
  for (const auto &[name, value] : constants)
    words.insert(words.end(), {"-setnumber", name, fmt::format("{}", value)});
  std::vector<char *> arguments;
  arguments.reserve(words.size());
  for (std::string &word : words)
    arguments.push_back(word.data());
  gmsh::initialize(static_cast<int>(arguments.size()), arguments.data(), false);
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::option::setNumber("General.AbortOnError", 1);
  gmsh::logger::start();

  std::string failure;
  try {
    work();
  } catch (const InputError &) {
    throw;
  } catch (...) { // Gmsh throws numbers and strings
    failure = "it cannot be read";
  }
  if (const std::string logged = first_gmsh_error(); !logged.empty())
    failure = logged;
  gmsh::logger::stop();
  if (!failure.empty())
    throw InputError(fmt::format("{}: Gmsh reports: {}. Open the file in Gmsh to mend it.", place, failure));
}

} // namespace fissura
