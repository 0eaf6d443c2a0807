#include "mesh/readers/readers.h"

#include "base/isolation.h"
#include "base/tensors.h"
#include "base/text.h"
#include "mesh/readers/instants.h"

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <fstream>

namespace fissura {
namespace {

namespace fs = std::filesystem;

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
      if (cross(at(node) - at(a), at(b) - at(a)).norm() < 1e-9)
        along[node] = (at(node) - at(a)).norm() / (at(b) - at(a)).norm();
    auto &weights = result.middles.emplace_back();
    for (const auto &[node, t] : along) { // Lagrange's interpolation
      double weight = 1;
      for (const auto &[other, s] : along)
        weight *= other == node ? 1 : (0.5 - s) / (t - s);
      if (std::abs(weight) > 1e-9)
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

/// A list has, cell by cell, all x, all y and all z, and then the values of step after step.
RawMesh copy_view(const std::string &place, const FieldRequest &request) {
  std::vector<int> tags;
  gmsh::view::getTags(tags);
  std::vector<std::string> names(tags.size());
  for (std::size_t v = 0; v < tags.size(); ++v)
    gmsh::option::getString(fmt::format("View[{}].Name", v), names[v]);
  const unsigned view = choose_quantity(request.quantity, names, place);
  const std::string options = fmt::format("View[{}].", view);
  double n_steps = 0;
  gmsh::option::getNumber(options + "NbTimeStep", n_steps);
  std::vector<Instant> instants;
  while (static_cast<double>(instants.size()) < n_steps) {
    gmsh::option::setNumber(options + "TimeStep", static_cast<double>(instants.size()));
    Instant &instant = instants.emplace_back(Instant{Instant::state, static_cast<long>(instants.size()) + 1});
    gmsh::option::getNumber(options + "Time", instant.time);
  }
  const ChosenInstant chosen = choose_instant(instants, request, place);
  std::vector<std::string> types;
  std::vector<int> counts;
  std::vector<std::vector<double>> lists;
  gmsh::view::getListData(tags[view], types, counts, lists);
  RawMesh mesh;
  for (std::size_t l = 0; l < lists.size(); ++l) {
    const auto shape = static_cast<RawMesh::Shape>(std::string_view("PLTQSYIH").find(types[l][1]));
    const std::size_t n = RawMesh::n_vertices.at(shape),
                      n_components = types[l][0] == 'S'   ? 1
                                     : types[l][0] == 'V' ? 3
                                                          : 9,
                      size = n * (3 + instants.size() * n_components);
    if (lists[l].size() != size * counts[l] || (l > 0 && n_components != mesh.field.components.size()))
      throw InputError(place + ": that view is not of one quantity on cells of order 1. Export it so.");
    mesh.field.components.resize(n_components);
    for (const double *cell = lists[l].data(); cell < lists[l].data() + lists[l].size(); cell += size) {
      std::vector<unsigned> nodes;
      for (std::size_t v = 0; v < n; ++v) {
        nodes.push_back(mesh.points.size());
        mesh.points.push_back({cell[v], cell[n + v], cell[2 * n + v]});
      }
      mesh.add(shape, nodes, {}, 0);
      const double *values = cell + n * (3 + chosen.position * n_components);
      mesh.field.values.insert(mesh.field.values.end(), values, values + n * n_components);
    }
  }
  mesh.field.summary = fmt::format("'{}' {}", names[view], chosen.summary);
  return mesh;
}

RawMesh with_gmsh(const std::string &place, const std::map<std::string, double> &constants,
                  const std::function<void()> &load,
                  const std::function<RawMesh(const std::string &)> &copy = copy_model) {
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
  } catch (const InputError &) {
    throw;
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
  RawMesh mesh = copy(place);
  gmsh::clear();
  return mesh;
}

/// Gmsh takes a group's dimension as an index, unchecked.
void check_physical_names(const std::string &content, const std::string &place) {
  const std::size_t start = content.find("$PhysicalNames"), end = content.find("$EndPhysicalNames");
  if (start == std::string::npos || end == std::string::npos || end < start)
    return;
  auto number = std::count(content.begin(), content.begin() + static_cast<long>(start), '\n');
  for (const std::string_view line : split_lines(std::string_view(content).substr(start, end - start))) {
    ++number;
    const std::vector<std::string> numbers = split(fold(line.substr(0, line.find('"'))), ' ');
    if (const double dim = numbers.size() == 2 ? parse_number(numbers[0]).value_or(-1) : 0; dim < 0 || dim > 3)
      throw InputError(fmt::format("{}:{}: a physical group has the dimension {}, which is not 0 to 3. Correct it.",
                                   place, number, excerpt(numbers[0])));
  }
}

/// Gmsh reads neither a byte-order mark nor UTF-16, and drops most of a last line that has no end.
bool is_misread(const fs::path &script) {
  const std::string bytes = read_bytes(script, limits::parameter_file_bytes);
  return bytes.size() >= 2 &&
         (bytes.back() != '\n' ||
          std::any_of(bytes.begin(), bytes.begin() + 2, [](unsigned char c) { return c == 0 || c >= 0x80; }));
}

/// Mirrors the folders down to a script by links, with clean copies of the scripts beside it, so that it still finds
/// the files that it names.
fs::path mirror(const fs::path &script, const std::vector<fs::path> &misread, const ScratchFolder &scratch) {
  fs::path real, copy = scratch.path;
  const fs::path folder = script.parent_path();
  for (auto part = folder.begin(); part != folder.end(); ++part) {
    real /= *part;
    copy /= part->relative_path();
    std::error_code ignored;
    fs::remove(part == folder.begin() ? fs::path() : copy, ignored); // the link that the level above has made
    fs::create_directories(copy);
    for (fs::directory_iterator entry(real, ignored), end; entry != end; entry.increment(ignored))
      fs::create_symlink(entry->path(), copy / entry->path().filename(), ignored);
  }
  for (const fs::path &path : misread) {
    fs::remove(copy / path.filename());
    scratch.write(folder.relative_path() / path.filename(), read_text(path, limits::parameter_file_bytes) + "\n");
  }
  return copy / script.filename();
}

/// Without a size, this many cells span the part's diagonal. A full turn of a curved surface has at least the second.
constexpr double cells_across = 15, cells_per_turn = 12;

/// Solids that touch are joined, and the loose faces of an IGES file sewn into solids.
void import_shapes(const fs::path &path, int dim) {
  namespace occ = gmsh::model::occ;
  gmsh::vectorpair shapes, bodies, result;
  occ::importShapes(path.string(), shapes, false);
  occ::getEntities(bodies, dim);
  if (bodies.empty() && dim == 3) {
    occ::healShapes(result, {}, 1e-6, false, false, false, true, true);
    occ::getEntities(bodies, dim);
  }
  if (bodies.empty())
    throw InputError(
        fmt::format("{}: it holds no {}. Export the part as one.", path.string(), dim == 3 ? "closed solid" : "face"));
  std::vector<gmsh::vectorpair> origins;
  if (bodies.size() > 1)
    occ::fragment(bodies, {}, result, origins);
  occ::synchronize();
}

} // namespace

RawMesh read_msh(const fs::path &path) {
  std::string content = read_bytes(path, limits::mesh_file_bytes);
  const std::string start = content.substr(0, 40);
  if (start.rfind("$MeshFormat", 0) != 0 || start.find(" 1 8") == std::string::npos) // not binary
    content = trim(decode_text(content, path.string())) + "\n";
  const bool is_format_1 = content.rfind("$NOD", 0) == 0;
  // Gmsh would run anything else as a script.
  if (!is_format_1 && content.rfind("$MeshFormat", 0) != 0 && content.rfind("$Comments", 0) != 0)
    throw InputError(path.string() +
                     ":1: this is not a Gmsh mesh, which starts with $MeshFormat. Export it from Gmsh.");
  if (const char *end = is_format_1 ? "$ENDELM" : "$EndElements"; content.find(end) == std::string::npos)
    throw InputError(fmt::format("{}: the file is cut short: it has no {}. Export it again.", path.string(), end));
  check_physical_names(content, path.string());
  // A copy is away from any option file that Gmsh would run beside it.
  const ScratchFolder scratch;
  const fs::path copy = scratch.write("mesh.msh", std::exchange(content, {}));
  return with_gmsh(path.string(), {}, [&] { gmsh::merge(copy.string()); });
}

RawMesh run_geo(const fs::path &path, unsigned dim, const std::map<std::string, double> &constants) {
  const fs::path script = fs::canonical(fs::absolute(path).parent_path()) / path.filename();
  const std::string text = read_text(path, limits::parameter_file_bytes);
  std::vector<fs::path> misread;
  std::error_code ignored;
  for (fs::directory_iterator entry(script.parent_path(), ignored), end; entry != end; entry.increment(ignored))
    if (const fs::path &file = entry->path();
        (file == script || (file.extension() == ".geo" && text.find(file.filename().string()) != std::string::npos)) &&
        is_misread(file))
      misread.push_back(file);
  const ScratchFolder scratch;
  const fs::path clean = misread.empty() ? path : mirror(script, misread, scratch);
  return with_gmsh(path.string(), constants, [&] {
    gmsh::merge(clean.string());
    gmsh::model::geo::synchronize();
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, static_cast<int>(dim));
    if (types.empty())
      gmsh::model::mesh::generate(std::max(static_cast<int>(dim), gmsh::model::getDimension()));
  });
}

RawMesh mesh_cad(const fs::path &path, unsigned dim, std::optional<double> cell_size, double fineness,
                 double millimetre) {
  // Open CASCADE imports in millimetres, and has its tolerances for them.
  RawMesh mesh = with_gmsh(path.string(), {}, [&] {
    import_shapes(path, static_cast<int>(dim));
    Vec low, high;
    gmsh::model::getBoundingBox(-1, -1, low[0], low[1], low[2], high[0], high[1], high[2]);
    const double size = (cell_size ? *cell_size / millimetre : (high - low).norm() / cells_across) / fineness;
    gmsh::vectorpair bodies;
    gmsh::model::getEntities(bodies, static_cast<int>(dim));
    double n_cells = 0;
    for (const auto &[body_dim, tag] : bodies) {
      double measure = 0;
      gmsh::model::occ::getMass(body_dim, tag, measure);
      n_cells += (dim == 2 ? 2 : 5) * std::abs(measure) / std::pow(size, dim);
    }
    if (n_cells > limits::cells / 10)
      throw InputError(fmt::format("{}: the part spans {} to {}, so cells of {:g} would number {:.1g}. Raise 'Cell "
                                   "size', or check its unit.",
                                   path.string(), to_text(millimetre * low, dim), to_text(millimetre * high, dim),
                                   millimetre * size, n_cells));
    for (const auto &[option, value] :
         std::map<std::string, double>{{"Mesh.MeshSizeMax", size},
                                       {"Mesh.MeshSizeFromPoints", 0},
                                       {"Mesh.MeshSizeFromCurvature", std::ceil(cells_per_turn * fineness)},
                                       {"Mesh.ElementOrder", 2}})
      gmsh::option::setNumber(option, value);
    gmsh::model::mesh::generate(std::max(static_cast<int>(dim), gmsh::model::getDimension()));
  });
  for (std::array<double, 3> &point : mesh.points)
    for (double &x : point)
      x *= millimetre;
  return mesh;
}

RawMesh read_view(const fs::path &path, const FieldRequest &request) {
  const std::string text = read_text(path, limits::mesh_file_bytes);
  if (text.rfind("$PostFormat", 0) != 0) // Gmsh would run anything else as a script
    throw InputError(path.string() +
                     ":1: this is not a file of Gmsh's views, which starts with $PostFormat. Export it so.");
  const ScratchFolder scratch;
  return with_gmsh(
      path.string(), {}, [&] { gmsh::merge(scratch.write("views.pos", text).string()); },
      [&](const std::string &place) { return copy_view(place, request); });
}

} // namespace fissura
