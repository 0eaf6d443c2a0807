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
