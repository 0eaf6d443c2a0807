#include "tests/system/peened_crack.h"

namespace {

const std::string at_once =
    block("Analysis", {"Type = fatigue", "Advances = 0"}) + paris_law(1e-12) + steel_in_mm + rigid_modes;

std::string block_with_ellipse(const std::string &lower, const std::string &axes) {
  return at_once + "set Constants = " + axes + "\n" +
         block("Mesh", {"Type = box", "Lower corner = " + lower + ", -6", "Upper corner = 6, 6, 6",
                        "Subdivisions = 3, 3, 3", "Degree = 1"}) +
         block("Crack c", {"Type = ellipse", "Center = 0, 0, 0", "First axis = a, 0, 0", "Second axis = 0, c, 0"}) +
         block("Load pull", {"Type = pressure", "Boundary = z min, z max", "Value = -100"});
}

std::vector<double> ends(const Run &result) {
  const auto [shorter, longer] = std::minmax({result.value("sizes", "end_1"), result.value("sizes", "end_2")});
  return {shorter, longer};
}

std::size_t count(const std::string &text, const std::string &part) {
  std::size_t n = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
    ++n;
  return n;
}

} // namespace

TEST_CASE("In 2D a size runs from the mouth, or from the centre") {
  const std::string growth = block("Analysis", {"Type = propagation", "Advances = 2", "Increment = 0.3"});
  check_same(run(plate + growth).ok().column("sizes", "size"), {5, 5.3, 5.6}, 1e-6);
  const Run centre = run(plate + growth, {"Crack edge/Points=2, 15; 4, 15"}, 2).ok();
  std::vector<double> from_centre = centre.column("growth", "x");
  for (double &x : from_centre)
    x = std::abs(x - 3);
  check_same(centre.column("sizes", "size"), from_centre, 1e-6);
}

TEST_CASE("An elliptical flaw has its half-axes as sizes") {
  const Run surface = run(block_with_ellipse("0, -6", "a = 1.5, c = 2"), {}, 2).ok();
  check_same({surface.value("sizes", "depth"), surface.value("sizes", "size")}, {1.5, 2}, 2e-3);
  check_same(ends(surface), {2, 2}, 2e-3);
  const Run corner = run(block_with_ellipse("0, 0", "a = 1.5, c = 2")).ok();
  check_same(ends(corner), {1.5, 2}, 2e-3);
  CHECK(corner.value("sizes", "size") == Approx(2).epsilon(2e-3));
  const Run penny = run(block_with_ellipse("-6, -6", "a = 2, c = 2"), {}, 2).ok();
  for (const char *column : {"size", "depth", "end_1", "end_2"})
    CHECK(penny.value("sizes", column) == Approx(2).epsilon(2e-3));
}

TEST_CASE("A detectable size is the length that a gauge finds at a countersunk hole") {
  const Folder folder;
  const Run grown = run_in(folder, source("tests/system/cases/countersink/grow.prm"), {}, 2).ok();
  const std::vector<double> x = grown.column("fronts", "x");
  CHECK(grown.column("sizes", "size").back() == Approx(*std::max_element(x.begin(), x.end()) - 2).epsilon(0.01));
  fs::copy(folder.path / "out/load_cases.csv", folder.path);
  const fs::path again = folder.write(
      "again.prm", block("Material al", {"Type = linear elastic", "Young modulus = 72e3", "Poisson ratio = 0.33"}) +
                       paris_law(2e-12) +
                       block("Analysis", {"Type = life", "Load cases = load_cases.csv", "Load ratio = 0.1",
                                          "Toughness = 450", "Detectable size = 2.54"}));
  CHECK(run_in(folder, again, {}, GENERATE(1, 2)).ok().value("life", "cycles_from_detectable") ==
        Approx(14000).epsilon(0.03));
}

TEST_CASE("In a row of holes, ligaments lie between cracks, and link-ups are events") {
  const Run result = run_file("tests/system/cases/row_of_holes/msd.prm", {}, GENERATE(1, 2)).ok();
  const std::vector<double> advance = result.column("growth", "advance"), x = result.column("growth", "x"),
                            ligament = result.column("growth", "ligament");
  std::size_t n_gone = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    double gap = 10;
    for (std::size_t j = 0; j < x.size(); ++j)
      if (j != i && advance[j] == advance[i] && std::floor(x[j] / 20) == std::floor(x[i] / 20) && std::abs(x[i]) < 40)
        gap = std::abs(x[j] - x[i]);
    if (gap < 10)
      CHECK(ligament[i] == Approx(gap).epsilon(1e-3));
    n_gone = 10 - std::count(advance.begin(), advance.end(), advance[i]);
  }
  CHECK(n_gone >= 2);
  CHECK(2 * count(result.out, "has linked up with") + count(result.out, "has broken through") == n_gone);
  CHECK_THAT(result.files.at("summary.json"), Contains("has linked up with"));
}

TEST_CASE("A life without a solve has the checks of one with") {
  const Folder folder;
  const std::string rest = "set Model = plane strain\n" + steel + block("Material steel", {"Yield stress = 6e6"}) +
                           paris_law(1e-23) + block("Analysis", {"Toughness = 15e6"});
  const Run solved = run_in(folder, folder.write("first.prm", plate + rest), {"Analysis/Type=fatigue"}).ok();
  fs::copy(folder.path / "out/load_cases.csv", folder.path);
  const Run counted = run_in(folder, folder.write("again.prm", rest),
                             {"Analysis/Type=life", "Analysis/Load cases=load_cases.csv"}, GENERATE(1, 2))
                          .ok();
  for (const Run &result : {solved, counted})
    CHECK_THAT(result.out, Contains("too few for a growth law") && Contains("the plastic zone is not small"));
}

TEST_CASE("A table of load cases of version 0.2 still gives its life") {
  const Run result = run_file("tests/system/cases/stored_load_cases/again.prm").ok();
  double cycles = 0, a = 5.0005;
  for (; edge_crack_k(a, 50) < 20; a += 1e-3)
    cycles += 1e-3 / (3e-8 * std::pow(100 * edge_crack_k(a, 50), 3));
  CHECK(result.summary("cycles") == Approx(cycles).epsilon(0.03).scale(0));
  CHECK(result.value("life", "critical_size") == Approx(a).epsilon(0.01));
  CHECK_THAT(result.out, Contains("too few for a growth law"));
}

TEST_CASE("Cracks that have linked up, or broken through, are measured as one") {
  const std::string growth = block("Analysis", {"Type = propagation", "Advances = 3", "Increment = 0.4"});
  const Run linked = run(plate + growth + block("Crack inner", {"Type = polyline", "Points = 2.5, 15; 4, 15"}),
                         {"Crack edge/Points=0, 15; 2, 15"}, 2)
                         .ok();
  const Run broken = run(plate + growth, {"Crack edge/Points=0.3, 15; 3, 15"}).ok();
  for (const Run &result : {linked, broken})
    CHECK(result.column("sizes", "size").back() == Approx(result.column("growth", "x").back()).epsilon(1e-3));
}

TEST_CASE("Sizes at a coarse bore are measured on its curved face, and from its edge once a flaw has reached that") {
  const Folder folder;
  folder.write("plate.geo", "SetFactory(\"OpenCASCADE\"); Box(1) = {-20, -20, 0, 40, 40, 5};\n"
                            "Cylinder(2) = {0, 0, -1, 0, 0, 7, 5}; Rotate {{0, 0, 1}, {0, 0, 0}, 0.3} { Volume{2}; }\n"
                            "BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }\n"
                            "Mesh.MeshSizeMax = 8; Mesh.MeshSizeFromCurvature = 10; Mesh.ElementOrder = 2;\n");
  const fs::path file = folder.write(
      "in.prm",
      at_once + block("Mesh", {"Type = file", "File = plate.geo", "Degree = 2"}) +
          block("Load lips", {"Type = lip pressure", "Value = 100"}) +
          block("Crack c", {"Type = ellipse", "Center = 5, 0, 0", "First axis = 2, 0, 0", "Second axis = 0, 0, 2.6"}));
  check_same(ends(run_in(folder, file).ok()), {2, 2.6}, 5e-3);
  const Run opened = run_in(folder, file,
                            {"Crack c/Center=5, 0, 1.5", "Crack c/First axis=1, 0, 0", "Crack c/Second axis=0, 0, 1.2",
                             "Analysis/Advances=1", "Analysis/Increment=0.45"})
                         .ok();
  const std::vector<double> z = opened.column("fronts", "z");
  CHECK(opened.column("sizes", "size").at(0) == Approx(1.2).epsilon(5e-3));
  CHECK(opened.column("sizes", "size").at(1) == Approx(*std::max_element(z.begin(), z.end())).epsilon(5e-3));
}

TEST_CASE("A crack whose front parts at a stringer keeps its length") {
  const Run result = run_file("benchmarks/lives/panel.prm",
                              {"Crack skin/Tangent level set=x - 28", "Analysis/Increment=4.5", "Analysis/Advances=1",
                               "Analysis/K tolerance=none", "Analysis/Toughness=1e4", "ParaView output=none"})
                         .ok();
  const std::vector<double> size = result.column("sizes", "size");
  REQUIRE(size.size() == 3);
  CHECK(std::max(size[1], size[2]) == Approx(size[0] + 4.5).margin(0.5));
}

TEST_CASE("A crack that kinks by over a right angle has no false ligament") {
  const Run result = run(plate, {"Crack edge/Points=4.9, 15; 5, 15; 4.999, 15.002"}).ok();
  CHECK_THAT(result.out, !Contains("ligament"));
}
