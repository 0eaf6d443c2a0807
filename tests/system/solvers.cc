#include "tests/system/run.h"

TEST_CASE("With friction or plasticity, the iterative solver agrees with the direct one") {
  const std::string name = GENERATE("contact", "plastic"), file = "benchmarks/speed/plate_" + name + ".prm";
  const std::string mesh = "Constants=nx=2, ny=21, nz=41, radius=0";
  CAPTURE(name);
  const Run direct = run_file(file, {mesh, "Solver/Type=direct"}).ok();
  const Run iterative = run_file(file, {mesh, "Solver/Type=iterative"}, 2).ok();
  CHECK(direct.summary("newton_iterations") > 2);
  CHECK(iterative.summary("linear_iterations") > 5 * iterative.summary("newton_iterations"));
  check_same(iterative.column("sif", "G"), direct.column("sif", "G"), 1e-6);
}

TEST_CASE("The iterations grow neither with the mesh nor with the ranks") {
  const auto iterations = [](const std::string &cells, unsigned ranks) {
    return run_file("benchmarks/speed/section.prm", {"Constants=radius=0.2, " + cells, "Solver/Type=iterative"}, ranks)
        .ok()
        .summary("linear_iterations");
  };
  const double least = iterations("ny=61, nz=181", 1);
  CHECK(iterations("ny=191, nz=571", 1) <= 1.5 * least);
  CHECK(iterations("ny=61, nz=181", 5) <= 1.5 * least);
}

TEST_CASE("Trilinos ML gives the K of the direct solver, in few iterations") {
  const auto [file, mesh] = GENERATE(table<std::string, std::string>(
      {{"plate", "nx=3, ny=21, nz=41, radius=0"}, {"section", "ny=61, nz=181, radius=0.2"}}));
  const unsigned ranks = GENERATE(1, 2);
  CAPTURE(file, ranks);
  const std::string path = "benchmarks/speed/" + file + ".prm";
  const Run ml = run_file(path, {"Constants=" + mesh, "Solver/Preconditioner=ml"}, ranks).ok();
  const Run own = run_file(path, {"Constants=" + mesh, "Solver/Type=iterative"}, ranks).ok();
  check_same(ml.column("sif", "K1"), run_file(path, {"Constants=" + mesh, "Solver/Type=direct"}).column("sif", "K1"),
             1e-7);
  CHECK(ml.summary("linear_iterations") > 8);
  CHECK(ml.summary("linear_iterations") < 100);
  CHECK(ml.summary("linear_iterations") != own.summary("linear_iterations"));
}

TEST_CASE("ML serves contact on quadratic triangles too, and is refused beside the direct solver") {
  const std::string shut = plate + block("Load pull", {"Value = 1e6"}) + block("Interface lips", {"Type = contact"}) +
                           block("Postprocess lips", {"Type = lips"});
  const Run ml = run(shut, {"Mesh/Cells=simplex", "Mesh/Degree=2", "Solver/Preconditioner=ml"}, 2).ok();
  check_all(ml.column("lips", "pressure"), 1e6, 1e3);
  const Run refused = run(plate, {"Solver/Preconditioner=ml", "Solver/Type=direct"});
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, Contains("Preconditioner") && Contains("Type = direct"));
}
