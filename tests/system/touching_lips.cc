#include "tests/system/peened_crack.h"

namespace {

const std::string free_lips = block("Interface lips", {"Type = free"});

/// The peened crack as a slit of the mesh, with fewer nodes on its lower lip; or its upper half.
std::string slit(const Folder &folder, bool is_half, bool is_solid) {
  std::string script = "Point(1) = {0, 0, 0, 0.1}; Point(2) = {2, 0, 0, 0.1}; Point(3) = {40, 0, 0, 8};"
                       "Point(4) = {40, 60, 0, 15}; Point(5) = {0, 60, 0, 15};\n"
                       "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1};\n"
                       "Curve Loop(1) = {1:5}; Plane Surface(1) = {1};\n";
  if (!is_half)
    script += "Point(6) = {0, -1e-5, 0, 0.16}; Point(7) = {0, -60, 0, 15}; Point(8) = {40, -60, 0, 15};\n"
              "Line(6) = {2, 6}; Line(7) = {6, 7}; Line(8) = {7, 8}; Line(9) = {8, 3};\n"
              "Curve Loop(2) = {6:9, -2}; Plane Surface(2) = {2};\n";
  folder.write("slit.geo", script + (is_solid ? "Extrude{0, 0, 1}{Surface{:}; Layers{1}; }\n" : ""));
  const auto boundary = [](const std::string &name, const std::string &where) {
    return block("Boundary " + name, {"Where = " + where});
  };
  std::string text = steel_in_mm + peening + rigid_modes + sif + block("Mesh", {"Type = file", "File = slit.geo"}) +
                     boundary("upper", "abs(y) < 1e-3 && x < 2 && ny < -0.9") + boundary("ends", "abs(y) > 59.9") +
                     block("Crack edge", {"Type = meshed", "Upper lip = upper"}) +
                     block("Load service", {"Type = pressure", "Boundary = ends", "Value = -150"});
  text += is_half ? boundary("ligament", "abs(y) < 1e-3 && x > 2 && ny < -0.9") +
                        block("Support symmetry", {"Type = normal", "Boundary = ligament"})
                  : boundary("lower", "abs(y) < 1e-3 && ny > 0.9") + block("Crack edge", {"Lower lip = lower"});
  return is_solid ? text + boundary("sides", "abs(nz) > 0.9") + block("Mesh", {"Front refinements = 0"}) +
                        block("Load peening", {"Value = 0, -700 * max(0, 1 - x), 0, 0, 0, 0"}) +
                        block("Support sides", {"Type = normal", "Boundary = sides"})
                  : "set Model = plane strain\n" + text;
}

} // namespace

// The references are from a distribution of dislocations along a crack in a half plane. This plate has 1.3 % more.
TEST_CASE("Lips touch unless they are free") {
  const unsigned ranks = GENERATE(1, 2);
  CHECK(run(peened_crack, {}, ranks).ok().value("sif", "K1") == Approx(221).epsilon(0.01));
  CHECK(run(peened_crack + free_lips, {}, ranks).ok().value("sif", "K1") == Approx(54.9).epsilon(0.03));
  const std::string life = block("Analysis", {"Type = fatigue", "Toughness = 2000"}) + paris_law(5.21e-13) +
                           block("Growth law", {"Threshold = 63"});
  CHECK(run(peened_crack + life, {}, ranks).ok().summary("cycles") == Approx(206179).epsilon(0.03));
}

TEST_CASE("A crack that stays open has the unknowns and the K of free lips") {
  const Run touching = run(plate).ok(), free = run(plate + free_lips).ok();
  CHECK(touching.value("sif", "K1") == free.value("sif", "K1"));
  CHECK(touching.summary("dofs") == free.summary("dofs"));
}

TEST_CASE("Meshed lips touch, whole or as a half model") {
  const bool is_half = GENERATE(false, true);
  const Folder folder;
  const fs::path file = folder.write("case.prm", slit(folder, is_half, false));
  CHECK(run_in(folder, file, {}, GENERATE(1, 2)).ok().value("sif", "K1") == Approx(1.013 * 221).epsilon(0.01));
}

TEST_CASE("The lips of a half model touch in 3D") {
  const Folder folder;
  const std::vector<double> k =
      run_in(folder, folder.write("case.prm", slit(folder, true, true)), {}, 2).ok().column("sif", "K1");
  CHECK(k.at(k.size() / 2) == Approx(1.013 * 221).epsilon(0.02));
}

TEST_CASE("Modes are those about the loaded state") {
  const unsigned ranks = GENERATE(1, 2);
  const std::string body = plate_mesh + steel + block("Material steel", {"Density = 7800"}) +
                           block("Mesh", {"Subdivisions = 5, 11"}) + block("Analysis", {"Type = modal", "Modes = 2"}) +
                           block("Support foot", {"Type = displacement", "Boundary = y min"});
  const auto frequencies = [&](const std::string &more, double pressure) {
    return run(body + more +
                   block("Load head", {"Type = pressure", "Boundary = y max", fmt::format("Value = {}", pressure)}),
               {}, ranks)
        .ok()
        .column("modes", "frequency");
  };
  const std::vector<double> whole = frequencies("", 1e6), open = frequencies(edge_crack + free_lips, 1e6);
  CHECK(open[0] < 0.9 * whole[0]);
  check_same(frequencies(edge_crack, -1e6), open, 1e-6);
  check_same(frequencies(edge_crack + block("Interface lips", {"Type = contact", "Friction coefficient = 0.5"}), 1e6),
             whole, 0.01);
  const double sliding = frequencies(edge_crack, 1e6)[0];
  CHECK((sliding > 0.95 * whole[0] && sliding < whole[0]));
}

TEST_CASE("A life without a solve has the contact of its run, or refuses") {
  const Folder folder;
  const std::string fatigue =
      peened_crack + paris_law(1e-12) + block("Analysis", {"Type = fatigue", "Maximum extension = 1"});
  const auto solved = [&](const Strings &settings) { return run(fatigue, settings).ok().summary("cycles"); };
  const double cycles = run_in(folder, folder.write("first.prm", fatigue)).ok().summary("cycles");
  fs::copy(folder.path / "out/load_cases.csv", folder.path);
  const fs::path again =
      folder.write("again.prm", "set Model = plane strain\n" + steel_in_mm + paris_law(1e-12) +
                                    block("Analysis", {"Type = life", "Load cases = load_cases.csv"}));
  CHECK(run_in(folder, again).ok().summary("cycles") == Approx(cycles).epsilon(0.005));
  CHECK(run_in(folder, again, {"Analysis/Load ratio=-1"}).ok().summary("cycles") ==
        Approx(solved({"Analysis/Load ratio=-1"})).epsilon(0.02));
  const Run other_level = run_in(folder, again, {"Analysis/Load factor=0.6"});
  CHECK(other_level.status == 2);
  CHECK_THAT(other_level.err, Contains("press the lips together"));
}

// Free lips would overlap only on the first hundredth of the last leg.
TEST_CASE("Lips that press on each other only at a sharp kink are within their error bar") {
  const Folder folder;
  folder.write("notched.geo",
               "Point(1) = {0, -1, 0}; Point(2) = {0, -20, 0}; Point(3) = {30, -20, 0};\n"
               "Point(4) = {30, 20, 0}; Point(5) = {0, 20, 0}; Point(6) = {0, 1, 0}; Point(7) = {4, 0, 0};\n"
               "For i In {1:7}\nLine(i) = {i, i % 7 + 1};\nEndFor\n"
               "Curve Loop(1) = {1:7}; Plane Surface(1) = {1}; Mesh.MeshSizeMax = 6;\n");
  const fs::path file = folder.write(
      "in.prm",
      "set Model = plane stress\n" + steel + rigid_modes + sif + block("Mesh", {"Type = file", "File = notched.geo"}) +
          block("Load lips", {"Type = lip pressure", "Value = 100"}) +
          block("Crack hook",
                {"Type = polyline", "Points = 4, 0; 6.5, 0; 7.4986, -0.0523; 7.5717, -0.2914; 6.7731, -0.8932"}));
  const auto k1 = [&](const std::string &setting) { return run_in(folder, file, {setting}).ok().value("sif", "K1"); };
  const Run own = run_in(folder, file).ok();
  CHECK(own.value("sif", "K1") == Approx(k1("Analysis/K tolerance=2e-5")).margin(own.value("sif", "K_error")));
  CHECK(own.value("sif", "K1") > 1.01 * k1("Interface lips/Type=free"));
}
