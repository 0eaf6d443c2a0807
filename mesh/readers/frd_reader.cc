#include "mesh/readers/frd_reader.h"

#include "base/sets.h"
#include "base/text.h"
#include "mesh/readers/labelled_mesh.h"

#include <fmt/format.h>

#include <cmath>
#include <cstring>

namespace fissura {
namespace {

/// The records have fixed columns: see "Result Format" in the manual of CalculiX GraphiX.
class FrdReader {
public:
  FrdReader(std::string_view bytes, const std::string &place) : rest(bytes), mesh(place) {}

  RawMesh read(const FieldRequest *request) {
    bool has_elements = false;
    while (!rest.empty() && !has_elements) {
      next_line();
      const std::string key = trim(column(0, 6));
      if (key == "1U" && column(6, 3) == "MAT")
        materials[mesh.integer(column(9, 5))] = trim(decode_text(column(14, 58), mesh.where()));
      else if (key == "2C")
        read_nodes(mesh.integer(column(24, 12)), mesh.integer(column(73, 2)));
      else if ((has_elements = key == "3C"))
        read_elements(mesh.integer(column(24, 12)), mesh.integer(column(73, 2)));
    }
    if (!has_elements)
      throw InputError(mesh.files[0] +
                       ": it has no block of elements (3C). Let CalculiX write results with *NODE FILE.");
    if (request != nullptr)
      read_results(*request);
    return mesh.finish();
  }

private:
  enum Format { short_text, long_text, floats, doubles };

  InputError cut_short() const {
    return mesh.error("the file is cut short in a block. Let CalculiX finish, or copy it again.");
  }

  void next_line() {
    if (rest.empty())
      throw cut_short();
    line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    line = line.substr(0, line.find_last_not_of("\r ") + 1);
    ++mesh.place.line;
  }

  /// Goes to the next record of a block of text, if it has another.
  bool next_record(std::string_view key) {
    do
      next_line();
    while (line.empty());
    if (column(0, 3) != key && column(0, 3) != " -3")
      throw mesh.error(
          fmt::format("a record that starts with '{}' is expected here. Let CalculiX write the file again.", key));
    return column(0, 3) == key;
  }

  std::string_view column(std::size_t start, std::size_t width) const {
    return line.substr(std::min(start, line.size()), width);
  }

  template <typename T>
  T binary() {
    T value{};
    if (rest.size() < sizeof(T))
      throw cut_short();
    std::memcpy(&value, rest.data(), sizeof(T));
    rest.remove_prefix(sizeof(T));
    return value;
  }

  void read_nodes(long n, long format) {
    mesh.mesh.round_off = format == doubles ? 0 : format == floats ? 1e-7 : 5e-6;
    for (long i = 0; format >= floats && i < n; ++i) {
      const int label = binary<int>();
      std::array<double, 3> x{};
      for (double &value : x)
        value = format == doubles ? binary<double>() : binary<float>();
      mesh.add_node(label, x);
    }
    const std::size_t start = format == short_text ? 8 : 13;
    while (format < floats && next_record(" -1")) {
      // Some Windows builds write three digits in the exponent.
      const std::size_t width = line.size() >= start + 39 ? 13 : 12;
      mesh.add_node(mesh.integer(column(3, start - 3)),
                    {mesh.number(column(start, width)), mesh.number(column(start + width, width)),
                     mesh.number(column(start + 2 * width, width))});
    }
  }

  std::pair<RawMesh::Shape, std::size_t> shape_of(long type) const {
    static const std::array<std::pair<RawMesh::Shape, std::size_t>, 12> types{{{RawMesh::hexahedron, 8},
                                                                               {RawMesh::prism, 6},
                                                                               {RawMesh::tetrahedron, 4},
                                                                               {RawMesh::hexahedron, 20},
                                                                               {RawMesh::prism, 15},
                                                                               {RawMesh::tetrahedron, 10},
                                                                               {RawMesh::triangle, 3},
                                                                               {RawMesh::triangle, 6},
                                                                               {RawMesh::quadrilateral, 4},
                                                                               {RawMesh::quadrilateral, 8},
                                                                               {RawMesh::line, 2},
                                                                               {RawMesh::line, 3}}};
    if (type < 1 || type > 12)
      throw mesh.error(fmt::format("there is no element type {}. Let CalculiX write the file again.", type));
    return types[type - 1];
  }

  void add_element(long label, RawMesh::Shape shape, long material, std::vector<long> nodes) {
    if (shape == RawMesh::line)
      ++mesh.mesh.others[{"beam", RawMesh::left_out}];
    else
      mesh.add_element(label, shape, std::move(nodes), RawMesh::rising_edges(shape),
                       materials.emplace(material, std::to_string(material)).first->second);
  }

  void read_elements(long n, long format) {
    for (long i = 0; format >= floats && i < n; ++i) {
      const auto [label, type, group, material] = binary<std::array<int, 4>>();
      const auto [shape, n_nodes] = shape_of(type);
      std::vector<long> nodes(n_nodes);
      for (long &node : nodes)
        node = binary<int>();
      add_element(label, shape, material, std::move(nodes));
    }
    const std::size_t width = format == short_text ? 5 : 10;
    while (format < floats && next_record(" -1")) {
      const long label = mesh.integer(column(3, width)), material = mesh.integer(column(13 + width, 5));
      const auto [shape, n_nodes] = shape_of(mesh.integer(column(3 + width, 5)));
      std::vector<long> nodes;
      while (nodes.size() < n_nodes) {
        if (!next_record(" -2"))
          throw cut_short();
        for (std::size_t start = 3; start < line.size(); start += width)
          nodes.push_back(mesh.integer(column(start, width)));
      }
      nodes.resize(n_nodes);
      add_element(label, shape, material, std::move(nodes));
    }
  }

  /// The last block of that name and step wins, which is the step's last increment.
  void read_results(const FieldRequest &request) {
    std::vector<std::string> names, steps;
    long step = 0;
    while (!rest.empty()) {
      next_line();
      if (column(0, 10) == "    1PSTEP")
        step = mesh.integer(column(48, 12));
      if (trim(column(0, 6)) != "100C")
        continue;
      const long n_nodes = mesh.integer(column(24, 12)), format = mesh.integer(column(73, 2));
      if (!next_record(" -4"))
        throw cut_short();
      const std::string name = trim(column(5, 8));
      RawField field{read_components(mesh.integer(column(13, 5)))};
      find_or_append(names, name);
      const bool is_named = fold(name) == fold(request.quantity);
      const long own_step = step > 0 ? step : static_cast<long>(steps.size()) + 1;
      if (is_named)
        find_or_append(steps, std::to_string(own_step));
      const bool is_wanted = is_named && !field.components.empty() && request.step.value_or(own_step) == own_step;
      field.values.assign(is_wanted ? field.components.size() * mesh.mesh.points.size() : 0, std::nan(""));
      read_values(n_nodes, format, field);
      field.summary = fmt::format("{} of step {}", name, own_step);
      if (is_wanted)
        mesh.mesh.field = std::move(field);
    }
    if (steps.empty())
      throw InputError(fmt::format("{}: it has no result '{}'. {}", mesh.files[0], excerpt(request.quantity),
                                   suggest(request.quantity, names)));
    if (mesh.mesh.field.values.empty())
      throw InputError(fmt::format("{}: it has that result only in the steps {}. Give one of them.", mesh.files[0],
                                   excerpt(join(steps))));
  }

  /// Those that are stored; the viewer computes the others.
  std::vector<std::string> read_components(long n) {
    std::vector<std::string> names;
    for (long c = 0; c < n && next_record(" -5"); ++c)
      if (mesh.integer(column(33, 5)) != 1)
        names.push_back(trim(column(5, 8)));
    if (names.size() > 100)
      throw mesh.error("the result has over 100 components. Let CalculiX write fewer.");
    return names;
  }

  /// Passes over them unless the field has room for them.
  void read_values(long n_nodes, long format, RawField &field) {
    const std::size_t n = field.components.size(), start = format == short_text ? 8 : 13;
    const auto store = [&](unsigned node, std::size_t c, double value) {
      if (node != RawMesh::no_node && !field.values.empty() && c < n)
        field.values[node * n + c] = value;
    };
    for (long i = 0; format >= floats && i < n_nodes; ++i) {
      const unsigned node = mesh.node(binary<int>());
      for (std::size_t c = 0; c < n; ++c)
        store(node, c, format == doubles ? binary<double>() : binary<float>());
    }
    unsigned node = RawMesh::no_node;
    for (std::size_t c = 0; format < floats && (next_line(), column(0, 3) != " -3");) {
      if (field.values.empty())
        continue;
      if (column(0, 3) == " -1")
        std::tie(node, c) = std::pair(mesh.node(mesh.integer(column(3, start - 3))), 0);
      // A sign may touch the number before it, and some builds write three digits in the exponent.
      for (std::size_t first = start, end = 0; first < line.size(); first = end) {
        end = std::min(line.find_first_of("Ee", first), line.size());
        end = std::min(line.find_first_not_of("0123456789", end + 2), line.size());
        store(node, c++, mesh.number(line.substr(first, end - first)));
      }
    }
  }

  std::string_view rest, line;
  LabelledMesh mesh;
  std::map<long, std::string> materials;
};

} // namespace

RawMesh parse_frd(std::string_view bytes, const std::string &place, const FieldRequest *request) {
  // Only a text file can have been saved in another encoding, or with other line ends.
  const bool is_recoded = bytes.size() > 1 && ((bytes[0] & 0x80) != 0 || bytes[0] == 0 || bytes[1] == 0 ||
                                               bytes.find('\n') == std::string_view::npos);
  return is_recoded ? FrdReader(decode_text(bytes, place), place).read(request) : FrdReader(bytes, place).read(request);
}

} // namespace fissura
