#include "mesh/readers/gmsh_reader.h"

#include "base/errors.h"
#include "base/text.h"

#include <fmt/format.h>
#include <gmsh.h>

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>
#include <unordered_map>

namespace fissura {
namespace {

namespace fs = std::filesystem;

/// A private folder that holds a clean copy of a file, away from any option file that Gmsh would run beside it.
struct ScratchCopy {
  ScratchCopy(const std::string &name, const std::string &content) {
    std::string pattern = (fs::temp_directory_path() / "fissura-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr ||
        !(std::ofstream(path = fs::path(pattern) / name, std::ios::binary) << content << std::flush))
      throw ComputationError("no temporary file can be written in " + fs::temp_directory_path().string() +
                             ". Set TMPDIR.");
  }
  ScratchCopy(const ScratchCopy &) = delete;
  ScratchCopy &operator=(const ScratchCopy &) = delete;
  ~ScratchCopy() {
    std::error_code ignored;
    fs::remove_all(path.parent_path(), ignored);
  }
  fs::path path;
};

struct ElementType {
  RawMesh::Shape shape;
  std::size_t n_nodes;
  RawMesh::Edges edges;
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
  if (shape == RawMesh::dimension.size() || order > 2)
    throw InputError(fmt::format("{}: it has elements of type '{}'. Mesh it at order 1 or 2.", place, name));

  ElementType result{static_cast<RawMesh::Shape>(shape), static_cast<std::size_t>(n_nodes), {}};
  for (int node = n_vertices; node < n_nodes; ++node)
    for (const auto &edge : RawMesh::ring_edges(result.shape)) {
      double gap = 0;
      for (int d = 0; d < dim; ++d)
        gap += std::abs(xi[edge[0] * dim + d] + xi[edge[1] * dim + d] - 2 * xi[node * dim + d]);
      if (gap < 1e-9)
        result.edges.push_back(edge);
    }
  return result;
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

RawMesh copy_model(const std::string &place) {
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
          const unsigned element = mesh.add(type.shape, own, type.edges, static_cast<long>(labels[t][e]));
          for (const std::string &name : names)
            mesh.element_sets[name].push_back(element);
        }
      }
    }
  }
  return mesh;
}

RawMesh with_gmsh(const std::string &place, const std::map<std::string, double> &constants,
                  const std::function<void()> &load) {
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
    load();
  } catch (...) { // Gmsh throws numbers and strings
    failure = "it cannot be read";
  }
  std::vector<std::string> log;
  gmsh::logger::get(log);
  gmsh::logger::stop();
  if (const auto error =
          std::find_if(log.begin(), log.end(), [](const std::string &line) { return line.rfind("Error", 0) == 0; });
      error != log.end())
    failure = trim(error->substr(error->find(':') + 1));
  if (!failure.empty())
    throw InputError(fmt::format("{}: Gmsh reports: {}. Open the file in Gmsh to mend it.", place, failure));
  RawMesh mesh = copy_model(place);
  gmsh::clear();
  return mesh;
}

} // namespace

RawMesh read_msh(const fs::path &path) {
  std::string content = read_bytes(path, limits::mesh_file_bytes);
  const std::string start = content.substr(0, 40);
  if (start.rfind("$MeshFormat", 0) != 0 || start.find(" 1 8") == std::string::npos) // not binary
    content = trim(decode_text(content, path.string())) + "\n";
  // Gmsh would run anything else as a script.
  if (content.rfind("$MeshFormat", 0) != 0)
    throw InputError(
        path.string() +
        ":1: this is not a Gmsh mesh, which starts with $MeshFormat. Export it from Gmsh as version 2.2 or 4.1.");
  if (content.find("$EndElements") == std::string::npos)
    throw InputError(path.string() + ": the file is cut short: it has no $EndElements. Export it again.");
  const ScratchCopy copy("mesh.msh", content);
  return with_gmsh(path.string(), {}, [&] { gmsh::merge(copy.path.string()); });
}

RawMesh run_geo(const fs::path &path, unsigned dim, const std::map<std::string, double> &constants) {
  const std::string bytes = read_bytes(path, limits::parameter_file_bytes), text = decode_text(bytes, path.string());
  std::optional<ScratchCopy> copy;
  // In place if Gmsh can read it there, since it may include files beside it.
  if (std::any_of(bytes.begin(), bytes.begin() + std::min<long>(2, static_cast<long>(bytes.size())),
                  [](unsigned char c) { return c == 0 || c >= 0x80; }))
    copy.emplace(path.filename().string(), text + "\n");
  return with_gmsh(path.string(), constants, [&] {
    gmsh::merge((copy ? copy->path : path).string());
    gmsh::model::geo::synchronize();
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, static_cast<int>(dim));
    if (types.empty())
      gmsh::model::mesh::generate(std::max(static_cast<int>(dim), gmsh::model::getDimension()));
  });
}

} // namespace fissura
