#include "mesh/readers/readers.h"
#include "base/text.h"
#include "mesh/body.h"
#include "mesh/mesh_conversion.h"
#include "mesh/mesh_file.h"
#include "tests/helpers.h"

using Catch::Contains;

namespace {

CoarseMesh from_deck(const std::string &text) {
  RawMesh raw = parse_inp(text, "deck");
  apply_links(raw, 2);
  return convert(raw, 2);
}

/// Two unit squares side by side, with nodes of their own.
const std::string two_squares = "*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,1,0\n6,2,0\n7,2,1\n8,1,1\n"
                                "*ELEMENT,TYPE=CPS4\n1,1,2,3,4\n2,5,6,7,8\n"
                                "*SURFACE,NAME=a\n1,S2\n*SURFACE,NAME=b\n2,S4\n*NSET,NSET=p\n2,3\n*NSET,NSET=q\n5,8\n";
const std::string quadratic_square = "*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,.5,0\n6,1,.5\n7,.5,1\n8,0,.5\n"
                                     "*ELEMENT,TYPE=CPS8,ELSET=e\n1,1,2,3,4,5,6,7,8\n";

} // namespace

TEST_CASE("The fuzzers' seeds are one tetrahedron, with its sets") {
  const auto [ending, region, base] = GENERATE(table<std::string, std::string, std::string>(
      {{"bdf", "5", "SPC 3"}, {"cdb", "5", "BASE"}, {"frd", "STEEL", ""}, {"vtu", "part 5", ""}}));
  CAPTURE(ending);
  const Body body(read_mesh_file(std::filesystem::path(__FILE__).parent_path() / ("../fuzz/seed." + ending), {}));
  CHECK(body.n_cells() == 1);
  CHECK((body.bounds.upper - vec(2, 1, 3)).norm() + body.bounds.lower.norm() < 1e-12);
  CHECK(body.region_names() == std::vector{region});
  CHECK(body.boundary_names() == (base.empty() ? std::vector<std::string>() : std::vector{base}));
}

TEST_CASE("Ties and equations that join matching nodes are honoured, and others that join pieces refused") {
  CHECK(from_deck(two_squares).vertices.size() == 8);
  for (const std::string joint :
       {"*TIE,NAME=t\na,b\n", "*EQUATION\n2\np,1,1,q,1,-1\n2\np,2,1,q,2,-1\n", "*MPC\nTIE,2,5\nPIN,3,8\n"})
    CHECK(from_deck(two_squares + joint).vertices.size() == 6);
  for (const std::string joint : {"*EQUATION\n2\n2,1,1,5,1,-1\n", "*SURFACE,NAME=c\n2,S1\n*TIE,NAME=t\nc,a\n"})
    CHECK_THROWS_WITH(from_deck(two_squares + joint), Contains("joins parts of the mesh"));
}

TEST_CASE("A node set keeps each of its nodes, and gains none") {
  const CoarseMesh mesh =
      from_deck(quadratic_square + "*NSET,NSET=side\n1,5,2,3\n*NSET,NSET=mids\n6,8\n*NSET,NSET=all,ELSET=e\n");
  CHECK(mesh.boundaries.at("side").size() == 1);
  CHECK(mesh.node_groups.at("side") == std::vector<std::vector<unsigned>>{{2}});
  CHECK(mesh.mid_node_groups.at("mids").size() == 2);
  CHECK(mesh.boundaries.at("all").size() == 4);
}

TEST_CASE("Options may be cut short but not misspelt, and cards come in any order") {
  CHECK(from_deck("*N SET,NS=s,GEN\n1,8\n" + quadratic_square).boundaries.at("s").size() == 4);
  CHECK_THROWS_WITH(from_deck(quadratic_square + "*NSET,NSET=s,GENRATE\n1,8\n"),
                    Contains("deck:12") && Contains("'generate'"));
  const CoarseMesh turned =
      from_deck("*SYSTEM\n5,0,0,5,1,0\n*NODE,SYSTEM=C\n1,0,0\n2,2,0\n3,1,90\n*ELEMENT,TYPE=CPS3\n1,1,2,3\n");
  CHECK((turned.vertices[1] - vec(5, 2)).norm() + (turned.vertices[2] - vec(4, 0)).norm() < 1e-12);
}

TEST_CASE("A card that changes the body is refused by name") {
  const std::string squares = "*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,2,0\n6,3,0\n7,3,1\n8,2,1\n9,1.4,0\n10,1.6,0\n"
                              "*ELEMENT,TYPE=CPS4,ELSET=a\n1,1,2,3,4\n*ELEMENT,TYPE=CPS4,ELSET=b\n2,5,6,7,8\n*NSET,"
                              "NSET=p\n2,3\n*NSET,NSET=q\n5,8\n";
  const auto [cards, name] = GENERATE(table<std::string, std::string>({
      {"*ELEMENT,TYPE=SPRINGA\n3,2,5\n", "SPRINGA"},
      {"*ELEMENT,TYPE=B21\n3,2,9\n4,9,5\n", "B21"},
      {"*ELEMENT,TYPE=COH2D4\n3,2,5,8,3\n", "COH2D4"},
      {"*RIGID BODY,REF NODE=9,NSET=p\n*RIGID BODY,REF NODE=10,NSET=q\n*ELEMENT,TYPE=CONN2D2\n3,9,10\n", "*RIGID BODY"},
      {"*RIGID BODY,REF NODE=9,ELSET=b\n", "*RIGID BODY"},
      {"*CONTACT PAIR,INTERACTION=i\np,q\n", "*CONTACT PAIR"},
      {"*SOLID SECTION,ELSET=a\n2.\n*SOLID SECTION,ELSET=b\n5.\n", "thicknesses"},
      {"*STEP\n*STATIC\n*MODEL CHANGE,REMOVE\nb\n", "*MODEL CHANGE"},
  }));
  const auto read = [&](const std::string &more) {
    RawMesh raw = parse_inp(squares + more, "test");
    apply_links(raw, 2);
    return convert(raw, 2).n_cells();
  };
  CHECK_THROWS_WITH(read(cards), Catch::Contains(name));
  CHECK(read("*RIGID BODY,REF NODE=9,NSET=p\n*ELEMENT,TYPE=MASS\n3,9\n") == 2);
}

TEST_CASE("Equations in every direction weld a Nastran mesh") {
  std::string deck = "BEGIN BULK\nGRID,1,,0.,0.\nGRID,2,,1.,0.\nGRID,3,,1.,1.\nGRID,4,,0.,1.\nGRID,5,,1.,0.\n"
                     "GRID,6,,2.,0.\nGRID,7,,2.,1.\nGRID,8,,1.,1.\nCQUAD4,1,1,1,2,3,4\nCQUAD4,2,1,5,6,7,8\n"
                     "MPC,1,2,1,1.,5,1,-1.\nMPC,1,3,1,1.,8,1,-1.\n";
  const auto n_vertices = [](const std::string &text) {
    RawMesh raw = parse_nastran(text + "ENDDATA\n", "test");
    apply_links(raw, 2);
    return convert(raw, 2).vertices.size();
  };
  CHECK_THROWS_WITH(n_vertices(deck), Contains("MPC"));
  CHECK(n_vertices(deck + "MPC,1,2,2,1.,5,2,-1.\nMPC,1,3,2,1.,8,2,-1.\n") == 6);
  CHECK_THROWS_WITH(n_vertices(deck + "PSOLID,2,1,,,,,PFLUID\n"), Contains("fluid"));
}

TEST_CASE("An Ansys command that changes the mesh is refused") {
  const std::string seed = read_text(std::filesystem::path(__FILE__).parent_path() / "../fuzz/seed.cdb", 4096);
  for (const std::string command : {"/INPUT,more,cdb", "N,2,5,0,0", "TYPE,1 $ EDELE,7", "EMODIF,7,MAT,2"})
    CHECK_THROWS_WITH(parse_cdb(seed + command + "\n", "test"), Contains("changes the mesh"));
  CHECK_THROWS_WITH(parse_cdb(seed + "ESEL,S,ELEM,,8\nSOLVE\n", "test"), Contains("selected"));
}
