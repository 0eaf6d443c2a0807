#include "tests/system/run.h"

namespace {

const std::string cases = "tests/system/cases/";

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
  const std::string words = "no equilibrium was found beyond ";
  CHECK(result.status == 1);
  REQUIRE_THAT(result.err, Contains(words));
  CHECK(1.05 * std::stod(result.err.substr(result.err.find(words) + words.size())) == Approx(100).epsilon(0.01));
}

TEST_CASE("With no crack, cells are refined until a punch needs Prandtl's pressure") {
  const Run result =
      run("set Model = plane strain\n" +
          block("Mesh", {"Type = box", "Lower corner = 0, 0", "Upper corner = 4, 2", "Subdivisions = 8, 4"}) +
          block("Material m",
                {"Type = von mises", "Young modulus = 2e5", "Poisson ratio = 0.3", "Yield stress = 400"}) +
          block("Boundary punch", {"Where = ny > 0.9 && x < 1"}) +
          block("Support walls", {"Type = normal", "Boundary = x min, x max, y min"}) +
          block("Support punch", {"Type = displacement", "Boundary = punch", "Components = y", "Value = -0.06"}) +
          block("Postprocess load", {"Type = reaction", "Boundary = punch"}))
          .ok();
  CHECK(-result.value("load", "fy") == Approx((2 + M_PI) * 400 / std::sqrt(3.)).epsilon(0.01));
}
