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

TEST_CASE("A part on curved tetrahedra has the same K on three ranks, by the direct solver, and with no AVX") {
  const std::string file = "benchmarks/speed/parts/hole.prm";
  const Run usual = run_file(file).ok();
  CHECK(usual.summary("linear_iterations") < 50); // its mesh has slivers
  const Folder folder;
  for (const Run &other : {run_file(file, {}, 3), run_file(file, {"Solver/Type=direct"}),
                           shell(folder, "FISSURA_NO_AVX=1 " + command(source(file)))}) {
    CHECK(other.ok().summary("dofs") == usual.summary("dofs"));
    check_same(other.column("sif", "K1"), usual.column("sif", "K1"), 1e-7);
  }
}

TEST_CASE("Friction in 3D gives the closed form, whether the body is factorised or iterated on") {
  const std::string file = "benchmarks/speed/parts/penny_friction.prm";
  const Strings coarse{"Mesh/Cells=simplex", "Mesh/Degree=2", "Mesh/Subdivisions=5, 2, 5", "Mesh/Front refinements=4"};
  const auto with = [&](const std::string &setting) {
    Strings settings = coarse;
    settings.push_back(setting);
    return settings;
  };
  const Run direct = run_file(file, with("Solver/Type=direct")).ok();
  const Run iterative = run_file(file, with("Solver/Type=iterative"), 2).ok();
  check_same(iterative.column("sif", "G"), direct.column("sif", "G"), 1e-6);
  const double angle = 2 * M_PI / 9, shear = 100 * std::cos(angle) * (std::sin(angle) - 0.3 * std::cos(angle));
  std::vector<double> exact;
  for (unsigned i = 0; i < 7; ++i)
    exact.push_back(4 * shear / std::sqrt(M_PI) / 1.7 * std::cos(i * M_PI / 6));
  check_same(direct.column("sif", "K2"), exact, 0.03); // the front has few cells
}

TEST_CASE("On quadratic tetrahedra the iterations hardly grow where the ranks meet along the crack") {
  const auto iterations = [](unsigned ranks) {
    return run_file("benchmarks/speed/plate.prm",
                    {"Constants=nx=2, ny=20, nz=60, radius=0", "Mesh/Cells=simplex", "Mesh/Degree=2"}, ranks)
        .ok()
        .summary("linear_iterations");
  };
  CHECK(iterations(2) <= 1.5 * iterations(1));
}
