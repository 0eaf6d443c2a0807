// One libFuzzer target for each parser; PARSER chooses it. A file may be refused, but only by an InputError.
#include "base/errors.h"
#include "base/text.h"
#include "mesh/readers/inp_reader.h"
#include "mesh/readers/stl_reader.h"
#include "mesh/readers/unv_reader.h"
#include "simulator/input/csv.h"
#include "simulator/parameters/parameter_file.h"

#include <cstdlib>

namespace {

using namespace fissura;

void require_sound(const RawMesh &mesh) {
  for (const RawMesh::Element &element : mesh.elements)
    for (const unsigned vertex : element.vertices)
      if (vertex >= mesh.points.size())
        std::abort();
}

void parse(std::string_view parser, const std::string &text) {
  if (parser == "csv") {
    parse_table(text, "fuzz", {{"x"}, {"y"}}, true);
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
  try {
    if (std::string_view(PARSER) == "stl")
      parse_stl({data, size}, "fuzz");
    else
      parse(PARSER, decode_text({data, size}, "fuzz"));
  } catch (const InputError &) {
    return 0;
  }
  return 0;
}
