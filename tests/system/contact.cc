#include "tests/system/run.h"

namespace {

const std::string inclined = "benchmarks/handbook/inclined_compressed.prm";
const std::string lips = block("Postprocess lips", {"Type = lips"});

} // namespace

TEST_CASE("The augmentation changes no result, and Newton needs few iterations on a finer mesh too") {
  const std::string cells = GENERATE("hypercube", "simplex");
  const Strings base{"Mesh/Cells=" + cells, "Mesh/Subdivisions=21,21"};
  const Run reference = run_file(inclined, base).ok();
  for (const std::string change : {"Interface lips/Augmentation=0.01", "Interface lips/Augmentation=100"}) {
    const Run result = run_file(inclined, {base[0], base[1], change}, 2).ok();
    check_same(result.column("sif", "K2"), reference.column("sif", "K2"), 1e-6);
    check_same(result.column("lips", "pressure"), reference.column("lips", "pressure"), 1e-5);
    CHECK(result.summary("newton_iterations") <= 15);
  }
  CHECK(run_file(inclined, {base[0], base[1], "Mesh/Front refinements=5", "Mesh/Global refinements=1", "Mesh/Degree=1"})
            .summary("newton_iterations") <= 15);
}

TEST_CASE("A shear cycle under constant pressure gives the hysteresis of Coulomb friction") {
  const std::string shear = block("Load a", {"Type = traction", "Boundary = y min, y max", "Value = 1e6 * sign(y), 0",
                                             "Load curve = 1, 0; 2, 1; 3, 0; 4, -1; 5, 0"}) +
                            block("Load b", {"Type = traction", "Boundary = x min, x max", "Value = 0, 1e6 * sign(x)",
                                             "Load curve = 1, 0; 2, 1; 3, 0; 4, -1; 5, 0"});
  const Run result = run(plate + shear + block("Interface i", {"Type = contact", "Friction coefficient = 0.3"}),
                         {"Mesh/Lower corner=-25,-25", "Mesh/Upper corner=25,25", "Mesh/Subdivisions=13,13",
                          "Crack edge/Points=-1, 0; 1, 0", "Load pull/Value=1e6", "Load pull/Load curve=0, 0; 1, 1",
                          "Analysis/Steps=2", "Postprocess sif/Front=2"})
                         .ok();
  // The crack carries what friction cannot: the shear less 0.3, with a dead band of 0.6 at each reversal.
  std::vector<double> expected{0, 0, 0.2, 0.7, 0.7, 0.3, -0.2, -0.7, -0.7, -0.3};
  for (double &value : expected)
    value *= 1e6 * std::sqrt(M_PI);
  check_same(result.column("sif", "K2"), expected, 0.01);
  CHECK(result.summary("newton_iterations") <= 15 * 10);
}

TEST_CASE("Sticking blocks behave as the uncut one, up to their junction") {
  const std::string cells = GENERATE("hypercube", "simplex");
  const unsigned dim = GENERATE(2, 3), degree = GENERATE(1, 2);
  CAPTURE(cells, dim, degree);
  const std::string z = dim == 3 ? ", 1" : "";
  const Run result = run((dim == 2 ? "set Model = plane stress\n" : "") + steel + rigid_modes + lips +
                             block("Mesh", {"Type = box", dim == 3 ? "Lower corner = 0, 0, 0" : "Lower corner = 0, 0",
                                            "Upper corner = 4, 4" + z, "Subdivisions = 5, 5" + z, "Cells = " + cells,
                                            fmt::format("Degree = {}", degree)}) +
                             block("Crack a", {"Type = level sets", "Normal level set = y - 1.9 - 0.2 * (x - 2)"}) +
                             block("Crack b", {"Type = level sets", "Normal level set = x - 2.1 + 0.3 * (y - 2)",
                                               "Joins = a", "Side point = 2, 4" + z}) +
                             block("Load x", {"Type = pressure", "Boundary = x min, x max", "Value = 2e6"}) +
                             block("Load y", {"Type = pressure", "Boundary = y min, y max", "Value = 1e6"}) +
                             block("Interface i", {"Type = contact", "Friction coefficient = 0.6"}) +
                             block("Postprocess n", {"Type = norms"}),
                         {}, dim - 1)
                         .ok();
  CHECK(result.value("n", "energy") == Approx(16 * (4 + 1 - 2 * 0.3 * 2) * 1e12 / (2 * 205e9)).epsilon(1e-7));
  check_all(result.column("lips", "slip"), 0, 1e-11);
  CHECK_THAT(result.files.at("lips.csv"), !Contains(",slip\n") && !Contains(",open\n"));
}

TEST_CASE("A crack that bending half closes has no interpenetration, and the same K on any ranks and rings") {
  const std::string cells = GENERATE("hypercube", "simplex");
  const std::string model = plate + lips + block("Interface i", {"Type = contact", "Friction coefficient = 0.2"}) +
                            block("Postprocess near", {"Type = g theta", "Outer radius = 1.2"}) +
                            block("Postprocess far", {"Type = g theta", "Inner radius = 3", "Outer radius = 4.5"});
  const Strings settings{"Mesh/Cells=" + cells, "Mesh/Subdivisions=21,61", "Load pull/Value=1e6 * (3.5 - x)",
                         "Crack edge/Points=-1, 14.4; 5, 15"};
  const Run result = run(model, settings).ok();
  CHECK_THAT(result.files.at("lips.csv"), Contains(",open\n"));
  for (const double opening : result.column("lips", "opening"))
    CHECK(opening > -1e-11);
  CHECK(result.value("lips", "pressure") > 1e6);
  CHECK(result.summary("newton_iterations") <= 15);
  check_same(result.column("near", "K1"), result.column("far", "K1"), 5e-3);
  check_same(run(model, settings, 3).ok().column("near", "K1"), result.column("near", "K1"), 1e-6);
}

TEST_CASE("A cohesive bar dissipates its fracture energy, unloads to the origin and closes") {
  const std::string cells = GENERATE("hypercube", "simplex");
  const std::string bar =
      plate_mesh + steel + block("Crack c", {"Type = level sets", "Normal level set = y - 15.2"}) +
      block("Interface glue", {"Type = cohesive", "Critical stress = 1e6", "Fracture energy = 500"}) +
      block("Support bottom", {"Type = displacement", "Boundary = y min"}) +
      block("Support top", {"Type = displacement", "Boundary = y max", "Value = 0, 1e-3"}) +
      block("Postprocess r", {"Type = reaction", "Boundary = y max"});
  const Strings base{"Mesh/Subdivisions=2,5", "Mesh/Cells=" + cells, "Material steel/Poisson ratio=0",
                     "Material steel/Young modulus=150e9"};
  Strings pulled = base, cycled = base;
  pulled.insert(pulled.end(), {"Analysis/Load curve=0, 0; 1, 1.2", "Analysis/Steps=24"});
  const std::vector<double> forces = run(bar, pulled).ok().column("r", "fy");
  CHECK(std::accumulate(forces.begin(), forces.end(), 0.) * 5e-5 == Approx(500 * 10).epsilon(1e-6));
  cycled.emplace_back("Analysis/Load curve=0, 0; 1, 0.6; 2, 0.3; 3, -0.1; 4, 0.6");
  check_same(run(bar, cycled, 2).ok().column("r", "fy"), {5e6, 2.5e6, -5e6, 5e6}, 1e-6);
}

TEST_CASE("A run that cannot converge keeps its steps, says where, and exits with 1") {
  const Run result =
      run(plate_mesh + steel + lips + block("Crack c", {"Type = level sets", "Normal level set = y - 15.2"}) +
              block("Interface i", {"Type = contact", "Friction coefficient = 0.5"}) +
              block("Support bottom", {"Type = displacement", "Boundary = y min"}) +
              block("Load p", {"Type = pressure", "Boundary = y max", "Value = 1e6"}),
          {"Mesh/Subdivisions=2,5", "Analysis/Load curve=0, 0; 1, 1; 2, -1"});
  CHECK(result.status == 1);
  CHECK_THAT(result.err, Contains("Step 2") && Contains("50.0 %"));
  CHECK_THAT(result.files.at("summary.json"), Contains("\"failed\""));
  check_all(result.column("lips", "step"), 1, 0);
}
