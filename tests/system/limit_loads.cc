#include "tests/system/run.h"

namespace {

const std::string cases = "tests/system/cases/";

/// Of the step in which the body has collapsed.
double share_carried(const Run &result) {
  const std::string words = "no equilibrium was found beyond ";
  CHECK(result.status == 1);
  REQUIRE_THAT(result.err, Contains(words) && Contains("the limit load"));
  return std::stod(result.err.substr(result.err.find(words) + words.size())) / 100;
}

} // namespace

TEST_CASE("In large-scale yielding J is within 2 % by default, and G_error covers its error on a mesh that is kept") {
  const std::string specimen = cases + "ct_lsy/in.prm";
  const Run adapted = run_file(specimen, {}, 2).ok(), kept = run_file(specimen, {"Analysis/K tolerance=none"}).ok();
  CHECK(adapted.value("sif", "G") == Approx(264.6).epsilon(0.02));
  CHECK(adapted.value("sif", "G_error") < 0.02 * adapted.value("sif", "G"));
  REQUIRE(kept.value("sif", "G") < 0.97 * 264.6);
  CHECK(kept.value("sif", "G") + kept.value("sif", "G_error") > 264.6);
  CHECK(kept.value("sif", "G_error") < 5 * (264.6 - kept.value("sif", "G")));
}

TEST_CASE("A cracked plate flows within 1 % of its limit load") {
  const std::string cells = GENERATE("hypercube", "simplex");
  const Run result = run_file(cases + "limit_load/in.prm", {"Mesh/Cells=" + cells}).ok();
  CHECK(result.value("load", "fy") == Approx(2 / std::sqrt(3.) * 400 * 25).epsilon(0.01));
}

TEST_CASE("A cracked beam collapses within 1 % of Green and Hunter's moment") {
  const Run result = run_file(cases + "limit_load/bend.prm", {"Mesh/Cells=simplex"});
  CHECK(1.05 * share_carried(result) == Approx(1).epsilon(0.01));
}

TEST_CASE("With no crack, cells are refined until a punch needs Prandtl's pressure") {
  const Run result =
      run("set Model = plane strain\n" +
          block("Mesh", {"Type = box", "Lower corner = 0, 0", "Upper corner = 4, 2", "Subdivisions = 8, 4"}) +
          block("Material m",
                {"Type = von mises", "Young modulus = 2e5", "Poisson ratio = 0.3", "Yield stress = 400"}) +
          block("Boundary punch", {"Where = ny > 0.9 && x < 1"}) +
          block("Support mirror", {"Type = normal", "Boundary = x min"}) +
          block("Support walls", {"Type = displacement", "Boundary = x max, y min"}) +
          block("Support punch", {"Type = displacement", "Boundary = punch", "Components = y", "Value = -0.06"}) +
          block("Postprocess load", {"Type = reaction", "Boundary = punch"}))
          .ok();
  CHECK(-result.value("load", "fy") == Approx((2 + M_PI) * 400 / std::sqrt(3.)).epsilon(0.01));
}

TEST_CASE("A beam with one cell through its wall carries its plastic moment") {
  const std::string beam =
      "set Model = plane stress\n" + rigid_modes +
      block("Mesh", {"Type = box", "Lower corner = 0, 0", "Upper corner = 60, 10", "Subdivisions = 6, 1"}) +
      block("Material m", {"Type = von mises", "Young modulus = 2e5", "Poisson ratio = 0.3", "Yield stress = 300"}) +
      block("Support mirror", {"Type = normal", "Boundary = x min"}) +
      block("Load end", {"Type = traction", "Boundary = x max", "Value = 1.25 * 300 * if(y > 5, 1, -1), 0"});
  CHECK(1.25 * share_carried(run(beam)) == Approx(1).epsilon(0.01));
}

TEST_CASE("A hinge in long cells is as strong as in short ones") {
  const std::string cantilever =
      "set Model = plane stress\n" +
      block("Mesh", {"Type = box", "Lower corner = 0, 0", "Upper corner = 200, 10", "Subdivisions = 20, 8"}) +
      block("Material m", {"Type = von mises", "Young modulus = 2e5", "Poisson ratio = 0.3", "Yield stress = 300"}) +
      block("Support root", {"Type = displacement", "Boundary = x min"}) +
      block("Support end", {"Type = displacement", "Boundary = x max", "Components = y", "Value = 12"}) +
      block("Postprocess load", {"Type = reaction", "Boundary = x max"});
  const double fine =
      run(cantilever, {"Mesh/Subdivisions=200,16", "Analysis/K tolerance=none"}).ok().value("load", "fy");
  CHECK(run(cantilever).ok().value("load", "fy") == Approx(fine).epsilon(0.01));
}

TEST_CASE("The mesh suits the peak of each load, whatever the factors of the others") {
  const Run result =
      run_file(cases + "ct_lsy/in.prm", {"Load upper/Load curve=0, 0; 1, 1; 2, 0.1",
                                         "Load lower/Load curve=0, 0; 1, 1; 2, 0.1", "Load lips/Type=lip pressure",
                                         "Load lips/Value=1e-3", "Load lips/Load curve=0, 0; 2, 5", "Constants=f=1"})
          .ok();
  CHECK(result.value("sif", "G_error") < 0.02 * result.value("sif", "G"));
}
