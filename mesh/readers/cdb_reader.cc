#include "mesh/readers/readers.h"

#include "base/sets.h"
#include "base/tensors.h"
#include "base/text.h"

#include <fmt/format.h>

#include <utility>

namespace fissura {
namespace {

using Shape = RawMesh::Shape;
using Numbers = std::vector<long>;

constexpr long n_options = 20;

/// An entry of the table of element types: the number in Ansys's library, and its key options from 1.
struct ElementType {
  long number = 0;
  std::array<long, n_options> options{};
};

const Numbers shells{41, 43, 57, 63, 93, 131, 132, 181, 281};

/// Gaskets, cohesive elements, and solids that are given by one plane.
const Numbers unread_solids{192, 193, 194, 195, 202, 203, 204, 205, 272, 273};

/// Wedges, pyramids and tetrahedra are often bricks that repeat nodes. Mid-nodes that are dropped at the end of the
/// list are left off, so a quadrilateral may have six nodes, and a brick ten. `is_quadratic_simplex` tells those from
/// the others.
std::optional<Shape> shape_of(const ElementType &type, std::size_t n_nodes, bool is_quadratic_simplex) {
  static const Numbers bricks{5,   45,  46,  62,  64,  65,  69,  70,  73,  90,  95,  96,  97,  117,
                              122, 164, 185, 186, 190, 191, 215, 216, 225, 226, 231, 236, 278, 279},
      tetrahedra{72, 87, 92, 98, 123, 148, 168, 187, 217, 227, 232, 237, 285, 291},
      planes{2, 13, 25, 35, 42, 53, 55, 67, 75, 77, 78, 82, 83, 121, 162, 182, 183, 212, 213, 222, 223, 230, 292, 293};
  static const std::array<Shape, 8> of_mesh200{RawMesh::triangle,      RawMesh::triangle,    RawMesh::quadrilateral,
                                               RawMesh::quadrilateral, RawMesh::tetrahedron, RawMesh::tetrahedron,
                                               RawMesh::hexahedron,    RawMesh::hexahedron};
  if (type.number == 200 && type.options[1] >= 4 && type.options[1] <= 11)
    return of_mesh200[type.options[1] - 4];
  if (contains(bricks, type.number))
    return n_nodes == 4 || is_quadratic_simplex ? RawMesh::tetrahedron : RawMesh::hexahedron;
  if (contains(tetrahedra, type.number))
    return RawMesh::tetrahedron;
  if (contains(planes, type.number) || contains(shells, type.number))
    return n_nodes == 3 || is_quadratic_simplex || type.number == 2 || type.number == 35 ||
                   (type.number == 183 && type.options[1] == 1)
               ? RawMesh::triangle
               : RawMesh::quadrilateral;
  return {};
}

class CdbReader {
public:
  CdbReader(const std::string &text, const std::string &place) : lines(split_lines(text)), mesh(place) {}

  RawMesh read() {
    while (mesh.place.line < lines.size()) {
      const std::string_view line = next_line();
      const bool is_text = fold(line.substr(0, 4)) == "/com" || fold(line.substr(0, 4)) == "/tit";
      for (const std::string &command : split(is_text ? "" : line.substr(0, line.find('!')), '$')) {
        std::vector<std::string> words = split(command, ',');
        words.resize(std::max<std::size_t>(words.size(), 6));
        read_command(fold(words[0]), words);
      }
    }
    if (mesh.mesh.points.empty())
      throw InputError(mesh.files[0] + ": it has no NBLOCK. Write the model with CDWRITE, in blocked format.");
    // MESH200 has no stiffness, so it is the body only where nothing else is.
    const auto dimension_of = [&](const Element &element) {
      return RawMesh::dimension[shape_of(types[element.type], element.nodes.size(), false).value_or(RawMesh::point)];
    };
    unsigned of_solids = 0;
    for (const Element &element : elements)
      of_solids = types[element.type].number == 200 ? of_solids : std::max(of_solids, dimension_of(element));
    for (Element &element : elements)
      if (types[element.type].number == 200 && of_solids > 1 && dimension_of(element) >= of_solids)
        ++mesh.mesh.others[{"200", RawMesh::left_out}];
      else
        add(element);
    return mesh.finish();
  }

private:
  struct Element {
    long label, type, material, constants;
    Numbers nodes;
    LabelledMesh::Place place;
  };

  std::string_view next_line() {
    if (mesh.place.line == lines.size())
      throw mesh.error("the file is cut short in a block. Export it again.");
    return lines[mesh.place.line++];
  }

  /// A number, or a parameter that has been set to one.
  long value(const std::string &word) const {
    const auto parameter = parameters.find(fold(word));
    const double number = parameter != parameters.end() ? parameter->second : parse_number(word).value_or(0);
    return std::abs(number) < 1e15 ? static_cast<long>(number) : 0;
  }

  void read_command(const std::string &command, const std::vector<std::string> &words) {
    const auto is = [&](std::string_view name) {
      return command.size() >= 4 && name.substr(0, command.size()) == command;
    };
    if (command == "nblock")
      read_nodes();
    else if (command == "eblock")
      read_elements(fold(words[2]), value(words[1]), value(words[4]));
    else if (command == "cmblock")
      read_component(words[1], fold(words[2]), value(words[3]));
    else if (command == "etblock")
      read_types();
    else if (command == "et")
      read_type(words);
    else if (is("keyopt") && value(words[2]) >= 1 && value(words[2]) < n_options)
      types[value(words[1])].options[value(words[2])] = value(words[3]);
    else if (command == "type" || command == "mat")
      (command == "type" ? present_type : present_material) = value(words[1]);
    else if (command == "*set" && parse_number(words[2]))
      parameters[fold(words[1])] = *parse_number(words[2]);
    else if (command == "ce" || command == "cp")
      read_link(command == "ce", words);
    else if (command == "ceblock" || command == "cpblock" || command == "cerig" || command == "rbe3")
      mesh.add_link(words[0], {}, {}, RawMesh::Link::unread);
    else if (is("cpintf") || is("ceintf") || (is("nummrg") && (fold(words[1]) == "node" || fold(words[1]) == "all")))
      mesh.add_link(words[0], {}, {}, RawMesh::Link::glue);
    else if (command == "e" || command == "en")
      read_loose_element(command, words);
    else if (command == "r")
      first_constants[value(words[1])] = parse_number(words[2]).value_or(1);
    else if (command == "rlblock")
      read_constants(value(words[1]));
    else if (is("cyclic"))
      mesh.add_link(words[0], {}, {}, RawMesh::Link::constraint);
    else if (command == "esel" || command == "esln" || is("allsel"))
      has_all_selected = is("allsel") || fold(words[1]) == "all";
    else if (is("solve") && !has_all_selected)
      throw mesh.error("only some elements are selected for this SOLVE. Write those alone with CDWRITE.");
    else if ((command == "n" && mesh.node(value(words[1])) != RawMesh::no_node) || is("/input") || is("cdread") ||
             is("mpchg") || (is("emodif") && (fold(words[2]) == "mat" || fold(words[2]) == "type")) || is("ekill") ||
             is("edele") || is("egen") || is("engen") || is("esym") || is("ngen") || is("nsym") || is("nscale") ||
             is("nmodif") || is("upgeom") || is("upcoord") || (is("emodif") && parse_number(words[2])))
      throw mesh.error(words[0] +
                       " changes the mesh in a way that is not read. Write the finished model with CDWRITE.");
  }

  /// Of each set of real constants, the first. Six stand on its first line, and seven on each further one.
  void read_constants(long n_sets) {
    const std::vector<std::size_t> widths = read_format();
    read_format();
    for (long set = 0; set < n_sets; ++set) {
      std::vector<std::string_view> fields = read_fields(widths);
      if (fields.size() < 3)
        return;
      first_constants[mesh.integer(fields[0])] = mesh.number(fields[2]);
      for (long left = mesh.integer(fields[1]) - 6; left > 0; left -= 7)
        next_line();
    }
  }

  /// By its third option a plane element is in plane stress, axisymmetric, in plane strain, or has a thickness.
  void add_section(const Element &element, const ElementType &type) {
    constexpr long axisymmetric = 1, with_thickness = 3;
    const bool is_round = type.options[3] == axisymmetric;
    if (std::exchange(is_axisymmetric, is_round).value_or(is_round) != is_round)
      throw mesh.error(
          "axisymmetric and plane elements are mixed, but a model is one or the other. Model the part in 3D.");
    const auto set = first_constants.find(element.constants);
    const double thickness = type.options[3] == with_thickness && set != first_constants.end() ? set->second : 1;
    if (mesh.mesh.thicknesses.empty() || mesh.mesh.thicknesses.back() != thickness)
      mesh.mesh.thicknesses.push_back(thickness);
  }

  void read_type(const std::vector<std::string> &words) {
    ElementType &type = types[value(words[1])] = {
        value(words[2].substr(std::min(words[2].find_first_of("0123456789"), words[2].size())))};
    for (std::size_t w = 3; w < std::min<std::size_t>(words.size(), n_options); ++w)
      type.options[w - 2] = value(words[w]);
  }

  /// Masses and pilot nodes come by commands of their own. A solid must not.
  void read_loose_element(const std::string &command, const std::vector<std::string> &words) {
    const bool is_archived = command == "en" && !parse_number(words[1]);
    if (is_archived && (fold(words[2]) != "attr" || value(words[3]) < 0))
      return;
    const ElementType type = types[is_archived ? value(words[5]) : present_type];
    if (shape_of(type, 0, false) && !contains(shells, type.number))
      throw mesh.error("a solid element is given outside an EBLOCK, which is not read. Write the model with CDWRITE, "
                       "in blocked format.");
    ++mesh.mesh.others[{"given outside an EBLOCK", RawMesh::left_out}];
    Numbers nodes;
    for (std::size_t w = command == "e" ? 1 : 2; w < words.size() && !is_archived; ++w)
      nodes.push_back(value(words[w]));
    mesh.add_link("element of type " + std::to_string(type.number), nodes, {}, RawMesh::Link::element);
  }

  /// The widths of the fields in a Fortran format such as (3i9,6e21.13e3).
  std::vector<std::size_t> read_format() {
    const std::string line = fold(next_line());
    std::vector<std::size_t> widths;
    for (const std::string &item :
         split(line.size() > 2 && line[0] == '(' ? line.substr(1, line.find(')') - 1) : "", ',')) {
      const std::size_t letter = std::min(item.find_first_of("iefga"), item.size());
      const long count = letter == 0 ? 1 : mesh.integer(item.substr(0, letter));
      const long width = letter == item.size() ? 0 : mesh.integer(item.substr(letter + 1, item.find('.') - letter - 1));
      if (count < 1 || count > 100 || width < 1 || width > 100 || widths.size() > 100) {
        widths.clear();
        break;
      }
      widths.insert(widths.end(), count, width);
    }
    if (widths.empty())
      throw mesh.error("the block has no format such as (19i9). Write the model with CDWRITE.");
    return widths;
  }

  /// The fields of the next line; none if the block has ended.
  std::vector<std::string_view> read_fields(const std::vector<std::size_t> &widths) {
    std::vector<std::string_view> fields;
    if (mesh.place.line == lines.size())
      return fields;
    std::string_view line = lines[mesh.place.line];
    line = line.substr(0, line.find_last_not_of(" \t") + 1);
    const std::size_t first = line.find_first_not_of(" \t");
    if (first == std::string_view::npos || line.substr(first) == "-1" ||
        std::string_view("0123456789-").find(line[first]) == std::string_view::npos)
      return fields;
    ++mesh.place.line;
    for (std::size_t i = 0, start = 0; i < widths.size() && start < line.size(); start += widths[i++])
      fields.push_back(line.substr(start, widths[i]));
    return fields;
  }

  bool read_integers(const std::vector<std::size_t> &widths, Numbers &values) {
    const std::vector<std::string_view> fields = read_fields(widths);
    for (const std::string_view field : fields)
      values.push_back(mesh.integer(field));
    return !fields.empty();
  }

  void read_nodes() {
    const std::vector<std::size_t> widths = read_format();
    const std::string format = fold(lines[mesh.place.line - 1]);
    std::size_t n_integers = 0;
    for (const std::string &item : split(format.substr(1), ','))
      if (const std::size_t letter = item.find('i'); letter != std::string::npos)
        n_integers += letter == 0 ? 1 : std::clamp(value(item.substr(0, letter)), 0L, 100L);
    for (std::vector<std::string_view> fields; !(fields = read_fields(widths)).empty();) {
      fields.resize(n_integers + 3); // zeros at the end are left off
      mesh.add_node(mesh.integer(fields[0]), {mesh.number(fields[n_integers]), mesh.number(fields[n_integers + 1]),
                                              mesh.number(fields[n_integers + 2])});
    }
  }

  void read_elements(const std::string &key, long n_fields, long n_elements) {
    const std::vector<std::size_t> widths = read_format();
    // What comes before the nodes.
    const std::size_t head = key == "solid" ? 11 : key == "compact" ? 1 : 5;
    long n_read = 0;
    for (Numbers values; read_integers(widths, values); values.clear(), ++n_read) {
      if (values.size() <= head)
        throw mesh.error("the element has no nodes. Write the model with CDWRITE.");
      const long n_nodes = key == "solid" ? values[8] : key == "compact" ? n_fields - 1 : 0;
      while (static_cast<long>(values.size() - head) < n_nodes && values.size() % widths.size() == 0)
        if (!read_integers(widths, values))
          throw mesh.error("the file is cut short in an element. Export it again.");
      if (key == "solid" && (n_nodes < 1 || static_cast<long>(values.size() - head) < std::min(n_nodes, 8L)))
        throw mesh.error("the element has too few nodes. Export the mesh again.");
      values.resize(key == "solid" ? head + std::min(n_nodes, 20L) : values.size());
      const Numbers nodes(values.begin() + static_cast<long>(head), values.end());
      elements.push_back(key == "solid"     ? Element{values[10], values[1], values[0], values[2], nodes, mesh.place}
                         : key == "compact" ? Element{values[0], present_type, present_material, 0, nodes, mesh.place}
                                            : Element{values[0], values[1], values[3], values[2], nodes, mesh.place});
    }
    if (n_read < n_elements && mesh.place.line == lines.size())
      throw mesh.error(
          fmt::format("the file is cut short after {} of {} elements. Export it again.", n_read, n_elements));
  }

  /// A negative number ends a range.
  void read_component(const std::string &name, const std::string &kind, long count) {
    const std::vector<std::size_t> widths = read_format();
    Numbers values;
    while (static_cast<long>(values.size()) < count && read_integers(widths, values))
      continue;
    if (name.empty() || name[0] == '_') // Ansys's own
      return;
    LabelledMesh::Ranges &ranges = (kind == "node" ? mesh.node_sets : mesh.element_sets)[name];
    for (const long label : values)
      if (label < 0 && !ranges.empty())
        ranges.back()[1] = -label;
      else
        ranges.push_back({label, label});
  }

  void read_types() {
    const std::vector<std::size_t> widths = read_format();
    for (std::vector<std::string_view> fields; !(fields = read_fields(widths)).empty();) {
      fields.resize(n_options);
      ElementType &type = types[mesh.integer(fields[0])] = {mesh.integer(fields[1])};
      for (std::size_t f = 2; f < fields.size(); ++f)
        type.options[f - 1] = mesh.integer(fields[f]);
    }
  }

  /// Each node of an equation stands before the label of its direction, and those of a coupled set after it.
  void read_link(bool is_equation, const std::vector<std::string> &words) {
    const auto is_direction = [](const std::string &word) {
      return contains(std::vector<std::string>{"ux", "uy", "uz", "all"}, fold(word));
    };
    const auto first = std::find_if(words.begin() + 1, words.end(), is_direction);
    Numbers nodes;
    for (auto word = first; word != words.end(); ++word)
      if (is_equation == is_direction(*word))
        nodes.push_back(value(is_equation ? *(word - 1) : *word));
    const bool has_one_direction = first != words.end() && fold(*first) != "all" &&
                                   std::count_if(first, words.end(), [&](const std::string &word) {
                                     return fold(word) == fold(*first);
                                   }) == (is_equation ? 2 : 1);
    // In an equation, each direction is followed by its coefficient.
    const bool are_equal = !is_equation || (nodes.size() == 2 && words.end() - first > 4 &&
                                            parse_number(first[1]).value_or(0) == -parse_number(first[4]).value_or(1));
    if (nodes.size() > 1 && has_one_direction && are_equal)
      for (std::size_t n = 1; n < nodes.size(); ++n)
        mesh.add_equality(words[0], nodes[0], nodes[n], fold(*first)[1] - 'w');
    else if (nodes.size() > 1)
      mesh.add_link(words[0], {nodes.begin() + 1, nodes.end()}, {nodes[0]},
                    !is_equation && fold(*first) == "all" ? RawMesh::Link::weld : RawMesh::Link::constraint);
    else if (!nodes.empty())
      mesh.add_link(words[0], {}, {}, RawMesh::Link::unread);
  }

  /// Whether the node after a simplex's vertices is in the middle of its first edge, where no vertex can be.
  bool is_quadratic_simplex(const Numbers &labels) const {
    constexpr double most_bulge = 0.3;
    if (labels.size() != 6 && labels.size() != 10)
      return false;
    std::vector<Vec> x;
    for (const long label : {labels[0], labels[1], labels[labels.size() == 6 ? 3 : 4]}) {
      if (mesh.node(label) == RawMesh::no_node)
        return true; // it is dropped, or will be missed
      const auto [a, b, c] = mesh.mesh.points[mesh.node(label)];
      x.push_back(vec(a, b, c));
    }
    return (x[2] - (x[0] + x[1]) / 2).norm() < most_bulge * (x[1] - x[0]).norm();
  }

  /// Contact is bonded from the value 2 of its twelfth option on.
  void link(const Element &element, const ElementType &type) {
    const std::string name = "element of type " + std::to_string(type.number);
    if (contains(unread_solids, type.number))
      throw mesh.error("this " + name +
                       " is a part of the body, but is not read. Mesh it with plain solids; an Interface block gives a "
                       "cohesive zone.");
    const bool is_contact = type.number >= 171 && type.number <= 177;
    // A remote load is brought in by bonded contact with a pilot node, whose fourth option is set.
    const bool is_remote = type.options[2] == 2 && type.options[4] != 0;
    if (!is_contact || is_remote)
      mesh.add_link(name, element.nodes, {}, RawMesh::Link::element);
    else if (contact_types.insert(element.type).second)
      mesh.add_link("contact " + name, {}, {}, type.options[12] >= 2 ? RawMesh::Link::glue : RawMesh::Link::contact);
  }

  void add(Element &element) {
    mesh.place = element.place;
    const ElementType type = types[element.type];
    const std::optional<Shape> shape = shape_of(type, element.nodes.size(), is_quadratic_simplex(element.nodes));
    if (type.number == 0 && types.size() == 1)
      throw mesh.error(fmt::format("the element type {} is not defined. Write the model with CDWRITE, or add its ET.",
                                   element.type));
    if (!shape || contains(shells, type.number)) {
      ++mesh.mesh.others[{std::to_string(type.number), shape ? 2 : RawMesh::left_out}];
      link(element, type);
    }
    if (shape && RawMesh::dimension[*shape] == 2 && type.number != 200 && !contains(shells, type.number))
      add_section(element, type);
    if (shape)
      mesh.add_element(element.label, *shape, std::move(element.nodes), RawMesh::ring_edges(*shape),
                       std::to_string(element.material));
  }

  std::vector<std::string_view> lines;
  LabelledMesh mesh;
  std::map<long, ElementType> types;
  std::map<std::string, double> parameters;
  std::map<long, double> first_constants;
  std::optional<bool> is_axisymmetric;
  bool has_all_selected = true;
  std::set<long> contact_types;
  long present_type = 1, present_material = 1;
  std::deque<Element> elements;
};

} // namespace

RawMesh parse_cdb(const std::string &text, const std::string &place) { return CdbReader(text, place).read(); }

} // namespace fissura
