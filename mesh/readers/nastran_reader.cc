#include "mesh/readers/readers.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

#include <cmath>

namespace fissura {
namespace {

using Point = std::array<double, 3>;
using Shape = RawMesh::Shape;

Point minus(const Point &a, const Point &b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }

Point unit_cross(const Point &a, const Point &b) {
  const Point c{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  const double length = std::hypot(c[0], c[1], c[2]);
  return {c[0] / length, c[1] / length, c[2] / length};
}

struct ElementType {
  Shape shape;
  unsigned most_nodes;
  /// A shell or a beam, whose stiffness is not a solid's.
  bool is_structural = false;
};

const std::map<std::string, ElementType> &element_types() {
  static const std::map<std::string, ElementType> types = [] {
    std::map<std::string, ElementType> all{{"CTETRA", {RawMesh::tetrahedron, 10}},
                                           {"CPENTA", {RawMesh::prism, 15}},
                                           {"CHEXA", {RawMesh::hexahedron, 20}},
                                           {"CPYRAM", {RawMesh::pyramid, 13}},
                                           {"CPYRA", {RawMesh::pyramid, 13}},
                                           {"CTRIA3", {RawMesh::triangle, 3, true}},
                                           {"CTRIAR", {RawMesh::triangle, 3, true}},
                                           {"CTRIA6", {RawMesh::triangle, 6, true}},
                                           {"CQUAD4", {RawMesh::quadrilateral, 4, true}},
                                           {"CQUADR", {RawMesh::quadrilateral, 4, true}},
                                           {"CQUAD8", {RawMesh::quadrilateral, 8, true}},
                                           {"CQUAD", {RawMesh::quadrilateral, 8}},
                                           {"CQUADX", {RawMesh::quadrilateral, 8}},
                                           {"CQUADX4", {RawMesh::quadrilateral, 4}},
                                           {"CQUADX8", {RawMesh::quadrilateral, 8}},
                                           {"CTRIAX", {RawMesh::triangle, 6}},
                                           {"CTRIAX6", {RawMesh::triangle, 6}},
                                           {"CTRAX3", {RawMesh::triangle, 3}},
                                           {"CTRAX6", {RawMesh::triangle, 6}},
                                           {"CBAR", {RawMesh::line, 2, true}},
                                           {"CBEAM", {RawMesh::line, 2, true}},
                                           {"CROD", {RawMesh::line, 2, true}}};
    for (const unsigned n : {3U, 4U, 6U, 8U})
      for (const char *family : {"CPLSTN", "CPLSTS"})
        all[family + std::to_string(n)] = {n % 3 == 0 ? RawMesh::triangle : RawMesh::quadrilateral, n};
    return all;
  }();
  return types;
}

/// The cards that may join parts of the mesh, with the fields of their nodes if those are read.
struct Joint {
  RawMesh::Link::Effect effect;
  std::vector<std::size_t> fields;
};

const std::map<std::string, Joint> &joints() {
  using Link = RawMesh::Link;
  static const std::map<std::string, Joint> cards = [] {
    std::map<std::string, Joint> all;
    for (const auto &[names, joint] : std::vector<std::pair<std::string, Joint>>{
             {"CELAS1 CELAS2 CDAMP1 CDAMP2", {Link::element, {3, 5}}},
             {"CBUSH CBUSH1D CBUSH2D CGAP CGAPG CVISC CTUBE CBEND CBEAM3", {Link::element, {3, 4}}},
             {"CONROD", {Link::element, {2, 3}}},
             {"CSHEAR", {Link::element, {3, 4, 5, 6}}},
             {"RROD RBAR1 RJOINT", {Link::element, {2, 3}}},
             {"RTRPLT RTRPLT1", {Link::element, {2, 3, 4}}},
             {"BCTSET BCTABLE BCTABL1 BCONECT BCBODY BCBODY1 BCONP BSCONP CONTACT CWELD CFAST CSEAM", {Link::contact}},
             {"RBE1 RSPLINE RSSCON RBE2GS MPCY DMIG GENEL", {Link::unread}},
             {"BGSET TIE CINTC", {Link::glue}}})
      for (const std::string &name : split(names, ' '))
        all[name] = joint;
    return all;
  }();
  return cards;
}

/// Cohesive elements, gaskets and the solids of old versions.
bool is_unread_solid(const std::string &name) {
  const std::array starts{"CIF", "CGASK", "CHEX", "CPENT", "CIHEX", "CWEDGE"};
  return std::any_of(starts.begin(), starts.end(), [&](const char *start) { return name.rfind(start, 0) == 0; });
}

class NastranReader {
public:
  explicit NastranReader(const std::filesystem::path &path) : mesh(path.string()) {}

  void read(const NastranCard &given) {
    card = &given;
    const std::string &name = given[0];
    if (name == "GRID")
      read_grid();
    else if (name == "GRDSET")
      default_system = integer(2);
    else if (name.size() == 6 && (name.rfind("CORD1", 0) == 0 || name.rfind("CORD2", 0) == 0))
      read_system();
    else if (const auto type = element_types().find(name); type != element_types().end())
      read_element(type->second);
    else if (name == "SPC1" || name == "SPC")
      read_constraint();
    else if (name == "RBE2" || name == "RBE3" || name == "RBAR" || name == "MPC")
      read_link();
    else if (name == "EGRID" || name == "GRIDG")
      throw mesh.error(name + " generates nodes, which is not read. Export the mesh with every card written out.");
    else if (is_unread_solid(name))
      throw mesh.error(excerpt(name) + " is a part of the body, but is not read. Mesh it with plain solids; an "
                                       "Interface block gives a cohesive zone.");
    else if (name == "PSHELL" || name == "PPLANE")
      thicknesses[field(1)] = real(3);
    else if (name == "PCOMP")
      read_laminate();
    else if (name == "PSOLID" && fold(field(7)) == "pfluid")
      throw mesh.error(
          "this PSOLID is of a fluid, whose cells would be taken for a solid. Export the structure alone.");
    else if (name.size() > 2 && name[0] == 'C' && name.rfind("CORD", 0) != 0 && name != "CEND" && !field(3).empty())
      ++mesh.mesh.others[{name, RawMesh::left_out}];
    if (const auto joint = joints().find(name); joint != joints().end()) {
      std::vector<long> nodes;
      for (const std::size_t f : joint->second.fields)
        nodes.push_back(parse_number(field(f)) ? integer(f) : 0);
      mesh.add_link(name, nodes, {}, joint->second.effect);
    }
  }

  RawMesh finish() {
    for (const auto &[label, grid] : local_grids)
      mesh.mesh.points[mesh.node(label)] = position(label, 0);
    for (const auto &[property, thickness] : thicknesses)
      if (mesh.element_sets.count(property) != 0)
        mesh.mesh.thicknesses.push_back(thickness);
    return mesh.finish();
  }

  LabelledMesh mesh;

private:
  const std::string &field(std::size_t i) const {
    static const std::string blank;
    return i < card->size() ? (*card)[i] : blank;
  }

  long integer(std::size_t i) const { return mesh.integer(field(i)); }

  /// An exponent needs no letter: 1.5-3.
  double real(std::size_t i) const {
    std::string text = field(i);
    text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
    if (const std::size_t sign = text.find_first_of("+-", 1);
        sign != std::string::npos && std::isalpha(static_cast<unsigned char>(text[sign - 1])) == 0)
      text.insert(sign, "e");
    return mesh.number(text);
  }

  Point point(std::size_t i) const { return {real(i), real(i + 1), real(i + 2)}; }

  void read_grid() {
    mesh.add_node(integer(1), point(3));
    if (field(2).empty() || integer(2) != 0)
      local_grids[integer(1)] = {field(2).empty() ? std::nullopt : std::optional(integer(2)), point(3), mesh.place};
    const std::size_t longest = std::max({field(3).size(), field(4).size(), field(5).size()});
    has_long_fields = has_long_fields || longest > 8;
    mesh.mesh.round_off = has_long_fields ? 0 : 5e-6;
  }

  void read_system() {
    const std::string &name = field(0);
    if (name[4] == '2')
      systems[integer(1)] = {name[5], integer(2), {point(3), point(6), point(9)}, {}};
    for (std::size_t i = 1; name[4] == '1' && !field(i).empty(); i += 4)
      systems[integer(i)] = {name[5], 0, {}, {integer(i + 1), integer(i + 2), integer(i + 3)}};
  }

  void read_element(const ElementType &type) {
    std::vector<long> nodes;
    for (std::size_t i = 0; i < type.most_nodes; ++i) // CTRIAX6 goes round its vertices and mid-nodes in turn
      nodes.push_back(integer(3 + (field(0) != "CTRIAX6" ? i : i < 3 ? 2 * i : 2 * i - 5)));
    mesh.add_element(integer(1), type.shape, nodes, RawMesh::rising_edges(type.shape), field(field(2).empty() ? 1 : 2));
    if (!type.is_structural)
      return;
    // The thicknesses at the corners of a first-order shell.
    for (std::size_t i = 11; type.most_nodes <= 4 && type.shape != RawMesh::line && i < 11 + type.most_nodes; ++i)
      if (!field(i).empty())
        mesh.mesh.thicknesses.push_back(real(i));
    ++mesh.mesh.others[{field(0), RawMesh::dimension[type.shape]}];
    mesh.add_link(field(0), nodes, {}, RawMesh::Link::element);
  }

  /// A ply without a thickness has that of the one before.
  void read_laminate() {
    double ply = 0, sum = 0;
    for (std::size_t i = 9; i < card->size(); i += 4)
      if (!(field(i) + field(i + 1) + field(i + 2)).empty())
        sum += ply = field(i + 1).empty() ? ply : real(i + 1);
    thicknesses[field(1)] = fold(field(8)) == "sym" ? 2 * sum : sum;
  }

  void read_constraint() {
    LabelledMesh::Ranges &ranges = mesh.node_sets["SPC " + field(1)];
    const bool is_list = field(0) == "SPC1";
    for (std::size_t i = is_list ? 3 : 2; i < card->size(); i += is_list ? 1 : 3)
      if (fold(field(i)) == "thru" && !ranges.empty())
        ranges.back()[1] = integer(++i);
      else if (const auto label = parse_number(field(i)); label && std::abs(*label) < 1e15)
        ranges.push_back({static_cast<long>(*label), static_cast<long>(*label)});
  }

  /// The whole numbers in some fields.
  std::vector<long> labels(std::size_t first, std::size_t step = 1) const {
    std::vector<long> found;
    for (std::size_t i = first; i < card->size(); i += step)
      if (!field(i).empty() && field(i).find_first_not_of("0123456789") == std::string::npos)
        found.push_back(integer(i));
    return found;
  }

  void read_link() {
    const std::string &name = field(0);
    if (name == "MPC" && (card->size() <= 10 || field(10).empty()) && field(3) == field(6) && real(4) == -real(7))
      return mesh.add_equality(name, integer(2), integer(5), integer(3));
    std::vector<long> others;
    if (name == "RBE2")
      others = labels(4);
    else if (name == "RBAR")
      others = {integer(3)};
    for (std::size_t i = 5; name == "MPC" && i < card->size(); i += i % 8 == 2 ? 3 : 5)
      others.push_back(integer(i));
    // After each weight of an RBE3 come its components, and then its nodes.
    for (std::size_t i = 5; name == "RBE3" && i < card->size() && std::isalpha(field(i)[0] & 0x7F) == 0; ++i)
      if (field(i).find('.') != std::string::npos)
        ++i;
      else if (!field(i).empty())
        others.push_back(integer(i));
    mesh.add_link(name, others, {integer(name == "RBE3" ? 3 : 2)},
                  (name == "RBE2" && field(3).rfind("123", 0) == 0) ||
                          (name == "RBAR" && (field(4) + field(5)).rfind("123", 0) == 0)
                      ? RawMesh::Link::weld
                      : RawMesh::Link::constraint);
  }

  Point position(long label, unsigned depth) {
    const auto grid = local_grids.find(label);
    if (grid == local_grids.end() && mesh.node(label) == RawMesh::no_node)
      throw mesh.error(fmt::format("a coordinate system uses node {}, which is not defined. Define it.", label));
    if (grid == local_grids.end())
      return mesh.mesh.points[mesh.node(label)];
    mesh.place = grid->second.place;
    return to_basic(grid->second.system.value_or(default_system), grid->second.x, depth);
  }

  Point to_basic(long id, Point x, unsigned depth) {
    if (id == 0)
      return x;
    if (systems.count(id) == 0 || depth > 50)
      throw mesh.error(
          fmt::format("the coordinate system {} is not defined, or rests on itself. Define it by CORD1 or CORD2.", id));
    System &system = systems[id];
    if (!system.is_resolved) {
      std::array<Point, 3> at{};
      for (unsigned i = 0; i < 3; ++i)
        at[i] = system.nodes.empty() ? to_basic(system.parent, system.points[i], depth + 1)
                                     : position(system.nodes[i], depth + 1);
      const Point y = unit_cross(minus(at[1], at[0]), minus(at[2], at[0])), first = unit_cross(y, minus(at[1], at[0]));
      system.origin = at[0];
      system.points = {first, y, unit_cross(first, y)};
      system.is_resolved = true;
    }
    const double degree = M_PI / 180;
    if (system.kind == 'S') // to cylindrical
      x = {x[0] * std::sin(degree * x[1]), x[2], x[0] * std::cos(degree * x[1])};
    if (system.kind != 'R')
      x = {x[0] * std::cos(degree * x[1]), x[0] * std::sin(degree * x[1]), x[2]};
    Point result = system.origin;
    for (unsigned i = 0; i < 9; ++i)
      result[i % 3] += x[i / 3] * system.points[i / 3][i % 3];
    return result;
  }

  /// Three points fix it: its origin, one on its z axis and one in its x-z plane. Once resolved, they are its axes.
  struct System {
    char kind = 'R';
    long parent = 0;
    std::array<Point, 3> points{};
    std::vector<long> nodes;
    bool is_resolved = false;
    Point origin{};
  };
  struct Grid {
    std::optional<long> system;
    Point x;
    LabelledMesh::Place place;
  };
  const NastranCard *card = nullptr;
  std::map<long, System> systems;
  std::unordered_map<long, Grid> local_grids;
  /// By property.
  std::map<std::string, double> thicknesses;
  long default_system = 0;
  bool has_long_fields = false;
};

} // namespace

RawMesh parse_nastran(const std::string &text, const std::filesystem::path &path) {
  NastranReader reader(path);
  for_each_nastran_card(text, path, reader.mesh, [&](const NastranCard &card) { reader.read(card); });
  return reader.finish();
}

} // namespace fissura
