#include "mesh/readers/readers.h"

#include "base/sets.h"
#include "base/text.h"
#include "mesh/readers/instants.h"

#include <fmt/format.h>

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
  /// CalculiX has some fifty quantities.
  static constexpr std::size_t most_names = 1000;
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
    if (rest.size() < sizeof(T)) {
      rest = {};
      throw cut_short();
    }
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

  /// A block of results, from its line "100C".
  struct Block {
    Instant instant;
    std::string_view start;
    std::size_t line;
  };

  /// From the line "100C" to the values. Returns the name.
  std::string read_head(RawField &field, long &n_nodes, long &format) {
    n_nodes = mesh.integer(column(24, 12));
    format = mesh.integer(column(73, 2));
    if (!next_record(" -4"))
      throw cut_short();
    std::string name = trim(column(5, 8));
    field = {read_components(mesh.integer(column(13, 5)))};
    return name;
  }

  /// By its type of analysis: 0 is static, 1 transient, 2 of frequencies, 3 a load step and 4 of buckling. A harmonic
  /// response is written as a transient one, in the increment 0.
  Instant instant_here(long step, bool has_increment) const {
    const long type = mesh.integer(column(56, 2));
    const double value = mesh.number(column(12, 12));
    const bool is_mode = type == 2 || (type == 4 && value != 0) || (type == 1 && !has_increment);
    return {is_mode ? Instant::mode : type == 4 ? Instant::reference : Instant::state, step, value};
  }

  /// The whole blocks of each name. Returns whether the file has its last line.
  bool find_blocks(std::vector<std::string> &names, std::vector<std::vector<Block>> &blocks) {
    long step = 0, increment = 1;
    try {
      for (std::string_view start = rest; !rest.empty(); start = rest) {
        next_line();
        if (trim(line) == "9999")
          return true;
        if (column(0, 10) == "    1PSTEP")
          std::tie(increment, step) = std::pair(mesh.integer(column(36, 12)), mesh.integer(column(48, 12)));
        if (trim(column(0, 6)) != "100C")
          continue;
        Block block{instant_here(step, increment > 0 || step == 0), start, mesh.place.line - 1};
        RawField field;
        long n_nodes = 0, format = 0;
        const std::string name = read_head(field, n_nodes, format);
        read_values(n_nodes, format, field);
        if (field.components.empty() || (names.size() >= most_names && !contains(names, name)))
          continue;
        const unsigned n = find_or_append(names, name);
        blocks.resize(names.size());
        block.instant.step = step > 0 ? step : static_cast<long>(blocks[n].size()) + 1;
        blocks[n].push_back(block);
      }
    } catch (const InputError &) {
      if (!rest.empty() || names.empty()) // else it was cut off in a block, and those before it are whole
        throw;
    }
    return false;
  }

  void read_results(const FieldRequest &request) {
    std::vector<std::string> names;
    std::vector<std::vector<Block>> blocks;
    const bool is_finished = find_blocks(names, blocks);
    const unsigned n = choose_quantity(request.quantity, names, mesh.files[0]);
    std::vector<Instant> instants;
    for (const Block &block : blocks[n])
      instants.push_back(block.instant);
    const ChosenInstant chosen = choose_instant(instants, request, mesh.files[0], is_finished);
    rest = blocks[n][chosen.position].start;
    mesh.place.line = blocks[n][chosen.position].line;
    next_line();
    RawField &field = mesh.mesh.field;
    long n_nodes = 0, format = 0;
    read_head(field, n_nodes, format);
    field.values.assign(field.components.size() * mesh.mesh.points.size(), std::nan(""));
    read_values(n_nodes, format, field);
    field.summary = names[n] + " " + chosen.summary;
    for (const std::vector<Block> &others : request.step || request.time ? decltype(blocks)() : blocks)
      if (const Instant &last = others.back().instant;
          last.kind == Instant::state && last.step > instants[chosen.position].step)
        find_or_append(mesh.mesh.field_remarks,
                       fmt::format("the file goes on to step {}, but has no {} there", last.step, names[n]));
    if (!chosen.remark.empty())
      mesh.mesh.field_remarks.push_back(chosen.remark);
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
