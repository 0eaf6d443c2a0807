// A libFuzzer target; the variable FISSURA_PARSER chooses the parser. A file may be refused, but only by an InputError.
#include "base/errors.h"
#include "base/text.h"
#include "input/parameters/parameter_file.h"
#include "input/tables/components.h"
#include "input/tables/displacement_table.h"
#include "input/tables/hardening_table.h"
#include "input/tables/load_history.h"
#include "input/tables/point_table.h"
#include "input/tables/rate_table.h"
#include "mesh/mesh_conversion.h"
#include "mesh/readers/readers.h"
#include "simulator/growth/load_case_table.h"

#include <cstdlib>

namespace {

using namespace fissura;

void require_sound(const RawMesh &mesh) {
  const auto require = [](const std::vector<unsigned> &items, std::size_t size) {
    for (const unsigned item : items)
      if (item >= size)
        std::abort();
  };
  for (const RawMesh::Element &element : mesh.elements)
    require(element.vertices, element.vertices.size() == RawMesh::n_vertices[element.shape] ? mesh.points.size() : 0);
  for (const auto &[ends, node] : mesh.mid_nodes)
    require({ends[0], ends[1], node}, mesh.points.size());
  for (const auto &entry : mesh.node_sets)
    require(entry.second, mesh.points.size());
  for (const auto &entry : mesh.element_sets)
    require(entry.second, mesh.elements.size());
  if (mesh.field.values.size() != mesh.field.components.size() * mesh.points.size())
    std::abort();
  for (const RawMesh::Link &link : mesh.links) {
    require(link.dependent, mesh.points.size());
    require(link.independent, mesh.points.size());
  }
}

/// A first line that starts with '!' holds the entry `Columns`; and every other length of text has units.
TableOptions options_of(const std::string &text) {
  TableOptions options;
  if (text.rfind('!', 0) == 0)
    options.columns = split(text.substr(1, text.find('\n') - 1), ',');
  if (text.size() % 2 == 1)
    options.units = UnitSystem::all().data();
  return options;
}

/// The readers that add least to that of all tables share one corpus.
void parse_other_table(const std::string &text) {
  const TableOptions options = options_of(text);
  if (text.size() % 7 < 1)
    parse_hardening(text, "fuzz", options);
  else if (text.size() % 7 < 2)
    parse_mission(text, "fuzz", {"x", "y"}, options);
  else if (text.size() % 7 < 4)
    parse_displacements(text, "fuzz", {2, options, {}, {}, text.size() % 7 == 2});
  else if (const PointTable table = parse_points(text, "fuzz", 2, {"S"}, options); !table.components.empty())
    stress_layout(table.components, table.cloud.values, 2, false);
}

void parse_parameters(const std::string &text) {
  ParameterFile file({"Mesh", "Crack", "Growth law"}, {"Mesh"});
  file.parse(text, "fuzz");
  const Constants constants = file.constants();
  for (const Setting &setting : file.blocks.back().settings)
    for (const std::string &item : split(setting.value, ','))
      Expression(item, constants, {}, suggest(setting.name, {"Type"}))();
  file.override_entry(text.substr(0, 40));
}

void link(RawMesh mesh) {
  require_sound(mesh);
  apply_links(mesh, 2 + mesh.points.size() % 2);
}

void parse(std::string_view parser, const std::string &text, const FieldRequest *request) {
  if (parser == "history")
    parse_load_history(text, "fuzz", options_of(text));
  else if (parser == "rates")
    parse_rate_table(text, "fuzz", options_of(text));
  else if (parser == "cases")
    parse_load_cases(text, "fuzz", {1, 0.3, false}, options_of(text).units);
  else if (parser == "csv")
    parse_other_table(text);
  else if (parser == "listing" && is_listing(text))
    require_sound(parse_listing(text, "fuzz", {request != nullptr ? "stresses" : "SIGM_NOEU"}, true));
  else if (parser == "bdf")
    link(parse_nastran(text, "fuzz"));
  else if (parser == "cdb")
    link(parse_cdb(text, "fuzz"));
  else if (parser == "unv")
    link(parse_unv(text, "fuzz", request));
  else if (parser == "inp")
    link(parse_inp(text, "fuzz"));
  else if (parser == "prm")
    parse_parameters(text);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const char *data, std::size_t size) {
  static const std::string parser = std::getenv("FISSURA_PARSER");
  const FieldRequest field{"NDTEMP", {}};
  const FieldRequest *request = size % 3 == 0 ? nullptr : &field;
  try {
    if (parser == "stl")
      parse_stl({data, size}, "fuzz");
    else if (parser == "frd")
      require_sound(parse_frd({data, size}, "fuzz", request));
    else if (parser == "vtu")
      require_sound(parse_vtu({data, size}, "fuzz", request));
    else
      parse(parser, decode_text({data, size}, "fuzz"), request);
  } catch (const InputError &) {
    return 0;
  }
  return 0;
}
