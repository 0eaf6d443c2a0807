#include "tests/system/run.h"

namespace {

const double pi = std::acos(-1.);
const std::string drilled_block = "Box(1) = {0, 0, 0, 100, 40, 10}; Cylinder(2) = {20, 20, 0, 0, 0, 10, 5};\n"
                                  "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\n";

/// Of the part that Gmsh builds from these commands.
Run validate(const std::string &commands, const std::string &blocks) {
  const Folder folder;
  folder.write("part.geo", "SetFactory(\"OpenCASCADE\");\n" + commands);
  shell(folder, "gmsh part.geo -0 -v 1 -o part.brep").ok();
  const std::string mesh = block("Mesh", {"Type = file", "File = part.brep"});
  return run_in(folder, folder.write("part.prm", mesh + steel + rigid_modes + blocks), {"--validate"});
}

double number_after(const Run &result, const std::string &words) {
  REQUIRE_THAT(result.out, Contains(words));
  return std::stod(result.out.substr(result.out.find(words) + words.size()));
}

} // namespace

TEST_CASE("A Boundary has its true area, wherever its rim runs through the cells") {
  const std::vector<std::tuple<std::string, std::string, double>> picks{
      {"half", "Where = nz > 0.9 && x < 37.3", 37.3 * 40 - 25 * pi},
      {"disc", "Where = nz < -0.9 && (x - 50)^2 + (y - 20)^2 < 49", 49 * pi},
      {"patch", "Where = ny < -0.9 && abs(x - 50) < 2 && abs(z - 5) < 1.5", 12},
      {"margin", "Where = x < 0.7", 400},
      {"strip", "Where = z > 9.6 && x > 61", 39 * 40},
      {"grip", "Where = x > 90", 1400},
      {"bore", "Point = 25, 20, 5", 100 * pi}};
  std::string blocks;
  for (const auto &[name, entry, area] : picks)
    blocks += block("Boundary " + name, {entry});
  const Run result = validate(drilled_block, blocks).ok();
  for (const auto &[name, entry, area] : picks) {
    CAPTURE(name);
    CHECK(number_after(result, "Boundary '" + name + "': area ") == Approx(area).epsilon(3e-3));
  }
}

TEST_CASE("A thin pipe from CAD has its true volume") {
  const Run result = validate("Cylinder(1) = {0, 0, -1500, 0, 0, 3000, 205};\n"
                              "Cylinder(2) = {0, 0, -1500, 0, 0, 3000, 195};\n"
                              "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\n",
                              "")
                         .ok();
  CHECK(number_after(result, "; volume ") == Approx(2 * pi * 200 * 10 * 3000).epsilon(2e-3));
}

TEST_CASE("A shell with a face missing is refused, with a face at the gap") {
  const Run result = validate("Box(1) = {0, 0, 0, 10, 10, 10}; Delete{Volume{1};} Delete{Surface{6};}\n", "");
  CHECK(result.status == 2);
  CHECK_THAT(result.err, Contains("no closed solid: face 1 has an open edge around (10, 5, 10)"));
}

TEST_CASE("A disc on hexahedra has its true area") {
  const Run result =
      run(block("Mesh",
                {"Type = box", "Lower corner = 0, 0, 0", "Upper corner = 100, 40, 10", "Subdivisions = 10, 4, 1"}) +
              steel + rigid_modes + block("Boundary disc", {"Where = nz > 0.9 && (x - 47)^2 + (y - 20)^2 < 49"}),
          {"--validate"})
          .ok();
  CHECK(number_after(result, "Boundary 'disc': area ") == Approx(49 * pi).epsilon(3e-3));
  CHECK(number_after(result, "Boundary 'z max': area ") == Approx(4000));
}

TEST_CASE("The faces of a STEP file go by their names, and are drawn with their numbers") {
  const Folder folder;
  folder.write("part.geo", "SetFactory(\"OpenCASCADE\");\n" + drilled_block);
  shell(folder, "gmsh part.geo -0 -v 1 -o part.step").ok();
  std::string step = read_file(folder.path / "part.step");
  const std::string unnamed = "ADVANCED_FACE(''";
  folder.write("part.step", step.replace(step.rfind(unnamed), unnamed.size(), "ADVANCED_FACE('Pin hole'"));
  const std::string model = block("Mesh", {"Type = file", "File = part.step"}) + steel +
                            block("Support pin", {"Type = displacement", "Boundary = pin hole"});
  const Run result = run_in(folder, folder.write("part.prm", model), {"--validate"}).ok();
  CHECK(number_after(result, "Boundary 'Pin hole': area ") == Approx(100 * pi).epsilon(3e-3));
  CHECK_THAT(result.files.at("model.html"), Contains("The numbers of the faces") && Contains("],[7,["));
}

TEST_CASE("A tiny crack at a hole in a CAD plate has the K of an edge crack, wherever the hole's nodes lie") {
  const double angle = GENERATE(0.075, 0.45), depth = 1e-3;
  const Folder folder;
  folder.write("part.geo",
               fmt::format("SetFactory(\"OpenCASCADE\");\nRectangle(1) = {{-60, -60, 0, 120, 120}};\n"
                           "Disk(2) = {{0, 0, 0, 1}}; Rotate{{{{0, 0, 1}}, {{0, 0, 0}}, {}}}{{Surface{{2}};}}\n"
                           "BooleanDifference{{Surface{{1}}; Delete;}}{{Surface{{2}}; Delete;}}\n",
                           angle));
  shell(folder, "gmsh part.geo -0 -v 1 -o part.brep").ok();
  const std::string model = "set Model = plane strain\n" + block("Mesh", {"Type = file", "File = part.brep"}) + steel +
                            rigid_modes + sif + block("Boundary ends", {"Where = abs(y) > 59.9"}) +
                            block("Load pull", {"Type = pressure", "Boundary = ends", "Value = -1"}) +
                            block("Crack c", {"Type = polyline", fmt::format("Points = 0.9, 0; {}, 0", 1 + depth)});
  const Run result = run_in(folder, folder.write("part.prm", model)).ok();
  // Kirsch's stress falls as 3 - 7 x, and an edge crack has the factors 1.1215 and 0.683 for those two terms.
  const double exact = (3 * 1.1215 - 7 * 0.683 * depth) * std::sqrt(pi * depth);
  CHECK(result.value("sif", "K1") == Approx(exact).epsilon(5e-3));
}

TEST_CASE("A flaw that is smaller than the faces of a bar bulge has its room") {
  const Run result = validate("Cylinder(1) = {0, 0, 0, 0, 0, 100, 20};\n",
                              block("Crack c", {"Type = ellipse", "Center = 20 * cos(1), 20 * sin(1), 50",
                                                "First axis = 0.02 * cos(1), 0.02 * sin(1), 0",
                                                "Second axis = -0.02 * sin(1), 0.02 * cos(1), 0"}))
                         .ok();
  CHECK_THAT(result.out, !Contains("ligament"));
  CHECK(number_after(result, "The first solve has about ") < 1.5e5);
}
