#include "mesh/readers/readers.h"

#include "base/text.h"
#include "mesh/readers/med_file.h"

#include <fmt/format.h>
#include <hdf5.h>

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

} // namespace

MedFile::MedFile(const std::filesystem::path &path) : place(path.string()) {
  med_bool is_hdf = MED_FALSE, is_known = MED_FALSE;
  MEDfileCompatibility(path.c_str(), &is_hdf, &is_known);
  id = checked(
      MEDfileOpen((is_known == MED_TRUE ? path : as_own_version(path, scratch.emplace())).c_str(), MED_ACC_RDONLY));
}

std::size_t MedFile::count(med_entity_type entity, med_geometry_type type, med_data_type data) const {
  med_bool changed = MED_FALSE, transformed = MED_FALSE;
  const med_int n = checked(MEDmeshnEntity(id, mesh.data(), step, iteration, entity, type, data,
                                           entity == MED_NODE ? MED_NO_CMODE : MED_NODAL, &changed, &transformed));
  if (n > 30 * limits::cells || static_cast<std::uintmax_t>(n) > 1000 * std::filesystem::file_size(place))
    throw InputError(place + ": it declares more entities than it can hold. Export it again.");
  return n;
}

/// Adds the entities of one type, numbered from `first`, to the groups of their families.
void MedFile::add_to_groups(med_entity_type entity, med_geometry_type type, std::size_t n, std::size_t first,
                            std::map<std::string, std::vector<unsigned>> &sets) {
  std::vector<med_int> families(n, 0);
  // It fails if no numbers were written, which means that all are 0.
  if (MEDmeshEntityFamilyNumberRd(id, mesh.data(), step, iteration, entity, type, families.data()) < 0)
    return;
  for (std::size_t i = 0; i < n; ++i)
    for (const std::string &group : groups[families[i]])
      sets[group].push_back(first + i);
}

void MedFile::read_families() {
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
bool MedFile::select(int number) {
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

void MedFile::choose_mesh(const std::string &name, unsigned dim, RawMesh &raw) {
  std::vector<std::string> names;
  std::optional<unsigned> chosen;
  for (int m = 0; m < checked(MEDnMesh(id)); ++m) {
    const bool fits = select(m + 1) && mesh_dim == static_cast<med_int>(dim);
    names.push_back(trim(decode_text(mesh.data(), place)));
    if (fits && !chosen)
      chosen = m;
  }
  if (names.empty() || (!name.empty() && !(chosen = find_name(name, names))))
    throw InputError(fmt::format("{}: it has no mesh{}. {}", place, name.empty() ? "" : " '" + excerpt(name) + "'",
                                 suggest(name, names)));
  if (!select(static_cast<int>(chosen.value_or(0)) + 1))
    throw InputError(place + ": its mesh is not an unstructured one in Cartesian coordinates. Convert it.");
  if (name.empty() && names.size() > 1)
    raw.remarks.push_back(fmt::format("of the meshes {}, only '{}' is read, unless 'Mesh name' chooses another",
                                      excerpt(join(names)), names[chosen.value_or(0)]));
}

void MedFile::read_nodes(RawMesh &raw) {
  med_float time = 0;
  checked(MEDmeshComputationStepInfo(id, mesh.data(), 1, &step, &iteration, &time));
  read_families();

  raw.points.resize(count(MED_NODE, MED_NONE, MED_COORDINATE));
  std::vector<med_float> coordinates(raw.points.size() * n_axes);
  checked(MEDmeshNodeCoordinateRd(id, mesh.data(), step, iteration, MED_FULL_INTERLACE, coordinates.data()));
  for (std::size_t i = 0; i < coordinates.size(); ++i)
    raw.points[i / n_axes][i % n_axes] = coordinates[i];
  add_to_groups(MED_NODE, MED_NONE, raw.points.size(), 0, raw.node_sets);
}

std::vector<MedFile::CellBlock> MedFile::read_mesh(const std::string &name, unsigned dim, RawMesh &raw) {
  choose_mesh(name, dim, raw);
  std::vector<CellBlock> blocks;
  read_nodes(raw);
  for (const med_geometry_type type : {MED_POLYGON, MED_POLYGON2, MED_POLYHEDRON})
    if (count(MED_CELL, type, MED_CONNECTIVITY) > 0)
      throw InputError(place + ": it has polygons or polyhedra. Split them into standard cells.");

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
      const std::size_t n = count(MED_CELL, type, MED_CONNECTIVITY), n_nodes = type % 100, first = raw.elements.size();
      if (n == 0)
        continue;
      std::vector<med_int> nodes(n * n_nodes);
      checked(MEDmeshElementConnectivityRd(id, mesh.data(), step, iteration, MED_CELL, type, MED_NODAL,
                                           MED_FULL_INTERLACE, nodes.data()));
      for (med_int &node : nodes)
        if (--node < 0 || static_cast<std::size_t>(node) >= raw.points.size())
          throw InputError(place + ": a cell uses a node that is not defined. Export it again.");
      const auto shape = static_cast<RawMesh::Shape>(s);
      for (std::size_t e = 0; e < n; ++e)
        raw.add(shape, {nodes.data() + e * n_nodes, nodes.data() + (e + 1) * n_nodes}, RawMesh::ring_edges(shape),
                static_cast<long>(first + e + 1));
      add_to_groups(MED_CELL, type, n, first, raw.element_sets);
      blocks.push_back({type, first, std::move(nodes)});
    }
  return blocks;
}

RawMesh read_med(const std::filesystem::path &path, const std::string &mesh_name, unsigned dim) {
  RawMesh raw;
  MedFile(path).read_mesh(mesh_name, dim, raw);
  return raw;
}

} // namespace fissura
