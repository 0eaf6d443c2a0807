#include "base/text.h"
#include "mesh/fields/cell_values.h"
#include "mesh/readers/instants.h"
#include "mesh/readers/med_file.h"
#include "mesh/readers/readers.h"

#include <fmt/format.h>

#include <numeric>

namespace fissura {
namespace {

using Name = std::array<char, MED_NAME_SIZE + 1>;
using Weights = std::vector<std::vector<double>>;

/// One of a file's fields, at one of its steps.
class MedField {
public:
  MedField(const MedFile &file, int number) : file(file) {
    const std::size_t n = file.checked(MEDfieldnComponent(file.id, number));
    std::string names(n * MED_SNAME_SIZE + 1, '\0'), units = names, time_unit(MED_SNAME_SIZE + 1, '\0');
    med_bool is_local = MED_TRUE;
    file.checked(MEDfieldInfo(file.id, number, name.data(), mesh.data(), &is_local, &type, names.data(), units.data(),
                              time_unit.data(), &n_steps));
    for (std::size_t c = 0; c < n; ++c)
      components.push_back(trim(names.substr(c * MED_SNAME_SIZE, MED_SNAME_SIZE).c_str()));
  }

  /// `position` counts from 0.
  Instant go_to(std::size_t position) {
    med_float time = 0;
    file.checked(
        MEDfieldComputingStepInfo(file.id, name.data(), static_cast<int>(position) + 1, &step, &iteration, &time));
    return {Instant::state, step, time};
  }

  /// The values of some entities, each at `n_points` points.
  struct Values {
    std::vector<med_int> members;
    std::vector<double> values;
    std::size_t n_points;
    Name localisation;
  };

  /// One for each profile, which lists the entities that have values. They are counted from 0.
  std::vector<Values> read(med_entity_type entity, med_geometry_type shape) const {
    if (type != MED_FLOAT64 && type != MED_FLOAT32)
      throw InputError(file.place + ": that field is not of reals. Export it so.");
    std::vector<Values> all;
    Name profile{}, localisation{};
    const med_int n_profiles =
        MEDfieldnProfile(file.id, name.data(), step, iteration, entity, shape, profile.data(), localisation.data());
    for (int p = 1; p <= n_profiles; ++p) {
      med_int profile_size = 0, n_points = 0;
      const std::size_t n = file.checked(MEDfieldnValueWithProfile(file.id, name.data(), step, iteration, entity, shape,
                                                                   p, MED_COMPACT_STMODE, profile.data(), &profile_size,
                                                                   localisation.data(), &n_points));
      if (n == 0 || n_points < 1)
        continue;
      Values &own = all.emplace_back(Values{std::vector<med_int>(std::max<std::size_t>(n, profile_size)),
                                            std::vector<double>(n * n_points * components.size()),
                                            static_cast<std::size_t>(n_points), localisation});
      std::iota(own.members.begin(), own.members.end(), 1);
      if (profile[0] != 0)
        file.checked(MEDprofileRd(file.id, profile.data(), own.members.data()));
      own.members.resize(n);
      for (med_int &member : own.members)
        --member;
      std::vector<float> singles(type == MED_FLOAT32 ? own.values.size() : 0);
      file.checked(MEDfieldValueWithProfileRd(file.id, name.data(), step, iteration, entity, shape, MED_COMPACT_STMODE,
                                              profile.data(), MED_FULL_INTERLACE, MED_ALL_CONSTITUENT,
                                              singles.empty() ? reinterpret_cast<unsigned char *>(own.values.data())
                                                              : reinterpret_cast<unsigned char *>(singles.data())));
      std::copy(singles.begin(), singles.end(), own.values.begin());
    }
    return all;
  }

  Name name{}, mesh{};
  std::vector<std::string> components;
  med_int n_steps = 0;

private:
  const MedFile &file;
  med_field_type type = MED_FLOAT64;
  med_int step = MED_NO_DT, iteration = MED_NO_IT;
};

/// MED does not say what kind of result a field is of. But Code_Aster scales each mode so that its largest displacement
/// is exactly 1, and writes its frequency for the time.
bool is_of_modes(const std::string &name, std::vector<MedField> &fields) {
  constexpr std::size_t result_name_length = 8;
  const auto motion = std::find_if(fields.begin(), fields.end(), [&](const MedField &field) {
    return trim(field.name.data()) == name.substr(0, result_name_length) + "DEPL";
  });
  if (motion == fields.end() || motion->n_steps < 1)
    return false;
  for (med_int s = 0; s < motion->n_steps; ++s) {
    const double time = motion->go_to(s).time;
    double largest = 0;
    for (const MedField::Values &own : motion->read(MED_NODE, MED_NONE))
      for (const double value : own.values)
        largest = std::max(largest, std::abs(value));
    if (std::abs(largest - 1) > 1e-14 || time == std::round(time))
      return false;
  }
  return true;
}

/// From a cell's Gauss points, as the file places them in its own reference cell, to its nodes.
Weights extrapolation(const MedFile &file, const MedField::Values &own, med_geometry_type type, RawMesh::Shape shape) {
  med_geometry_type own_type = MED_NONE, section_type = MED_NONE;
  med_int dim = 0, n_points = 0, n_sections = 0;
  Name interpolation{}, section{};
  const std::size_t n_nodes = type % 100;
  if (own.localisation[0] == 0 ||
      MEDlocalizationInfoByName(file.id, own.localisation.data(), &own_type, &dim, &n_points, interpolation.data(),
                                section.data(), &n_sections, &section_type) < 0 ||
      own_type != type || dim < 1 || dim > 3 || static_cast<std::size_t>(n_points) != own.n_points)
    throw InputError(file.place +
                     ": it does not say where the Gauss points of that field are. Export it at the nodes.");
  std::vector<double> at_nodes(n_nodes * dim), at_points(own.n_points * dim), weights(own.n_points);
  file.checked(MEDlocalizationRd(file.id, own.localisation.data(), MED_FULL_INTERLACE, at_nodes.data(),
                                 at_points.data(), weights.data()));
  const auto as_points = [&](const std::vector<double> &coordinates) {
    std::vector<Vec> points(coordinates.size() / dim);
    for (std::size_t i = 0; i < coordinates.size(); ++i)
      points[i / dim][i % dim] = coordinates[i];
    return points;
  };
  return gauss_to_nodes(as_points(at_points), as_points(at_nodes),
                        shape == RawMesh::triangle || shape == RawMesh::tetrahedron);
}

/// The mean at each node of what is added there.
class NodalMeans {
public:
  NodalMeans(std::size_t n_nodes, std::size_t n) : n(n), sums(n * n_nodes, 0.), counts(n_nodes, 0.) {}

  void add(std::size_t node, const double *values, double weight = 1, double count = 1) {
    counts.at(node) += count;
    for (std::size_t c = 0; c < n; ++c)
      sums[node * n + c] += weight * values[c];
    is_empty = false;
  }

  std::vector<double> finish() {
    for (std::size_t i = 0; i < sums.size(); ++i)
      sums[i] = counts[i / n] > 0 ? sums[i] / counts[i / n] : std::nan("");
    return std::move(sums);
  }

  bool is_empty = true;

private:
  std::size_t n;
  std::vector<double> sums, counts;
};

/// Values at the nodes of each cell, at its Gauss points or at its centre. Returns what it has found.
std::string read_in_cells(const MedFile &file, const MedField &field, const MedFile::CellBlock &block,
                          const RawMesh &raw, NodalMeans &means, std::vector<double> &by_element) {
  const std::size_t n = field.components.size(), size = block.type % 100;
  std::string found;
  for (const med_entity_type entity : {MED_NODE_ELEMENT, MED_CELL})
    for (const MedField::Values &own : field.read(entity, block.type)) {
      const bool is_at_nodes =
          entity == MED_NODE_ELEMENT || std::string_view(own.localisation.data()) == MED_GAUSS_ELNO;
      const bool is_at_points = !is_at_nodes && own.n_points > 1;
      const Weights weights =
          is_at_points ? extrapolation(file, own, block.type, raw.elements[block.first].shape) : Weights();
      found = is_at_nodes    ? ", averaged over the cells at each node"
              : is_at_points ? ", from the Gauss points"
                             : ", by cell";
      for (std::size_t i = 0; i < own.members.size(); ++i) {
        const std::size_t cell = own.members[i];
        const double *values = &own.values[i * own.n_points * n];
        for (std::size_t node = 0; is_at_nodes && node < std::min(own.n_points, size); ++node)
          means.add(block.nodes.at(cell * size + node), values + node * n);
        for (std::size_t node = 0; node < weights.size(); ++node)
          for (std::size_t p = 0; p < own.n_points; ++p)
            means.add(block.nodes.at(cell * size + node), values + p * n, weights[node][p], p == 0 ? 1 : 0);
        if (!is_at_nodes && !is_at_points)
          std::copy_n(values, n, &by_element.at((block.first + cell) * n));
      }
    }
  return found;
}

} // namespace

RawMesh read_med_field(const std::filesystem::path &path, const FieldRequest &request) {
  MedFile file(path);
  std::vector<MedField> fields;
  std::vector<std::string> names;
  for (int f = 1; f <= file.checked(MEDnField(file.id)); ++f)
    names.push_back(trim(fields.emplace_back(file, f).name.data()));
  const unsigned position = choose_quantity(request.quantity, names, file.place);
  const bool has_modes = is_of_modes(names[position], fields);
  MedField &field = fields[position];
  std::vector<Instant> instants;
  for (med_int s = 0; s < field.n_steps; ++s)
    instants.emplace_back(field.go_to(s)).kind = has_modes ? Instant::mode : Instant::state;
  const ChosenInstant chosen = choose_instant(instants, request, file.place);
  field.go_to(chosen.position);

  RawMesh raw;
  const std::vector<MedFile::CellBlock> blocks = file.read_mesh(trim(field.mesh.data()), 3, raw);
  const std::size_t n = field.components.size();
  NodalMeans means(raw.points.size(), n);
  for (const MedField::Values &own : field.read(MED_NODE, MED_NONE))
    for (std::size_t i = 0; i < own.members.size(); ++i)
      means.add(own.members[i], &own.values[i * n]);
  // The faces and edges of a body have values too, often 0, which must not be mixed with its own.
  std::vector<double> by_element(n * raw.elements.size(), std::nan(""));
  std::string position_in_cells;
  for (unsigned dim = 3; dim > 1 && means.is_empty && position_in_cells.empty(); --dim)
    for (const MedFile::CellBlock &block : blocks)
      if (RawMesh::dimension[raw.elements[block.first].shape] == dim)
        position_in_cells = std::max(position_in_cells, read_in_cells(file, field, block, raw, means, by_element));
  raw.field = {field.components, means.finish(),
               fmt::format("'{}' {}{}", names[position], chosen.summary, position_in_cells)};
  if (means.is_empty)
    recover_from_cells(by_element, raw);
  if (!chosen.remark.empty())
    raw.field_remarks.push_back(chosen.remark);
  return raw;
}

} // namespace fissura
