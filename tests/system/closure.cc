#include "tests/system/run.h"

namespace {

const std::string centre_crack = "benchmarks/closure/centre_crack.prm";

/// The centre crack on cells four times as coarse, which is enough to compare one case with another.
Strings coarse(const Strings &more = {}) {
  Strings all{"Constants=level=-2", "Check opening/Absolute tolerance=1e99", "Analysis/Simulated cycles=1"};
  all.insert(all.end(), more.begin(), more.end());
  return all;
}

std::vector<double> openings(const Run &result) {
  std::vector<double> shares = result.ok().column("growth", "K_open");
  const std::vector<double> peaks = result.column("growth", "K_max");
  std::transform(shares.begin(), shares.end(), peaks.begin(), shares.begin(), std::divides());
  return shares;
}

} // namespace

TEST_CASE("An elastic crack opens at the valley, or at zero load if that is higher") {
  const double ratio = GENERATE(0.1, -0.5);
  const std::string cells = GENERATE("hypercube", "simplex");
  const Run result = run(plate + block("Growth law", {"Type = paris", "Coefficient = 1e-29", "Exponent = 3"}) +
                             block("Analysis", {"Type = fatigue", "Closure = computed", "Advances = 2"}),
                         {fmt::format("Analysis/Load ratio={}", ratio), "Mesh/Cells=" + cells});
  check_all(openings(result), std::max(ratio, 0.), ratio > 0 ? 1e-12 : 0.005);
  CHECK(result.value("sif", "K1") == Approx(plate_k1).epsilon(2e-3));
}

TEST_CASE("A wake closes the crack, less so in plane strain, and an advance keeps the equilibrium") {
  const Run thin = run_file(centre_crack, {"Constants=growth=0.15", "Analysis/Simulated cycles=1"}),
            thick = run_file(centre_crack, coarse({"Constants=level=0, growth=0.15", "Model=plane strain"}));
  CHECK(openings(thin).front() == 0);
  CHECK(openings(thin).back() == Approx(0.5).margin(0.1));
  CHECK(openings(thick).back() < openings(thin).back() - 0.1);
  CHECK_THAT(thin.out + thin.err, !Contains("only in plane stress") && !Contains("hardens from cycle to cycle"));
  CHECK_THAT(thick.out + thick.err, Contains("only in plane stress"));
  const std::vector<double> pressure = thin.column("valley", "pressure");
  CHECK(pressure.back() > 100e6);
  const std::string &summary = thin.files.at("summary.json"), key = "just after an advance\": \"";
  CHECK(std::stod(summary.substr(summary.find(key) + key.size())) < 1e-8);
}

TEST_CASE("A yielded cell that the crack then parts keeps its plastic strain") {
  // A faint pull across the crack drives it, along a tension that has yielded the whole plate.
  const Run result =
      run_file(centre_crack,
               coarse({"Material alloy/Kinematic modulus=7e9", "Load pull/Value=-1e6", "Load along/Type=pressure",
                       "Load along/Boundary=x max", "Load along/Value=-420e6", "Analysis/Load ratio=0.5",
                       "Constants=growth=0.125", "Postprocess p/Type=probe", "Postprocess p/Points=1.05, 0.005"}))
          .ok();
  const std::vector<double> strain = result.column("p", "plastic_strain");
  CHECK(result.column("growth", "x").back() > 1.1);
  check_all(strain, 0.01, 3e-4);
}

TEST_CASE("An overload raises the opening load and slows the crack") {
  const Strings level{"Analysis/Constant K=1.5e8", "Analysis/Advances=9"};
  Strings overloaded = level;
  overloaded.emplace_back("Analysis/Overloads=4, 2");
  const Run steady = run_file(centre_crack, coarse(level)), delayed = run_file(centre_crack, coarse(overloaded));
  CHECK(openings(delayed).back() > openings(steady).back() + 0.1);
  CHECK(delayed.column("growth", "rate").back() < 0.5 * steady.column("growth", "rate").back());
  check_all(steady.column("growth", "K_max"), 1.5e8, 100);
  CHECK_THAT(delayed.out + delayed.err, Contains("delay after an overload"));
}

TEST_CASE("Cells are judged by the stress at which the material flows, and cyclic hardening is warned of") {
  // The power law doubles the stress at once, so the zone is a quarter of the 0.09 that the yield stress gives.
  const Run result =
      run_file(centre_crack,
               coarse({"Analysis/Advances=0", "Check opening/Where=1", "Material alloy/Hardening exponent=30",
                       "Material alloy/Hardening coefficient=350e6 / 0.002^(1/30)", "Crack centre/Tip enrichment=hrr"}))
          .ok();
  CHECK_THAT(result.out + result.err, Contains("plastic zone of 0.02") && Contains("hardens from cycle to cycle") &&
                                          Contains("no effect on the opening load"));
}

TEST_CASE("Computed closure resumes on other ranks, with more advances, to the same tables") {
  const Strings probe{"Postprocess p/Type=probe", "Postprocess p/Points=1.1, 0.01"};
  const Run whole = run_file(centre_crack, coarse(probe)).ok();
  const Folder folder;
  Strings settings = coarse(probe);
  settings.emplace_back("Analysis/Advances=4");
  run_in(folder, source(centre_crack), settings);
  settings.back() = "--resume";
  const Run resumed = run_in(folder, source(centre_crack), settings, 2).ok();
  CHECK_THAT(resumed.out, !Contains("Advance 4"));
  check_same(resumed.column("growth", "K_open"), whole.column("growth", "K_open"), 1e-6);
  check_same(resumed.column("p", "plastic_strain"), whole.column("p", "plastic_strain"), 1e-5);
}

TEST_CASE("A slab held in plane strain has the wake of its section, and a curved front is refused") {
  const std::string common =
      block("Mesh", {"Type = box", "Degree = 1", "Front refinements = 1"}) +
      block("Material m", {"Type = von mises", "Young modulus = 70e9", "Poisson ratio = 0.3", "Yield stress = 350e6"}) +
      block("Crack c", {"Type = level sets", "Normal level set = y", "Tangent level set = x - 1"}) + tension +
      rigid_modes + block("Load pull", {"Value = -170e6"}) +
      block("Support symmetry", {"Type = displacement", "Boundary = x min", "Components = x"}) +
      block("Growth law", {"Type = paris", "Coefficient = 1e-30", "Exponent = 3"}) +
      block("Postprocess lips", {"Type = lips", "Points = 0.5, 0"}) +
      block("Analysis", {"Type = fatigue", "Closure = computed", "Advances = 2", "Simulated cycles = 1", "Steps = 2",
                         "Load ratio = -0.5"});
  const Run section = run(
      common, {"Model=plane strain", "Mesh/Lower corner=0, -2", "Mesh/Upper corner=3, 2", "Mesh/Subdivisions=24, 32"});
  Strings solid{"Mesh/Lower corner=0, -2, 0",          "Mesh/Upper corner=3, 2, 0.125",
                "Mesh/Subdivisions=24, 32, 1",         "Support faces/Type=displacement",
                "Support faces/Boundary=z min, z max", "Support faces/Components=z",
                "Postprocess lips/Points=0.5, 0, 0.05"};
  const Run slab = run(common, solid, 2);
  CHECK(openings(slab).back() == Approx(openings(section).back()).margin(0.02));
  check_same(slab.column("lips", "opening"), section.column("lips", "opening"), 0.01);
  CHECK_THAT(slab.out, !Contains("\r"));
  solid.emplace_back("Crack c/Tangent level set=x - 1 - z^2");
  CHECK_THAT(run(common, solid).err, Contains("is curved"));
}
