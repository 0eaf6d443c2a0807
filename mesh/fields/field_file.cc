#include "mesh/fields/field_file.h"

#include "base/isolation.h"
#include "base/sets.h"
#include "base/text.h"
#include "mesh/readers/frd_reader.h"
#include "mesh/readers/med_reader.h"
#include "mesh/readers/vtk_arrays.h"
#include "mesh/readers/vtu_reader.h"

#include <fmt/format.h>

namespace fissura {
namespace {

namespace fs = std::filesystem;

void append(SourceCells &all, const SourceCells &piece) {
  if (all.field.components != piece.field.components || all.dim != piece.dim)
    throw InputError("its pieces differ in their components or their dimension. Write them again.");
  for (const unsigned node : piece.nodes)
    all.nodes.push_back(node == invalid ? invalid : node + all.points.size());
  const std::size_t first = all.starts.back();
  for (std::size_t cell = 1; cell < piece.starts.size(); ++cell)
    all.starts.push_back(first + piece.starts[cell]);
  all.points.insert(all.points.end(), piece.points.begin(), piece.points.end());
  all.shapes.insert(all.shapes.end(), piece.shapes.begin(), piece.shapes.end());
  all.field.values.insert(all.field.values.end(), piece.field.values.begin(), piece.field.values.end());
}

SourceCells read_vtk(const fs::path &path, const FieldRequest &request, bool may_list) {
  if (request.step)
    throw InputError("a VTK file has one step. Remove 'Step', or name the .pvd file.");
  const std::string bytes = read_bytes(path, limits::mesh_file_bytes);
  if (!may_list || fold(path.extension().string()) != ".pvtu")
    return SourceCells(parse_vtu(bytes, path.string(), &request));
  const VtkFile file(bytes, path.string());
  SourceCells all;
  for (const pugi::xml_node &entry : file.root().child("PUnstructuredGrid").children("Piece"))
    if (SourceCells piece = read_vtk(path.parent_path() / entry.attribute("Source").value(), request, false);
        all.dim == 0)
      all = std::move(piece);
    else
      append(all, piece);
  if (all.dim == 0)
    throw file.error(file.root(), "it lists no piece. Write it again.");
  return all;
}

/// The steps are those of the first part, counted from 1.
SourceCells read_collection(const fs::path &path, const FieldRequest &request) {
  const std::string bytes = read_bytes(path, limits::parameter_file_bytes);
  const VtkFile file(bytes, path.string());
  std::vector<std::string> names;
  for (const pugi::xml_node &entry : file.root().child("Collection").children("DataSet"))
    if (entry.attribute("part").as_int() == 0)
      names.emplace_back(entry.attribute("file").value());
  const std::size_t step = request.step.value_or(names.size());
  if (step < 1 || step > names.size())
    throw file.error(file.root(),
                     fmt::format("it has no step {}, but {} steps. Give one of them.", step, names.size()));
  SourceCells cells = read_vtk(path.parent_path() / names[step - 1], {request.quantity, {}}, true);
  cells.field.summary += fmt::format(" of step {}", step);
  return cells;
}

} // namespace

bool is_result_file(const fs::path &path) {
  return contains(std::vector<std::string>{".frd", ".vtu", ".pvtu", ".pvd", ".med", ".rmed", ".mmed"},
                  fold(path.extension().string()));
}

SourceCells read_result_file(const fs::path &path, const FieldRequest &request) {
  check_file(path, limits::mesh_file_bytes);
  const std::string ending = fold(path.extension().string());
  if (ending == ".frd")
    return SourceCells(parse_frd(read_bytes(path, limits::mesh_file_bytes), path.string(), &request));
  if (ending == ".pvd")
    return read_collection(path, request);
  if (ending == ".vtu" || ending == ".pvtu")
    return read_vtk(path, request, true);
  std::optional<std::string> bytes = run_isolated([&] {
    SourceCells cells(read_med_field(path, request));
    Archive archive;
    archive(cells);
    return std::move(archive.bytes);
  });
  if (!bytes)
    throw InputError("the file is damaged: the MED library crashes on it. Export it again.");
  SourceCells cells;
  Archive(std::move(*bytes))(cells);
  return cells;
}

} // namespace fissura
