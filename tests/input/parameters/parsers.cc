#include "base/text.h"
#include "input/parameters/parameter_file.h"
#include "mesh/readers/readers.h"
#include "tests/helpers.h"
#include <fmt/format.h>

namespace {

bool coin() { return *rc::gen::arbitrary<bool>(); }

std::string replaced(std::string text, char from, char to) {
  std::replace(text.begin(), text.end(), from, to);
  return text;
}

/// The text as some editor might save it, read back.
std::string saved(const std::string &text) {
  const std::string line_end = *rc::gen::element<std::string>("\n", "\r\n", "\r");
  std::string plain;
  for (const char c : text)
    plain += c == '\n' ? line_end : std::string(1, c);
  const int encoding = *rc::gen::element(0, 1, 2, 3);
  std::string bytes = std::array<const char *, 4>{"", "\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}[encoding];
  for (const char c : plain)
    bytes += encoding < 2 ? std::string{c} : encoding == 2 ? std::string{c, '\0'} : std::string{'\0', c};
  return decode_text(bytes, "test");
}

std::string unv_triangle(const std::array<double, 2> &apex, long first) {
  std::string text = "    -1\n  2411\n";
  for (const auto &[label, x, y] :
       {std::tuple(first, 0., 0.), std::tuple(first + 7, 1., 0.), std::tuple(first + 3, apex[0], apex[1])})
    text += fmt::format("{:10}         1         1        11\n", label) +
            replaced(fmt::format("{:25.16E}{:25.16E}{:25.16E}\n", x, y, 0.), 'E', 'D');
  return text + fmt::format("    -1\n    -1\n  2412\n         5        91         1         1         7         "
                            "3\n{:10}{:10}{:10}\n    -1\n    -1\n  2467\n"
                            "         1         0         0         0         0         0         0         1\nmy "
                            "part\n         8         5         0         0\n    -1\n",
                            first, first + 7, first + 3);
}

std::string inp_triangle(const std::array<double, 2> &apex, long first) {
  return fmt::format("*Heading\n*NODE\n{0}, 0, 0\n{1}, 1., 0.\n{2}, {3}, {4}\n** note\n*element, TYPE=CPS3\n5, {0}, "
                     "{1},\n{2}\n*Elset, elset=\"my part\", generate\n5, 5",
                     first, first + 7, first + 3, apex[0], apex[1]);
}

} // namespace

TEST_CASE("A parameter file means the same in any encoding, letter case and spacing") {
  CHECK(rc::check([] {
    const double value = between(-1, 1) * std::pow(10, between(-20, 20));
    ParameterFile file({"Material"}, {});
    file.parse(saved(fmt::format("# note\n{}\tsteel\n set {} = {}\nEND",
                                 coin() ? "subsection Material" : "SUBSECTION material",
                                 coin() ? "Young modulus" : "young\t MODULUS",
                                 replaced(fmt::format("{:.17e}", value), 'e', coin() ? 'D' : 'E'))),
               "test");
    RC_ASSERT(file.errors.empty());
    RC_ASSERT(Expression(file.blocks.at(1).find("Young modulus")->value, {}, {}, "test")() == value);
  }));
  CHECK(decode_text("caf\xE9\xA0x", "test") == "caf\u00E9 x");
}

TEST_CASE("Files as Windows saves them keep their signs, also among rows of numbers") {
  for (const std::string rest :
       {"\n0\n1\n", "\n1e-3;2e-4\n2e-3;4e-4\n", "\n# The load on the bracket, and the time of the test\n"})
    for (const auto &[bytes, text] : std::map<std::string, std::string>{{"x (\xB5m)", "x (\u00B5m)"},
                                                                        {"T [\xB0"
                                                                         "C]",
                                                                         "T [\u00B0C]"},
                                                                        {"Pr\xFC"
                                                                         "fung \x96 7",
                                                                         "Pr\u00FCfung \u2013 7"}}) {
      CHECK(decode_text(bytes + rest, "test") == text + rest);
      CHECK(decode_text(text + rest, "test") == text + rest);
    }
}

TEST_CASE("Constants add up over lines, and a later value holds for all") {
  ParameterFile file({}, {});
  file.parse("set Constants = a = 1, b = 2 * a\nset Constants = c = 5, a = c + 1 #2nd try\n", "test");
  CHECK(file.constants() == Constants{{"a", 6}, {"b", 12}, {"c", 5}});
  CHECK(file.errors.empty());
}

TEST_CASE("UNV and Abaqus meshes are read as written") {
  CHECK(rc::check([] {
    const std::array apex{between(-1e3, 1e3), between(1, 2)};
    const long first = *rc::gen::inRange(1, 1000000);
    for (const RawMesh &mesh :
         {parse_unv(saved(unv_triangle(apex, first)), "test"), parse_inp(saved(inp_triangle(apex, first)), "test")}) {
      RC_ASSERT(mesh.points.at(mesh.elements.at(0).vertices.at(2)) == (std::array{apex[0], apex[1], 0.}));
      RC_ASSERT(mesh.element_sets.at("my part") == std::vector<unsigned>{0});
    }
  }));
}

TEST_CASE("A damaged mesh file is refused, or gives cells whose nodes exist") {
  CHECK(rc::check([] {
    const bool unv = coin();
    std::string text = unv ? unv_triangle({0, 1}, 101) : inp_triangle({0, 1}, 101);
    text.replace(*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, text.size())), *rc::gen::inRange(0, 9),
                 *rc::gen::element<std::string>("", "9", "-1", "\n", "*"));
    try {
      const RawMesh mesh = unv ? parse_unv(text, "test") : parse_inp(text, "test");
      for (const RawMesh::Element &element : mesh.elements)
        for (const unsigned vertex : element.vertices)
          RC_ASSERT(vertex < mesh.points.size());
    } catch (const InputError &error) {
      RC_ASSERT(std::string(error.what()).find("test") == 0U);
    }
  }));
}
