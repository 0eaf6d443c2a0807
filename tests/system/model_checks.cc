#include "tests/system/run.h"

#include <regex>

namespace {

const std::string cases = "tests/system/cases/";

/// A component of the first load's force in summary.json.
double force_of(const Run &result, unsigned d) {
  std::smatch match;
  const std::string &summary = result.ok().files.at("summary.json");
  REQUIRE(std::regex_search(summary, match, std::regex(R"("force": \[\s*([^,]+),\s*([^,\s]+),?\s*([^\s\]]*))")));
  return std::stod(match[1 + d]);
}

} // namespace

TEST_CASE("Pieces that touch but are not joined, and cells that lock, are warned of") {
  CHECK_THAT(run_file(cases + "unjoined/unjoined.prm").ok().out,
             Contains("touch from (1, -2) to (1, 2) but are not joined"));
  CHECK_THAT(run_file(cases + "unjoined/joined.prm").ok().out, !Contains("Warning"));
  CHECK_THAT(run_file(cases + "doubled_nodes/in.prm", {"--validate"}).ok().out,
             Contains("touch from (30, -100) to (30, 100)"));
  CHECK_THAT(run_file(cases + "locking/in.prm", {"--validate"}).ok().out, Contains("lock"));
  CHECK(run_file(cases + "locking/in.prm", {"Mesh/Degree=2"}).ok().value("sif", "K1") == Approx(1139.4).epsilon(0.01));
}

TEST_CASE("Long hexahedra cost about what even ones do, and keep their curves and names") {
  const std::string file = cases + "long_cells/long_cells.prm";
  const Run even = run_file(file, {"Mesh/Subdivisions=4,4,80"}).ok(), stretched = run_file(file).ok();
  CHECK(stretched.summary("dofs") < 1.5 * even.summary("dofs"));
  const auto mean_k = [](const Run &result) {
    const std::vector<double> k = result.column("sif", "K1");
    return std::accumulate(k.begin(), k.end(), 0.) / static_cast<double>(k.size());
  };
  CHECK(mean_k(stretched) == Approx(mean_k(even)).epsilon(0.005));

  const Folder folder;
  folder.write(
      "rod.geo",
      "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 1}; Recombine Surface{1}; Mesh.RecombinationAlgorithm = 3;\n"
      "Extrude {0, 0, 20} {Surface{1}; Layers{2}; Recombine;} Mesh.MeshSizeMax = 0.6; Mesh.ElementOrder = 2;\n");
  shell(folder, "gmsh rod.geo -3 -v 1 -o rod.msh").ok();
  const fs::path rod = folder.write(
      "case.prm", block("Mesh", {"Type = file", "File = rod.msh"}) + steel + rigid_modes +
                      block("Crack c", {"Type = level sets", "Normal level set = z - 7", "Tangent level set = x"}));
  const std::string out = run_in(folder, rod, {"--validate"}).ok().out;
  CHECK_THAT(out, Contains("volume 62.8") && Contains("area 125.6"));
}

TEST_CASE("Loads that do nothing, and units that do not fit, are warned of") {
  CHECK_THAT(run(plate).ok().out, !Contains("Warning"));
  CHECK_THAT(run(plate_mesh + steel + rigid_modes).ok().out, Contains("There is no load"));
  CHECK_THAT(run(plate, {"Load pull/Value=if(x > 20, 1, 0)", "--validate"}).ok().out,
             Contains("is 0 wherever it acts"));
  CHECK_THAT(
      run(plate + block("Support s", {"Type = displacement", "Boundary = y min, y max", "Components = y"})).ok().out,
      Contains("wholly on a support"));
  for (const Strings &settings :
       {Strings{"Material steel/Young modulus=205e3"}, Strings{"Material steel/Young modulus=205e3", "--validate"}})
    CHECK_THAT(run(plate, settings).ok().out, Contains("far beyond small strains"));
  CHECK_THAT(run(plate + block("Analysis", {"Type = fatigue", "Toughness = 13e6"}) +
                 block("Growth law", {"Type = paris", "Coefficient = 1e-11", "Exponent = 3"}))
                 .ok()
                 .out,
             Contains("The life is only"));
}

TEST_CASE("A load with steps has its resultant wherever they fall") {
  const std::string cells = GENERATE("hypercube", "simplex");
  const auto [type, value, force] = GENERATE(
      table<std::string, std::string, double>({{"traction", "if(abs(x - 0.31) < 1e-4, 1, 0)", 2e-4},
                                               {"traction", "(x > 0.2 and x <= 0.5) * (z + x > 0.9)", 0.135},
                                               {"traction", "hypot(x - 0.37, z - 0.52) < 0.01 ? 1 : 0", M_PI * 1e-4},
                                               {"traction", "max(0, 1 - abs(x - 0.61) / 0.003)", 0.003},
                                               {"traction", "exp(-((x - 0.4)^2 + (z - 0.3)^2) / 1e-4)", M_PI * 1e-4},
                                               {"traction", "floor(3 * x)", 1},
                                               {"body force", "if(abs(y - 0.43) < 0.001 & x < 0.7, 1, 0)", 0.0014}}));
  CAPTURE(cells, value);
  const Run result = run(block("Mesh", {"Type = box", "Lower corner = 0, 0, 0", "Upper corner = 1, 1, 1",
                                        "Subdivisions = 2, 2, 2", "Cells = " + cells}) +
                         steel + block("Support s", {"Type = displacement", "Boundary = y min"}) +
                         block("Load l", {"Type = " + type, "Value = 0, " + value + ", 0"}) +
                         (type == "traction" ? block("Load l", {"Boundary = y max"}) : "") +
                         block("Postprocess r", {"Type = reaction", "Boundary = y min"}));
  CHECK(result.ok().value("r", "fy") == Approx(-force).epsilon(1e-3));
  CHECK(force_of(result, 1) == Approx(force).epsilon(1e-3));
}

TEST_CASE("A patch of load gives its K, on the ends and on the lips") {
  const std::string patch = cases + "patch_load/in.prm";
  CHECK(run_file(patch).ok().value("sif", "K1") == Approx(1140).epsilon(1e-3));
  CHECK(run_file(patch, {"Load pull/Value=if(abs(x-26.3)<0.01,-250000,0) + if(abs(x-23.7)<0.01,-250000,0)"}, 2)
            .ok()
            .value("sif", "K1") == Approx(2 * 1140).epsilon(1e-3));
  // A centre crack with a pressure between b and c on each side: K = 2 p sqrt(a / pi) (asin(c / a) - asin(b / a)).
  const Run lips =
      run("set Model = plane strain\n" +
          block("Mesh", {"Type = box", "Lower corner = -100, -100", "Upper corner = 100, 100", "Subdivisions = 9, 9"}) +
          steel + rigid_modes + sif + block("Crack c", {"Type = polyline", "Points = -1, 0; 1, 0"}) +
          block("Load p", {"Type = lip pressure", "Value = if(abs(x) > 0.61 && abs(x) < 0.73, 1e6, 0)"}));
  CHECK(lips.ok().value("sif", "K1") ==
        Approx(2e6 / std::sqrt(M_PI) * (std::asin(0.73) - std::asin(0.61))).epsilon(3e-3));
}

TEST_CASE("A Boundary block picks faces, and says when it picks none") {
  const std::string picked = plate + block("Boundary ends", {"Where = y == 0 or ny > 0.9"});
  CHECK(run(picked, {"Load pull/Boundary=ends"}, 2).ok().value("sif", "K1") ==
        Approx(run(plate).ok().value("sif", "K1")).epsilon(1e-9));
  CHECK_THAT(run(picked, {"Boundary ends/Where=y > 31"}).err, Contains("no face") && Contains("(10, 30)"));
  CHECK_THAT(run(plate + block("Boundary x min", {"Where = x < 1"})).err, Contains("already has a boundary"));
}

TEST_CASE("--validate describes the model, and finds what a run would refuse") {
  const Run valid = run(plate, {"--validate"}, 2);
  CHECK_THAT(valid.ok().out, Contains("area 300, centre (5, 15)") &&
                                 Contains("Boundary 'y max': length 10, centre (5, 30)") &&
                                 Contains(fmt::format("about {:.0f} unknowns", run(plate).summary("dofs"))));
  CHECK(valid.files.count("model.html") == 1);
  CHECK(valid.files.count("summary.json") == 0);
  const Run both = run(plate_mesh + steel + tension + edge_crack, {"Crack edge/Points=20, 15; 25, 15", "--validate"});
  CHECK(both.status == 2);
  CHECK_THAT(both.err, Contains("cuts no cell") && Contains("free to move"));
  CHECK_THAT(run(plate + block("Postprocess p", {"Type = probe", "Points = 20, 1"}), {"--validate"}).err,
             Contains("outside"));
}

TEST_CASE("No method gives K on the border of two materials") {
  const Folder folder;
  folder.write(
      "two.geo",
      "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 10, 15}; Rectangle(2) = {0, 15, 0, 10, 15}; Coherence;\n");
  const std::string type = GENERATE("g theta", "displacement jump");
  const Run result = run_in(
      folder, folder.write("case.prm", "set Model = plane strain\n" + block("Mesh", {"Type = file", "File = two.geo"}) +
                                           steel + edge_crack + rigid_modes +
                                           block("Material soft", {"Type = linear elastic", "Young modulus = 1e9",
                                                                   "Poisson ratio = 0.3", "Region = 2"}) +
                                           block("Load p", {"Type = lip pressure", "Value = 1"}) +
                                           block("Postprocess k", {"Type = " + type})));
  CHECK(result.status == 2);
  CHECK_THAT(result.err, Contains("touches two materials"));
}
