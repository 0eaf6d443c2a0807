#include "mesh/readers/med_reader.h"

#include "base/errors.h"
#include "base/isolation.h"
#include "base/text.h"

#include <fmt/format.h>
#include <hdf5.h>
#include <med.h>

#include <numeric>

namespace fissura {
namespace {

/// The library opens no file of a later version than its own, though later ones store meshes alike. So a copy is marked
/// as of its version.
std::filesystem::path as_own_version(const std::filesystem::path &path, const ScratchFolder &scratch) {
  std::filesystem::path copy = scratch.write("mesh.med", read_bytes(path, limits::mesh_file_bytes));
  const hid_t file = H5Fopen(copy.c_str(), H5F_ACC_RDWR, H5P_DEFAULT),
              group = H5Gopen2(file, "INFOS_GENERALES", H5P_DEFAULT);
  const hid_t major = H5Aopen(group, "MAJ", H5P_DEFAULT), minor = H5Aopen(group, "MIN", H5P_DEFAULT);
  const std::array<int, 2> own{MED_NUM_MAJEUR, MED_NUM_MINEUR};
  if (int version = 0; H5Aread(major, H5T_NATIVE_INT, &version) >= 0 && version >= own[0] && version <= 5) {
    H5Awrite(major, H5T_NATIVE_INT, own.data());
    H5Awrite(minor, H5T_NATIVE_INT, &own[1]);
  }
  H5Aclose(major);
  H5Aclose(minor);
  H5Gclose(group);
  H5Fclose(file);
  return copy;
}

class MedFile {
public:
  explicit MedFile(const std::filesystem::path &path) : place(path.string()) {
    med_bool is_hdf = MED_FALSE, is_known = MED_FALSE;
    MEDfileCompatibility(path.c_str(), &is_hdf, &is_known);
    id = checked(
        MEDfileOpen((is_known == MED_TRUE ? path : as_own_version(path, scratch.emplace())).c_str(), MED_ACC_RDONLY));
  }
  MedFile(const MedFile &) = delete;
  MedFile &operator=(const MedFile &) = delete;
  ~MedFile() { MEDfileClose(id); }

  template <typename Result>
  Result checked(Result result) const {
    if (result < 0)
      throw InputError(place + ": this is not a MED file of version 2.3 to 5, or it is damaged. Export it again.");
    return result;
  }

  std::size_t count(med_entity_type entity, med_geometry_type type, med_data_type data) const {
    med_bool changed = MED_FALSE, transformed = MED_FALSE;
    const med_int n = checked(MEDmeshnEntity(id, mesh.data(), step, iteration, entity, type, data,
                                             entity == MED_NODE ? MED_NO_CMODE : MED_NODAL, &changed, &transformed));
    if (n > 30 * limits::cells || static_cast<std::uintmax_t>(n) > 1000 * std::filesystem::file_size(place))
      throw InputError(place + ": it declares more entities than it can hold. Export it again.");
    return n;
  }

  /// Adds the entities of one type, numbered from `first`, to the groups of their families.
  void add_to_groups(med_entity_type entity, med_geometry_type type, std::size_t n, std::size_t first,
                     std::map<std::string, std::vector<unsigned>> &sets) {
    std::vector<med_int> families(n, 0);
    // It fails if no numbers were written, which means that all are 0.
    if (MEDmeshEntityFamilyNumberRd(id, mesh.data(), step, iteration, entity, type, families.data()) < 0)
      return;
    for (std::size_t i = 0; i < n; ++i)
      for (const std::string &group : groups[families[i]])
        sets[group].push_back(first + i);
  }

  void read_families() {
    for (int f = 1; f <= checked(MEDnFamily(id, mesh.data())); ++f) {
      const std::size_t n = checked(MEDnFamilyGroup(id, mesh.data(), f));
      std::string names(n * MED_LNAME_SIZE + 1, '\0'), family(MED_NAME_SIZE + 1, '\0');
      med_int number = 0;
      checked(MEDfamilyInfo(id, mesh.data(), f, family.data(), &number, names.data()));
      for (std::size_t g = 0; g < n; ++g) {
        const std::string name = names.substr(g * MED_LNAME_SIZE, MED_LNAME_SIZE);
        groups[number].push_back(trim(decode_text(name.substr(0, name.find('\0')), place)));
      }
    }
  }

  /// Goes to the mesh with this number, from 1, and says whether it is an unstructured one in Cartesian coordinates.
  bool select(int number) {
    n_axes = checked(MEDmeshnAxis(id, number));
    std::string description(MED_COMMENT_SIZE + 1, '\0'), time_unit(MED_SNAME_SIZE + 1, '\0'),
        axes(n_axes * MED_SNAME_SIZE + 1, '\0'), units = axes;
    med_int space_dim = 0, n_steps = 0;
    med_mesh_type type = MED_UNDEF_MESH_TYPE;
    med_sorting_type sorting = MED_SORT_UNDEF;
    med_axis_type axis_type = MED_UNDEF_AXIS_TYPE;
    checked(MEDmeshInfo(id, number, mesh.data(), &space_dim, &mesh_dim, &type, description.data(), time_unit.data(),
                        &sorting, &n_steps, &axis_type, axes.data(), units.data()));
    return type == MED_UNSTRUCTURED_MESH && axis_type != MED_CYLINDRICAL && axis_type != MED_SPHERICAL && n_axes <= 3;
  }

  std::string place;
  std::optional<ScratchFolder> scratch;
  med_idt id = -1;
  std::array<char, MED_NAME_SIZE + 1> mesh{};
  std::size_t n_axes = 0;
  med_int mesh_dim = 0;
  med_int step = MED_NO_DT, iteration = MED_NO_IT;
  std::map<med_int, std::vector<std::string>> groups;
};

void choose_mesh(MedFile &file, const std::string &name, unsigned dim, RawMesh &raw) {
  std::vector<std::string> names;
  std::optional<unsigned> chosen;
  for (int m = 0; m < file.checked(MEDnMesh(file.id)); ++m) {
    const bool fits = file.select(m + 1) && file.mesh_dim == static_cast<med_int>(dim);
    names.push_back(trim(decode_text(file.mesh.data(), file.place)));
    if (fits && !chosen)
      chosen = m;
  }
  if (names.empty() || (!name.empty() && !(chosen = find_name(name, names))))
    throw InputError(fmt::format("{}: it has no mesh{}. {}", file.place, name.empty() ? "" : " '" + excerpt(name) + "'",
                                 suggest(name, names)));
  if (!file.select(static_cast<int>(chosen.value_or(0)) + 1))
    throw InputError(file.place + ": its mesh is not an unstructured one in Cartesian coordinates. Convert it.");
  if (name.empty() && names.size() > 1)
    raw.remarks.push_back(fmt::format("of the meshes {}, only '{}' is read, unless 'Mesh name' chooses another",
                                      excerpt(join(names)), names[chosen.value_or(0)]));
}

void read_nodes(MedFile &file, RawMesh &raw) {
  const std::size_t n_axes = file.n_axes;
  med_float time = 0;
  file.checked(MEDmeshComputationStepInfo(file.id, file.mesh.data(), 1, &file.step, &file.iteration, &time));
  file.read_families();

  raw.points.resize(file.count(MED_NODE, MED_NONE, MED_COORDINATE));
  std::vector<med_float> coordinates(raw.points.size() * n_axes);
  file.checked(MEDmeshNodeCoordinateRd(file.id, file.mesh.data(), file.step, file.iteration, MED_FULL_INTERLACE,
                                       coordinates.data()));
  for (std::size_t i = 0; i < coordinates.size(); ++i)
    raw.points[i / n_axes][i % n_axes] = coordinates[i];
  file.add_to_groups(MED_NODE, MED_NONE, raw.points.size(), 0, raw.node_sets);
}

/// The cells of one type, from `first` on among the elements.
struct CellBlock {
  med_geometry_type type;
  std::size_t first;
  std::vector<med_int> nodes;
};

std::vector<CellBlock> read_mesh(MedFile &file, RawMesh &raw) {
  std::vector<CellBlock> blocks;
  read_nodes(file, raw);
  for (const med_geometry_type type : {MED_POLYGON, MED_POLYGON2, MED_POLYHEDRON})
    if (file.count(MED_CELL, type, MED_CONNECTIVITY) > 0)
      throw InputError(file.place + ": it has polygons or polyhedra. Split them into standard cells.");

  // A type's code is 100 times its dimension plus its number of nodes.
  const std::vector<std::vector<med_geometry_type>> types{{MED_POINT1},
                                                          {MED_SEG2, MED_SEG3},
                                                          {MED_TRIA3, MED_TRIA6, MED_TRIA7},
                                                          {MED_QUAD4, MED_QUAD8, MED_QUAD9},
                                                          {MED_TETRA4, MED_TETRA10},
                                                          {MED_PYRA5, MED_PYRA13},
                                                          {MED_PENTA6, MED_PENTA15, MED_PENTA18},
                                                          {MED_HEXA8, MED_HEXA20, MED_HEXA27}};
  for (unsigned s = 0; s < types.size(); ++s)
    for (const med_geometry_type type : types[s]) {
      const std::size_t n = file.count(MED_CELL, type, MED_CONNECTIVITY), n_nodes = type % 100,
                        first = raw.elements.size();
      if (n == 0)
        continue;
      std::vector<med_int> nodes(n * n_nodes);
      file.checked(MEDmeshElementConnectivityRd(file.id, file.mesh.data(), file.step, file.iteration, MED_CELL, type,
                                                MED_NODAL, MED_FULL_INTERLACE, nodes.data()));
      for (med_int &node : nodes)
        if (--node < 0 || static_cast<std::size_t>(node) >= raw.points.size())
          throw InputError(file.place + ": a cell uses a node that is not defined. Export it again.");
      const auto shape = static_cast<RawMesh::Shape>(s);
      for (std::size_t e = 0; e < n; ++e)
        raw.add(shape, {nodes.data() + e * n_nodes, nodes.data() + (e + 1) * n_nodes}, RawMesh::ring_edges(shape),
                static_cast<long>(first + e + 1));
      file.add_to_groups(MED_CELL, type, n, first, raw.element_sets);
      blocks.push_back({type, first, std::move(nodes)});
    }
  return blocks;
}

class FieldReader {
public:
  FieldReader(MedFile &file, const FieldRequest &request) : file(file) {
    std::vector<std::string> names;
    for (int f = 1; f <= file.checked(MEDnField(file.id)); ++f)
      names.push_back(select(f));
    const std::optional<unsigned> match = find_name(request.quantity, names);
    if (!match)
      throw InputError(fmt::format("{}: it has no field '{}'. {}", file.place, excerpt(request.quantity),
                                   suggest(request.quantity, names)));
    select(static_cast<int>(*match) + 1);
    std::vector<std::string> steps;
    for (int s = 1; s <= n_steps && (steps.empty() || !request.step || step != static_cast<med_int>(*request.step));
         ++s) {
      med_float time = 0;
      file.checked(MEDfieldComputingStepInfo(file.id, name.data(), s, &step, &iteration, &time));
      steps.push_back(std::to_string(step));
    }
    if (steps.empty() || (request.step && step != static_cast<med_int>(*request.step)))
      throw InputError(fmt::format("{}: it has that field only in the steps {}. Give one of them.", file.place,
                                   excerpt(join(steps))));
    if (type != MED_FLOAT64)
      throw InputError(file.place + ": that field is not of 64-bit reals. Export it so.");
  }

  /// Values at the nodes; or else at the nodes of each cell, or in the cells, which are averaged.
  void read(const std::vector<CellBlock> &blocks, RawMesh &raw) const {
    const std::size_t n = components.size();
    raw.field = {components, std::vector(n * raw.points.size(), 0.), fmt::format("'{}' of step {}", name.data(), step)};
    std::vector<double> counts(raw.points.size(), 0), by_element(n * raw.elements.size(), std::nan(""));
    const auto add = [&](std::size_t node, const double *values) {
      ++counts[node];
      std::transform(values, values + n, &raw.field.values[node * n], &raw.field.values[node * n], std::plus());
    };
    for_each(MED_NODE, MED_NONE, raw.points.size(),
             [&](std::size_t node, const double *values, std::size_t) { add(node, values); });
    for (const CellBlock &block : blocks) {
      const std::size_t size = block.type % 100, n_cells = block.nodes.size() / size;
      for_each(MED_NODE_ELEMENT, block.type, n_cells,
               [&](std::size_t cell, const double *values, std::size_t n_points) {
                 for (std::size_t p = 0; p < std::min(n_points, size); ++p)
                   add(block.nodes[cell * size + p], values + p * n);
               });
      for_each(MED_CELL, block.type, n_cells, [&](std::size_t cell, const double *values, std::size_t n_points) {
        double *mean = &by_element[(block.first + cell) * n];
        std::fill_n(mean, n, 0.);
        for (std::size_t i = 0; i < n_points * n; ++i)
          mean[i % n] += values[i] / static_cast<double>(n_points);
      });
    }
    for (std::size_t i = 0; i < raw.field.values.size(); ++i)
      raw.field.values[i] = counts[i / n] > 0 ? raw.field.values[i] / counts[i / n] : std::nan("");
    if (std::all_of(counts.begin(), counts.end(), [](double count) { return count == 0; }))
      raw.average_to_vertices(by_element);
  }

  std::array<char, MED_NAME_SIZE + 1> name{}, mesh{};

private:
  std::string select(int number) {
    const std::size_t n = file.checked(MEDfieldnComponent(file.id, number));
    std::string names(n * MED_SNAME_SIZE + 1, '\0'), units = names, time_unit(MED_SNAME_SIZE + 1, '\0');
    med_bool is_local = MED_TRUE;
    file.checked(MEDfieldInfo(file.id, number, name.data(), mesh.data(), &is_local, &type, names.data(), units.data(),
                              time_unit.data(), &n_steps));
    components.clear();
    for (std::size_t c = 0; c < n; ++c)
      components.push_back(trim(names.substr(c * MED_SNAME_SIZE, MED_SNAME_SIZE).c_str()));
    return trim(name.data());
  }

  /// A profile lists the entities that have values.
  void for_each(med_entity_type entity, med_geometry_type shape, std::size_t n_entities,
                const std::function<void(std::size_t, const double *, std::size_t n_points)> &visit) const {
    std::array<char, MED_NAME_SIZE + 1> profile{}, location{};
    const med_int n_profiles =
        MEDfieldnProfile(file.id, name.data(), step, iteration, entity, shape, profile.data(), location.data());
    for (int p = 1; p <= n_profiles; ++p) {
      med_int profile_size = 0, n_points = 0;
      const std::size_t n = file.checked(MEDfieldnValueWithProfile(file.id, name.data(), step, iteration, entity, shape,
                                                                   p, MED_COMPACT_STMODE, profile.data(), &profile_size,
                                                                   location.data(), &n_points));
      std::vector<double> values(n * n_points * components.size());
      std::vector<med_int> members(std::max<std::size_t>(n, profile_size));
      std::iota(members.begin(), members.end(), 1);
      if (n > 0 && profile[0] != 0)
        file.checked(MEDprofileRd(file.id, profile.data(), members.data()));
      if (n > 0)
        file.checked(MEDfieldValueWithProfileRd(file.id, name.data(), step, iteration, entity, shape,
                                                MED_COMPACT_STMODE, profile.data(), MED_FULL_INTERLACE,
                                                MED_ALL_CONSTITUENT, reinterpret_cast<unsigned char *>(values.data())));
      for (std::size_t i = 0; i < n; ++i)
        if (members[i] >= 1 && static_cast<std::size_t>(members[i]) <= n_entities)
          visit(members[i] - 1, &values[i * n_points * components.size()], n_points);
    }
  }

  MedFile &file;
  std::vector<std::string> components;
  med_field_type type = MED_FLOAT64;
  med_int n_steps = 0, step = MED_NO_DT, iteration = MED_NO_IT;
};

} // namespace

RawMesh read_med(const std::filesystem::path &path, const std::string &mesh_name, unsigned dim) {
  MedFile file(path);
  RawMesh raw;
  choose_mesh(file, mesh_name, dim, raw);
  read_mesh(file, raw);
  return raw;
}

RawMesh read_med_field(const std::filesystem::path &path, const FieldRequest &request) {
  MedFile file(path);
  const FieldReader reader(file, request);
  RawMesh raw;
  choose_mesh(file, trim(reader.mesh.data()), 3, raw);
  reader.read(read_mesh(file, raw), raw);
  return raw;
}

} // namespace fissura
