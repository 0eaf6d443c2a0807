#include "mesh/fields/field_file.h"

#include "base/isolation.h"
#include "base/sets.h"
#include "base/text.h"
#include "mesh/readers/instants.h"
#include "mesh/readers/readers.h"
#include "mesh/readers/vtk_arrays.h"

#include <fmt/format.h>

namespace fissura {
namespace {

namespace fs = std::filesystem;

/// A piece may be empty, or hold only faces of the body.
void append(SourceCells &all, SourceCells piece) {
  if (piece.dim > all.dim)
    all = std::move(piece);
  else if (piece.dim == all.dim && !piece.shapes.empty()) {
    if (all.field.components != piece.field.components)
      throw InputError("its pieces differ in their components. Write them again.");
    for (const unsigned node : piece.nodes)
      all.nodes.push_back(node == invalid ? invalid : node + all.points.size());
    const std::size_t first = all.starts.back();
    for (std::size_t cell = 1; cell < piece.starts.size(); ++cell)
      all.starts.push_back(first + piece.starts[cell]);
    all.points.insert(all.points.end(), piece.points.begin(), piece.points.end());
    all.shapes.insert(all.shapes.end(), piece.shapes.begin(), piece.shapes.end());
    all.field.values.insert(all.field.values.end(), piece.field.values.begin(), piece.field.values.end());
  }
}

SourceCells read_vtk(const fs::path &path, const FieldRequest &request, bool may_list) {
  const std::string bytes = read_bytes(path, limits::mesh_file_bytes);
  if (!may_list || fold(path.extension().string()) != ".pvtu")
    return SourceCells(parse_vtu(bytes, path.string(), &request));
  const VtkFile file(bytes, path.string());
  SourceCells all;
  for (const pugi::xml_node &entry : file.root().child("PUnstructuredGrid").children("Piece"))
    append(all, read_vtk(path.parent_path() / entry.attribute("Source").value(), request, false));
  return all;
}

/// The steps are counted from 1. The parts of one are pieces of the body, but for Fissura's own cracks.
SourceCells read_collection(const fs::path &path, const FieldRequest &request) {
  const std::string bytes = read_bytes(path, limits::parameter_file_bytes);
  const VtkFile file(bytes, path.string());
  std::vector<Instant> instants;
  std::vector<std::vector<fs::path>> parts;
  std::map<std::string, std::size_t> n_steps;
  for (const pugi::xml_node &entry : file.root().child("Collection").children("DataSet")) {
    if (std::string_view(entry.attribute("name").value()) == "cracks")
      continue;
    const std::size_t step =
        n_steps[fmt::format("{} {}", entry.attribute("part").as_int(), entry.attribute("group").value())]++;
    if (step == instants.size()) {
      instants.push_back(
          {Instant::state, static_cast<long>(step) + 1, entry.attribute("timestep").as_double(std::nan(""))});
      parts.emplace_back();
    }
    parts[step].push_back(path.parent_path() / entry.attribute("file").value());
  }
  std::stable_sort(instants.begin(), instants.end(), [](const Instant &a, const Instant &b) {
    return std::fmax(a.time, -infinity) < std::fmax(b.time, -infinity);
  });
  const ChosenInstant chosen = choose_instant(instants, request, path.string());
  SourceCells cells;
  for (const fs::path &part : parts[instants[chosen.position].step - 1])
    append(cells, read_vtk(part, {request.quantity}, true));
  cells.field.summary += " " + chosen.summary;
  return cells;
}

SourceCells read_by_library(const std::function<RawMesh()> &read) {
  std::optional<std::string> bytes = run_isolated([&] {
    SourceCells cells(read());
    Archive archive;
    archive(cells);
    return std::move(archive.bytes);
  });
  if (!bytes)
    throw InputError("the file is damaged: the library for its format crashes on it. Export it again.");
  SourceCells cells;
  Archive(std::move(*bytes))(cells);
  return cells;
}

SourceCells read_quantity(const fs::path &path, const FieldRequest &request) {
  const std::string ending = fold(path.extension().string());
  if (ending == ".frd") {
    refuse_local_axes(path, request.quantity);
    return SourceCells(parse_frd(read_bytes(path, limits::mesh_file_bytes), path.string(), &request));
  }
  if (ending == ".unv")
    return SourceCells(parse_unv(read_text(path, limits::mesh_file_bytes), path.string(), &request));
  if (ending == ".pvd")
    return read_collection(path, request);
  if (ending == ".vtu" || ending == ".pvtu")
    return read_vtk(path, request, true);
  return read_by_library([&] { return ending == ".pos" ? read_view(path, request) : read_med_field(path, request); });
}

} // namespace

bool is_result_file(const fs::path &path) {
  const std::string ending = fold(path.extension().string());
  if (contains(split(".vtk .vtp .vti .vts .vtr .vtm .vtkhdf .xdmf .xmf .e .exo .odb .rst .op2 .h5 .msh", ' '), ending))
    throw InputError("results in this format are not read. Save them as .vtu, as ParaView and meshio can; or export a "
                     "table with the points' coordinates.");
  return contains(split(".frd .vtu .pvtu .pvd .med .rmed .mmed .unv .pos", ' '), ending);
}

SourceCells read_result_file(const fs::path &path, const FieldRequest &request) {
  check_file(path, limits::mesh_file_bytes);
  const std::vector<std::string> names = split(request.quantity, ',');
  SourceCells all;
  std::vector<double> values;
  for (std::size_t c = 0; c < names.size(); ++c) {
    SourceCells own = read_quantity(path, {names[c], request.step, request.time});
    if (own.shapes.empty() && own.dim != 1) // lines give their points
      throw InputError("no 2D or 3D cell has values at all its vertices. Write the result for whole elements.");
    if (names.size() == 1)
      return own;
    if (own.field.components.size() != 1 ||
        (c > 0 && (own.nodes != all.nodes || own.points.size() != all.points.size())))
      throw InputError(fmt::format("'{}' is not one component on the same cells as the others. In 'Quantity', name one "
                                   "array, or one for each component.",
                                   excerpt(names[c])));
    values.resize(names.size() * own.points.size());
    for (std::size_t p = 0; p < own.points.size(); ++p)
      values[p * names.size() + c] = own.field.values[p];
    if (c == 0)
      all = std::move(own);
  }
  all.field = {names, std::move(values), fmt::format("{} and {} more arrays", all.field.summary, names.size() - 1)};
  return all;
}

} // namespace fissura
