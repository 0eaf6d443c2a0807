#include "tests/system/verdict.h"

namespace {

/// Cooling by 250 causes the stress S in a layer that is held in its plane.
const std::string constants = "set Constants = c = 6, S = 200e3 * 5e-6 * 250 / 0.7\n";
constexpr double layer_stress = 200e3 * 5e-6 * 250 / 0.7;
const std::string material = block("Material steel", {"Type = linear elastic", "Young modulus = 200e3",
                                                      "Poisson ratio = 0.3", "Thermal expansion = 5e-6"});

std::string held(const std::string &boundaries) {
  return block("Support ends", {"Type = normal", "Boundary = " + boundaries}) + rigid_modes;
}

std::string load(const std::string &type, const std::string &value) {
  return block("Load layer", {"Type = " + type, "Value = " + value});
}

/// An edge crack whose tip is just past the depth c.
const std::string wall =
    constants + "set Model = plane strain\n" + material + sif + held("y min, y max") +
    block("Mesh", {"Type = box", "Lower corner = 0, -300", "Upper corner = 120, 300", "Subdivisions = 10, 25"}) +
    block("Crack flaw", {"Type = polyline", "Points = 0, 0; 6.5, 0"});

/// The same wall, 106 thick, with a cladding of its own region.
std::string clad_wall(const Folder &folder, const Strings &law) {
  folder.write("wall.geo", R"(SetFactory("OpenCASCADE");
Rectangle(1) = {0, -200, 0, 6, 400}; Rectangle(2) = {6, -200, 0, 100, 400};
BooleanFragments{ Surface{1, 2}; Delete; }{}
Physical Surface("clad") = {1}; Physical Surface("base") = {2}; Mesh.MeshSizeMax = 10;
Physical Curve("ends") = {Curve In BoundingBox{-1, 199, -1, 107, 201, 1}, Curve In BoundingBox{-1, -201, -1, 107, -199, 1}};
)");
  return "set Model = plane strain\n" + block("Mesh", {"Type = file", "File = wall.geo"}) + sif + rigid_modes +
         block("Material base", law) + block("Crack flaw", {"Type = polyline", "Points = 0, 0; 12, 0"}) +
         block("Load pull", {"Type = pressure", "Boundary = ends", "Value = -400"});
}

void check_alike(const Run &result, const Run &reference, double tolerance) {
  CHECK(result.ok().value("sif", "K1") == Approx(reference.value("sif", "K1")).epsilon(tolerance));
  CHECK(result.value("sif", "G") == Approx(reference.value("sif", "G")).epsilon(2 * tolerance));
  CHECK(result.value("sif", "T") == Approx(reference.value("sif", "T")).margin(5 * tolerance * layer_stress));
  CHECK_THAT(result.out, !Contains("doubtful"));
}

/// K at this angle on a penny of radius 1 whose lips carry a unit pressure where |x| < c, by its weight function.
double penny_with_band(double angle, double c) {
  constexpr int n = 600;
  double sum = 0;
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j) { // along chords from the point, to sin² u of their length
      const double turn = M_PI * ((i + 0.5) / n - 0.5), u = M_PI / 2 * (j + 0.5) / n, chord = 2 * std::cos(turn);
      if (std::abs(std::cos(angle) - chord * std::pow(std::sin(u), 2) * std::cos(angle + turn)) < c)
        sum += 2 * chord * std::pow(std::cos(u), 2);
    }
  return sum * M_PI * M_PI / (2 * n * n) / std::pow(M_PI, 1.5);
}

} // namespace

TEST_CASE("A step of temperature or residual stress behind the tip acts as its stress on the lips") {
  const unsigned ranks = GENERATE(1, 2);
  const Run lips = run(wall + load("uncracked stress", "0, if(x < c, S, 0), 0, 0")).ok();
  CHECK(lips.value("sif", "K1") == Approx(1419).epsilon(2e-3));
  const Run cooled = run(wall + load("temperature", "if(x < c, -250, 0)"), {}, ranks);
  check_alike(cooled, lips, 2e-3);
  CHECK(verdict(cooled, "G against Irwin") == "true");
  check_alike(run(wall + load("residual stress", "0, if(x < c, S, 0), 0, 0"), {}, ranks), lips, 2e-3);
}

TEST_CASE("A jump may be a steep formula or lie in a table") {
  const Run lips = run(wall + load("uncracked stress", "0, if(x < c, S, 0), 0, 0")).ok();
  check_alike(run(wall + load("temperature", "125 * (tanh(200 * (x - c)) - 1)")), lips, 2e-3);
  const Folder folder;
  folder.write("layer.csv", "x,T\n0,-250\n5.9999,-250\n6.0001,0\n120,0\n");
  const std::string table = block("Field heat", {"Type = file", "File = layer.csv", "Quantity = T"}) +
                            block("Load layer", {"Type = temperature", "Field = heat"});
  check_alike(run_in(folder, folder.write("case.prm", wall + table), {"Mesh/Cells=simplex"}, 2), lips, 5e-3);
}

TEST_CASE("A step of temperature ahead of the tip gives the K of a ring that stops short of it") {
  const unsigned ranks = GENERATE(1, 2);
  const std::string model = plate + block("Material steel", {"Thermal expansion = 1e-5"}) +
                            block("Load pull", {"Value = -100e6"}) + load("temperature", "if(x > 5.3, 10, 0)");
  for (const Strings &settings : {Strings{}, Strings{"Analysis/K tolerance=1e-3"},
                                  Strings{"Mesh/Front refinements=5", "Postprocess sif/Outer radius=0.25"}})
    CHECK(run(model, settings, ranks).ok().value("sif", "K1") == Approx(1.14368e9).epsilon(5e-4));
}

TEST_CASE("A modulus, a body force or an unbalanced stress may jump inside the ring") {
  const std::string loads =
      GENERATE(block("Material steel", {"Young modulus = 205e9 * (1 + T)", "Thermal expansion = 2e-6"}) +
                   load("temperature", "if(x + 0.3 * y > 10.1, 2, 0)"),
               load("body force", "0, if(x < 4.3 && abs(y - 15) < 1, 3e6 * sign(y - 15), 0)"),
               load("residual stress", "if((x - 5.5)^2 + (y - 15.8)^2 < 0.2, 2e7, 0), 0, 0, 0"));
  const std::string model = GENERATE("Model=plane stress", "Model=axisymmetric");
  CAPTURE(loads, model);
  const Run wide = run(plate + loads, {model, "Mesh/Front refinements=3", "Mesh/Global refinements=1",
                                       "Postprocess sif/Inner radius=0.1", "Postprocess sif/Outer radius=0.25"})
                       .ok();
  const Run around = run(plate + loads, {model, "Postprocess sif/Outer radius=2"}).ok();
  const double k = wide.value("sif", "K1");
  for (const char *mode : {"K1", "K2"})
    CHECK(around.value("sif", mode) == Approx(wide.value("sif", mode)).margin(0.01 * k));
  CHECK(around.value("sif", "G") == Approx(wide.value("sif", "G")).epsilon(0.02));
  CHECK(around.value("sif", "T") == Approx(wide.value("sif", "T")).margin(0.01 * k));
}

TEST_CASE("A 3D front may cross a step of temperature") {
  const Run result =
      run(constants + material + sif + held("x min, y min, z min, y max, z max") +
              block("Mesh",
                    {"Type = box", "Lower corner = 0, 0, -7", "Upper corner = 7, 7, 7", "Subdivisions = 3, 3, 5"}) +
              block("Crack flaw",
                    {"Type = ellipse", "Center = 0, 0, 0", "First axis = 1, 0, 0", "Second axis = 0, 1, 0"}) +
              load("temperature", "if(x < 0.4, -250, 0)"),
          {"Postprocess sif/Front points=7"}, 2)
          .ok();
  const std::vector<double> k = result.column("sif", "K1"), x = result.column("sif", "x");
  const double largest = layer_stress * penny_with_band(M_PI / 2, 0.4);
  for (std::size_t i = 0; i < k.size(); ++i)
    CHECK(k[i] == Approx(layer_stress * penny_with_band(std::acos(std::min(x[i], 1.)), 0.4)).margin(0.015 * largest));
  CHECK(verdict(result, "K on a second ring") == "true");
}

TEST_CASE("Two blocks of one plastic material give the J of one, and nearly so if they nearly are one") {
  const unsigned ranks = GENERATE(1, 2);
  const Folder folder;
  const Strings law{"Type = von mises", "Young modulus = 200e3", "Poisson ratio = 0.3", "Yield stress = 400",
                    "Kinematic modulus = 2000"};
  const std::string one = clad_wall(folder, law) +
                          block("Mesh", {"File = " + source("tests/system/cases/clad_wall/wall.msh")}) +
                          block("Analysis", {"Steps = 5"});
  const std::vector<double> j = run_in(folder, folder.write("one.prm", one)).ok().column("sif", "G");
  // The last step is near the limit load. Its J is that at a `K tolerance` of 0.002, within 0.14.
  check_same({j.begin() + 2, j.end()}, {15.4, 30.8, 90.1}, 0.01);
  const fs::path two =
      folder.write("two.prm", one + block("Material clad", law) + block("Material clad", {"Region = clad"}));
  check_same(run_in(folder, two, {"Material clad/Young modulus=2e5"}, ranks).ok().column("sif", "G"), j, 1e-4);
  check_same(run_in(folder, two, {"Material clad/Yield stress=400.1"}, ranks).ok().column("sif", "G"), j, 0.015);
}

TEST_CASE("A tip close to another material has the K of the same jump in one material's modulus") {
  const Folder folder;
  const Strings law{"Type = linear elastic", "Young modulus = 200e3 * (1 - T)", "Poisson ratio = 0.3",
                    "Thermal expansion = 0"};
  const std::string one = clad_wall(folder, law), close = "Crack flaw/Points=0, 0; 6.3, 0";
  const Run graded =
      run_in(folder, folder.write("one.prm", one + load("temperature", "if(x < 6, 0.6, 0)")), {close}).ok();
  const fs::path two = folder.write("two.prm", one + block("Material clad", law) +
                                                   block("Material clad", {"Region = clad", "Young modulus = 80e3"}));
  check_alike(run_in(folder, two, {close}, 2), graded, 3e-3);
  CHECK_THAT(run_in(folder, two, {"Crack flaw/Points=0, 0; 6, 0"}).err, Contains("touches two materials"));
}

TEST_CASE("J keeps clear of a step in yielding material, and is not given if it cannot") {
  const std::string yielding = wall + block("Material steel", {"Type = von mises", "Yield stress = 900"});
  const Run cooled = run(yielding + load("temperature", "if(x < 5, -250, 0)"), {}, 2).ok();
  const Run stressed = run(yielding + load("residual stress", "0, if(x < 5, S, 0), if(x < 5, S, 0), 0")).ok();
  CHECK(cooled.value("sif", "G") == Approx(stressed.value("sif", "G")).epsilon(0.005));
  const Run elastic = run(wall + load("lip pressure", "if(x < 5, S, 0)")).ok();
  CHECK(cooled.value("sif", "G") == Approx(elastic.value("sif", "G")).epsilon(0.05)); // small-scale yielding
  const Run at_tip = run(yielding + load("temperature", "if(x < 6.5, -250, 0)")).ok();
  CHECK(std::isnan(at_tip.value("sif", "G")));
  CHECK_THAT(at_tip.out, Contains("J is not given"));
}

TEST_CASE("With an uncracked stress, T is the loaded part's") {
  const unsigned ranks = GENERATE(1, 2);
  const std::string sheet =
      "set Model = plane stress\n" + material + sif + rigid_modes +
      block("Mesh", {"Type = box", "Lower corner = -50, -50", "Upper corner = 50, 50", "Subdivisions = 7, 7"}) +
      block("Crack flaw", {"Type = polyline", "Points = -1, 0; 1, 0"}) + load("uncracked stress", "150, 80, 0, 0");
  check_all(run(sheet, {}, ranks).ok().column("sif", "T"), 70, 0.35);
  check_all(run(sheet, {"Crack flaw/Points=0, -1; 0, 1"}, ranks).ok().column("sif", "T"), -70, 0.35);
}

TEST_CASE("The inertia that takes unbalanced loads counts in the ring as the body force that it is") {
  const std::string pulled = plate + block("Load pull", {"Boundary = y max"});
  const Run relieved = run(pulled, {}, GENERATE(1, 2)).ok();
  const Run balanced = run(pulled + block("Load weight", {"Type = body force", "Value = 0, -1e6 / 30"})).ok();
  CHECK_THAT(balanced.out, !Contains("do not balance"));
  for (const char *column : {"K1", "G"})
    CHECK(relieved.value("sif", column) == Approx(balanced.value("sif", column)).epsilon(1e-5));
  CHECK(relieved.value("sif", "K2") == Approx(0).margin(1e-5 * balanced.value("sif", "K1")));
}
