// A libFuzzer target; the variable FISSURA_PARSER chooses the parser. A file may be refused, but only by an InputError.
#include "base/errors.h"
#include "base/text.h"
#include "mesh/readers/cdb_reader.h"
#include "mesh/readers/frd_reader.h"
#include "mesh/readers/inp_reader.h"
#include "mesh/readers/nastran_reader.h"
#include "mesh/readers/stl_reader.h"
#include "mesh/readers/unv_reader.h"
#include "mesh/readers/vtu_reader.h"
#include "simulator/input/csv.h"
#include "simulator/input/displacement_table.h"
#include "simulator/input/load_history.h"
#include "simulator/input/rate_table.h"
#include "simulator/parameters/parameter_file.h"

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

void parse(std::string_view parser, const std::string &text) {
  if (parser == "csv" && text.size() % 4 == 3) {
    parse_rate_table(text, "fuzz", {});
  } else if (parser == "csv" && text.size() % 3 == 0) {
    parse_table(text, "fuzz", {{"x"}, {"y"}}, true);
  } else if (parser == "csv" && text.size() % 3 == 1) {
    parse_load_history(text, "fuzz", {});
  } else if (parser == "csv") {
    parse_displacements(text, "fuzz", {2, {}, {}, {}, true});
  } else if (parser == "bdf") {
    require_sound(parse_nastran(text, "fuzz"));
  } else if (parser == "cdb") {
    require_sound(parse_cdb(text, "fuzz"));
  } else if (parser == "unv") {
    require_sound(parse_unv(text, "fuzz"));
  } else if (parser == "inp") {
    require_sound(parse_inp(text, "fuzz"));
  } else {
    ParameterFile file({"Mesh", "Crack", "Growth law"});
    file.parse(text, "fuzz");
    const Constants constants = file.constants();
    for (const Setting &setting : file.blocks.back().settings)
      for (const std::string &item : split(setting.value, ','))
        Expression(item, constants, {}, suggest(setting.name, {"Type"}))();
    file.override_entry(text.substr(0, 40));
  }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const char *data, std::size_t size) {
  static const std::string parser = std::getenv("FISSURA_PARSER");
  const FieldRequest field{"NDTEMP", {}};
  const FieldRequest *request = size % 4 == 0 ? nullptr : &field;
  try {
    if (parser == "stl")
      parse_stl({data, size}, "fuzz");
    else if (parser == "frd")
      require_sound(parse_frd({data, size}, "fuzz", request));
    else if (parser == "vtu")
      require_sound(parse_vtu({data, size}, "fuzz", request));
    else
      parse(parser, decode_text({data, size}, "fuzz"));
  } catch (const InputError &) {
    return 0;
  }
  return 0;
}
