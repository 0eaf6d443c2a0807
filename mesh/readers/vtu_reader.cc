#include "mesh/readers/readers.h"

#include "base/sets.h"
#include "base/text.h"
#include "mesh/fields/cell_values.h"
#include "mesh/readers/instants.h"
#include "mesh/readers/vtk_arrays.h"

#include <fmt/format.h>

#include <sstream>
#include <utility>

namespace fissura {
namespace {

/// An array with more values than this numbers the cells, rather than grouping them.
constexpr std::size_t most_groups = 1000;

/// By VTK's number for the type. The mid-nodes of all of these follow the `ring_edges`.
std::optional<RawMesh::Shape> shape_of(double type, std::size_t n_nodes) {
  struct Type {
    std::vector<double> numbers;
    std::vector<std::size_t> sizes;
  };
  static const std::array<Type, 8> by_shape{{{{1}, {1}},
                                             {{3, 21, 68}, {2, 3}},
                                             {{5, 7, 22, 34, 69}, {3, 6, 7}},
                                             {{7, 8, 9, 23, 28, 70}, {4, 8, 9}},
                                             {{10, 24, 71}, {4, 10}},
                                             {{14, 27}, {5, 13}},
                                             {{13, 26, 32, 73}, {6, 15, 18}},
                                             {{11, 12, 25, 29, 72}, {8, 20, 27}}}};
  for (unsigned shape = 0; shape < by_shape.size(); ++shape)
    if (contains(by_shape[shape].numbers, type) && contains(by_shape[shape].sizes, n_nodes) &&
        (type != 7 || n_nodes <= 4))
      return static_cast<RawMesh::Shape>(shape);
  return {};
}

std::size_t count_of(const VtkFile &file, const pugi::xml_node &piece, const char *attribute) {
  const std::size_t count = piece.attribute(attribute).as_ullong();
  if (count >= RawMesh::no_node)
    throw file.error(piece, fmt::format("its {} is too large. Export the file again.", attribute));
  return count;
}

void read_cells(const VtkFile &file, const pugi::xml_node &piece, std::size_t first_point, RawMesh &mesh,
                std::vector<unsigned> &elements) {
  const pugi::xml_node cells = piece.child("Cells");
  const std::size_t n = count_of(file, piece, "NumberOfCells");
  const auto array = [&](const char *name) { return cells.find_child_by_attribute("DataArray", "Name", name); };
  const std::vector<double> ends = file.values(array("offsets"), n), types = file.values(array("types"), n),
                            connectivity = file.values(array("connectivity"));
  // Before version 2.1 of the format, the last two edges of a Lagrange hexahedron were the other way round.
  const bool is_old = file.root().attribute("version").as_double() < 2.05;
  std::vector<unsigned> nodes;
  for (std::size_t c = 0, next = 0; c < n; ++c) {
    if (!(ends[c] >= static_cast<double>(next) && ends[c] <= static_cast<double>(connectivity.size())))
      throw file.error(cells, "the cells' offsets do not fit their connectivity. Export the file again.");
    for (nodes.clear(); static_cast<double>(next) < ends[c]; ++next) {
      if (!(connectivity[next] >= 0 && connectivity[next] < static_cast<double>(mesh.points.size() - first_point)))
        throw file.error(cells, fmt::format("cell {} uses a point that is not defined. Export the file again.", c));
      nodes.push_back(first_point + static_cast<unsigned>(connectivity[next]));
    }
    const std::optional<RawMesh::Shape> shape = shape_of(types[c], nodes.size());
    elements.push_back(shape ? mesh.elements.size() : RawMesh::no_node);
    if (!shape && types[c] > 4)
      throw file.error(cells,
                       fmt::format("cell {} has VTK's type {} with {} points. Keep to standard cells of order 1 or 2.",
                                   c, types[c], nodes.size()));
    if (!shape) {
      ++mesh.others[{fmt::format("{}", types[c]), RawMesh::left_out}];
      continue;
    }
    for (std::size_t v = 2; (types[c] == 8 || types[c] == 11) && v + 1 < nodes.size(); v += 4) // pixels and voxels
      std::swap(nodes[v], nodes[v + 1]);
    if (types[c] == 72 && nodes.size() > 8 && is_old)
      std::swap(nodes[18], nodes[19]);
    mesh.add(*shape, nodes, RawMesh::ring_edges(*shape), static_cast<long>(c));
  }
}

void read_groups(const VtkFile &file, const pugi::xml_node &piece, const std::vector<unsigned> &elements,
                 RawMesh &mesh) {
  for (const pugi::xml_node &array : piece.child("CellData").children("DataArray")) {
    if (std::string_view(array.attribute("type").value()).find("Int") == std::string_view::npos ||
        array.attribute("NumberOfComponents").as_int(1) != 1)
      continue;
    const std::vector<double> values = file.values(array, elements.size());
    std::map<double, std::vector<unsigned>> groups;
    for (std::size_t c = 0; c < values.size() && groups.size() <= most_groups; ++c)
      if (elements[c] != RawMesh::no_node && !std::isnan(values[c]))
        groups[values[c]].push_back(elements[c]);
    if (groups.size() > most_groups)
      continue;
    for (const auto &[value, members] : groups) {
      std::vector<unsigned> &set =
          mesh.element_sets[fmt::format("{} {}", trim(array.attribute("Name").value()), value)];
      set.insert(set.end(), members.begin(), members.end());
    }
  }
}

/// A file has one, perhaps with its time; unless it lists several.
std::vector<Instant> instants_of(const VtkFile &file) {
  const pugi::xml_node grid = file.root().child("UnstructuredGrid"),
                       time = grid.child("FieldData").find_child_by_attribute("Name", "TimeValue");
  std::vector<Instant> instants;
  std::istringstream times(grid.attribute("TimeValues").value());
  for (double value = 0; times >> value;)
    instants.push_back({Instant::state, static_cast<long>(instants.size()) + 1, value});
  if (instants.empty())
    instants.push_back({Instant::state, 1, time.empty() ? std::nan("") : file.values(time, 1)[0]});
  return instants;
}

/// Appends the piece's values to `by_point`, or else to `by_element`.
void read_field(const VtkFile &file, const pugi::xml_node &piece, const FieldRequest &request, std::size_t step,
                const std::vector<unsigned> &elements, RawField &by_point, std::vector<double> &by_element) {
  std::vector<std::string> names;
  std::vector<pugi::xml_node> arrays;
  for (const char *kind : {"PointData", "CellData"})
    for (const pugi::xml_node &array : piece.child(kind).children("DataArray")) {
      // An array comes again for each step in which it has changed.
      if (array.attribute("TimeStep").as_ullong() > step)
        continue;
      if (const unsigned a = find_or_append(names, std::string(array.attribute("Name").value())); a == arrays.size())
        arrays.push_back(array);
      else if (arrays[a].parent() == array.parent())
        arrays[a] = array;
    }
  const std::optional<unsigned> match = find_name(request.quantity, names);
  if (!match)
    throw file.error(
        piece, fmt::format("it has no array '{}'. {}", excerpt(request.quantity), suggest(request.quantity, names)));
  const pugi::xml_node &array = arrays[*match];
  const std::size_t n = std::clamp(array.attribute("NumberOfComponents").as_uint(1), 1U, 100U);
  const bool is_at_points = array.parent() == piece.child("PointData");
  by_point.summary = "'" + excerpt(names[*match]) + "'";
  const std::size_t n_before = std::exchange(by_point.components, {}).size();
  for (std::size_t c = 0; c < n; ++c)
    by_point.components.emplace_back(array.attribute(fmt::format("ComponentName{}", c).c_str()).value());
  if (n_before != 0 && n_before != n)
    throw file.error(array, "its pieces hold that array in different ways. Export the file again.");
  const std::vector<double> values =
      file.values(array, n * (is_at_points ? piece.attribute("NumberOfPoints").as_uint() : elements.size()));
  for (std::size_t i = 0; i < values.size(); ++i)
    if (is_at_points || elements[i / n] != RawMesh::no_node)
      (is_at_points ? by_point.values : by_element).push_back(values[i]);
}

/// Pieces repeat the points on their borders, and some programs write every cell with points of its own.
void weld_repeated_points(RawMesh &mesh, bool has_pieces, const std::string &place) {
  std::vector<unsigned> n_cells(mesh.points.size(), 0);
  for (const RawMesh::Element &element : mesh.elements)
    for (const unsigned vertex : element.vertices)
      ++n_cells[vertex];
  const bool are_apart = mesh.elements.size() > 1 && *std::max_element(n_cells.begin(), n_cells.end()) == 1;
  if (!has_pieces && !are_apart)
    return;
  mesh.links.push_back(
      {"repetition of points", place, indices(mesh.points.size()), indices(mesh.points.size()), RawMesh::Link::weld});
  mesh.remarks.emplace_back("points at one place are merged, since the file repeats them");
}

} // namespace

RawMesh parse_vtu(std::string_view bytes, const std::string &place, const FieldRequest *request) {
  const VtkFile file(bytes, place);
  if (!file.root().child("UnstructuredGrid"))
    throw file.error(file.root(), "it holds no unstructured grid. In ParaView, apply 'Merge Blocks' and save as .vtu.");
  const std::vector<Instant> instants = request != nullptr ? instants_of(file) : std::vector<Instant>();
  const ChosenInstant chosen = request != nullptr ? choose_instant(instants, *request, place) : ChosenInstant{};
  RawMesh mesh;
  unsigned n_pieces = 0;
  std::vector<double> by_element;
  for (const pugi::xml_node &piece : file.root().child("UnstructuredGrid").children("Piece")) {
    if (count_of(file, piece, "NumberOfCells") == 0)
      continue;
    const pugi::xml_node points = piece.child("Points").child("DataArray");
    const std::size_t first_point = mesh.points.size(), n = piece.attribute("NumberOfPoints").as_uint();
    const std::vector<double> x = file.values(points, 3 * n);
    for (std::size_t i = 0; i < n; ++i)
      mesh.points.push_back({x[3 * i], x[3 * i + 1], x[3 * i + 2]});
    if (std::string_view(points.attribute("type").value()) == "Float32")
      mesh.round_off = std::string_view(points.attribute("format").value()) == "ascii" ? 5e-6 : 1e-7;
    std::vector<unsigned> elements;
    read_cells(file, piece, first_point, mesh, elements);
    if (request != nullptr)
      read_field(file, piece, *request, chosen.position, elements, mesh.field, by_element);
    else
      read_groups(file, piece, elements, mesh);
    ++n_pieces;
  }
  if (instants.size() > 1)
    mesh.field.summary += " " + chosen.summary;
  const std::size_t n = mesh.field.components.size();
  if (request == nullptr)
    weld_repeated_points(mesh, n_pieces > 1, place);
  else if (!by_element.empty() && by_element.size() == n * mesh.elements.size())
    recover_from_cells(by_element, mesh);
  else if (mesh.field.values.size() != n * mesh.points.size())
    throw file.error(file.root(), "its pieces hold that array in different ways. Export the file again.");
  return mesh;
}

} // namespace fissura
