#include "tests/system/run.h"

namespace {

/// Fissura, installed under usr/, with the example plugins and the tests' own built against that.
const Folder &installation() {
  static const Folder folder;
  const auto build = [](const std::string &sources, const std::string &into) {
    return fmt::format(" && cmake -S '{0}' -B {1} -DCMAKE_PREFIX_PATH=\"$PWD/usr\" && cmake --build {1}", sources,
                       into);
  };
  if (!fs::exists(folder.path / "usr"))
    shell(folder, "cmake --install '" FISSURA_BUILD_DIR "' --prefix \"$PWD/usr\"" +
                      build("usr/share/fissura/examples/plugin", "examples") +
                      build(source("tests/system/cases/stateless_material"), "own"))
        .ok();
  return folder;
}

Run run_with(const std::string &library, const std::string &text, const Strings &settings, unsigned ranks) {
  return run("set Plugin libraries = " + (installation().path / library).string() + "\n" + text, settings, ranks);
}

Run run_example(const std::string &text, const Strings &settings = {}, unsigned ranks = 1) {
  return run_with("examples/libmy_plugins.so", text, settings, ranks).ok();
}

std::string probe(const std::string &points) { return block("Postprocess p", {"Type = probe", "Points = " + points}); }

const std::string bar = plate_mesh + "set Model = plane stress\n" + steel + tension + rigid_modes;
const std::string paris = block("Growth law", {"Type = paris", "Coefficient = 1e-25", "Exponent = 3"});

} // namespace

TEST_CASE("The installed program runs an example, and loads the example plugins") {
  shell(installation(), "usr/bin/fissura usr/share/fissura/parameter_files/fatigue.prm "
                        "--set \"Plugin libraries=$PWD/examples/libmy_plugins.so\"")
      .ok();
}

TEST_CASE("The example material and growth law follow their formulas") {
  const std::string hardening =
      block("Material steel", {"Type = linear hardening", "Yield stress = 0.5e6", "Plastic modulus = 1e9"});
  CHECK(run_example(bar + probe("5, 5") + hardening).value("p", "plastic_strain") == Approx(5e-4));
  const std::string life =
      plate + block("Analysis", {"Type = fatigue", "Advances = 1"}) +
      block("Growth law", {"Type = forman", "Coefficient = 1e-20", "Exponent = 3", "Critical K = 50e6"});
  CHECK(run_example(life).value("growth", "rate") ==
        Approx(1e-20 * std::pow(plate_k1, 3) / (50e6 - plate_k1)).epsilon(5e-3));
}

TEST_CASE("The example tables meet equilibrium and Clapeyron's theorem") {
  const unsigned ranks = GENERATE(1, 2);
  const Run mean = run_example(plate + block("Postprocess mean", {"Type = mean stress"}), {}, ranks);
  CHECK(mean.value("mean", "volume") == Approx(300));
  CHECK(mean.value("mean", "syy") == Approx(1e6));
  CHECK(mean.value("mean", "sxx") == Approx(0).margin(10));
  const Run pressed = run_example(plate_mesh + steel + edge_crack + rigid_modes + probe("7, 13") +
                                      block("Load in", {"Type = lip pressure", "Value = 1e6"}) +
                                      block("Postprocess n", {"Type = norms"}) +
                                      block("Postprocess v", {"Type = crack volume", "Gauge point = 7, 13"}),
                                  {}, ranks);
  CHECK(1e6 * pressed.value("v", "volume") / 2 == Approx(pressed.value("n", "energy")).epsilon(1e-4));
  CHECK(pressed.value("v", "syy") == Approx(pressed.value("p", "syy")));
}

TEST_CASE("The example mesh gives Lamé's displacement") {
  const Run ring = run_example(
      "set Model = plane stress\n" + block("Mesh", {"Type = quarter ring", "Inner radius = 1", "Outer radius = 2"}) +
          steel + block("Load p", {"Type = pressure", "Boundary = bore", "Value = 1e6"}) +
          block("Support x", {"Type = displacement", "Boundary = x axis", "Components = y"}) +
          block("Support y", {"Type = displacement", "Boundary = y axis", "Components = x"}) + probe("1, 0"),
      {}, 2);
  CHECK(ring.value("p", "ux") == Approx(1e6 / 205e9 * (5. / 3 + 0.3)).epsilon(1e-4).scale(0));
}

TEST_CASE("The example crack and analysis find the plate's K") {
  const Run critical = run_example(plate_mesh + steel + tension + rigid_modes + sif +
                                       block("Crack c", {"Type = half line", "Tip = 5, 15"}) +
                                       block("Analysis", {"Type = critical load", "Toughness = 20e6", "Step = 1"}),
                                   {}, GENERATE(1, 2));
  CHECK(critical.value("critical", "factor") == Approx(20e6 / plate_k1).epsilon(2e-3));
  CHECK(critical.column("sif", "K1").size() == 3);
}

TEST_CASE("The example analysis resumes with the plastic strain that it had") {
  const Folder folder;
  // It writes no checkpoint in its last step, so a resumption makes that one again.
  const fs::path file = folder.write(
      "case.prm",
      "set Plugin libraries = " + (installation().path / "examples/libmy_plugins.so").string() + "\n" + plate +
          probe("5.05, 15.05") +
          block("Material steel", {"Type = linear hardening", "Yield stress = 1e7", "Plastic modulus = 2e10"}) +
          block("Analysis", {"Type = critical load", "Toughness = 12e6", "Step = 0.3"}));
  const Run whole = run_in(folder, file).ok(), resumed = run_in(folder, file, {"--resume"}, 2).ok();
  CHECK_THAT(resumed.out, !Contains("no checkpoint"));
  REQUIRE(whole.column("p", "plastic_strain").back() > 0);
  check_same(resumed.column("p", "plastic_strain"), whole.column("p", "plastic_strain"), 1e-6);
}

TEST_CASE("The example enrichment spans the elastic one, in 2D, in 3D and in growth") {
  const std::string williams = "Crack edge/Tip enrichment=williams";
  const std::string slab = block("Mesh", {"Type = box", "Lower corner = 0, 0, 0", "Upper corner = 10, 30, 3",
                                          "Subdivisions = 5, 9, 2", "Degree = 1", "Front refinements = 1"}) +
                           steel + tension + rigid_modes + sif +
                           block("Crack edge", {"Type = level sets", "Normal level set = y - 15",
                                                "Tangent level set = x - 5 + 0.1 * (z - 1.5)^2"});
  for (const std::string &model : {plate, slab, plate + paris + block("Analysis", {"Type = fatigue", "Advances = 2"})})
    check_same(run_example(model, {williams}, 2).column("sif", "K1"), run(model).ok().column("sif", "K1"), 1e-6);
  // More functions lower the potential energy, so under forces the body stores more.
  const std::string coarse =
      plate + block("Mesh", {"Front refinements = 0"}) + block("Postprocess n", {"Type = norms"});
  const Run one = run_example(coarse, {williams}), two = run_example(coarse, {williams, "Crack edge/Williams terms=2"});
  CHECK(two.value("n", "energy") > (1 + 1e-6) * one.value("n", "energy"));
  CHECK(two.value("sif", "K1") == Approx(plate_k1).epsilon(5e-3));
  CHECK_THAT(run_example(plate, {"Crack edge/Williams terms=2"}).files.at("summary.json"),
             Contains("'Williams terms' does nothing"));
}

TEST_CASE("The example interface, load, support and field follow their formulas") {
  const Run sprung = run_example(bar + block("Crack cut", {"Type = level sets", "Normal level set = y - 14.2"}) +
                                 block("Interface s", {"Type = springs", "Stiffness = 1e10"}) +
                                 block("Postprocess l", {"Type = lips"}));
  check_all(sprung.column("l", "opening"), 1e-4, 1e-9);
  const Run dam = run_example(
      plate_mesh + steel +
      block("Load water", {"Type = hydrostatic", "Boundary = x min", "Level = 20.3", "Specific weight = 1e4"}) +
      block("Support foot", {"Type = displacement", "Boundary = y min"}) +
      block("Postprocess r", {"Type = reaction", "Boundary = y min"}));
  CHECK(dam.value("r", "fx") == Approx(-1e4 * 20.3 * 20.3 / 2));
  const Run turned = run_example(plate_mesh + steel + probe("4, 30") +
                                 block("Support foot", {"Type = turn", "Boundary = y min", "Angle = 1e-3"}));
  CHECK(turned.value("p", "ux") == Approx(-0.03));
  CHECK(turned.value("p", "uy") == Approx(0.004));
  const std::string heated =
      plate + block("Material steel", {"Thermal expansion = 1e-5"}) + block("Load heat", {"Type = temperature"});
  CHECK(run_example(heated + block("Field spot", {"Type = hot spot", "Center = 6, 15", "Peak = 50", "Radius = 3"}),
                    {"Load heat/Field=spot"})
            .value("sif", "K1") ==
        Approx(run(heated, {"Load heat/Value=50 * exp(-((x - 6)^2 + (y - 15)^2) / 9)"}).ok().value("sif", "K1"))
            .epsilon(1e-4));
}

TEST_CASE("The example retardation slows the cycles after an overload by its factor") {
  const Folder folder;
  const std::string history = folder.write("block.csv", "maximum,minimum,count\n1,0,1\n0.8,0,99\n").string();
  const std::string life =
      plate + paris +
      block("Analysis", {"Type = fatigue", "Advances = 1", "Increment = 0.2", "Load history = " + history});
  const Run retarded =
      run_example(life + block("Retardation", {"Type = wheeler", "Yield stress = 1e6", "Exponent = 0.5"}));
  // A block's growth is tiny beside the zones, so each small cycle has its K lowered by 0.8.
  CHECK(retarded.summary("cycles") / run(life).ok().summary("cycles") ==
        Approx((1 + 99 * std::pow(0.8, 3)) / (1 + 99 * std::pow(0.8, 6))).epsilon(0.01));
}

TEST_CASE("The law of a material without state is called, and a plugin that breaks its contract is named") {
  const std::string library = "own/libdoubled.so", doubled = block("Material steel", {"Type = doubled"});
  const unsigned ranks = GENERATE(1, 2);
  const std::vector<double> moved =
      run_with(library, bar + probe("5, 0; 5, 30") + doubled, {}, ranks).ok().column("p", "uy");
  CHECK(moved.at(1) - moved.at(0) == Approx(30 * 1e6 / (2 * 205e9)).scale(0));
  CHECK(run_with(library, bar + probe("5, 5") + doubled, {"Material steel/Type=doubled with state"}, ranks)
            .ok()
            .value("p", "syy") == Approx(1e6));
  const Run cracked = run_with(library, plate + doubled, {}, ranks).ok();
  CHECK(cracked.value("sif", "G") == Approx(0.91 * plate_k1 * plate_k1 / (2 * 205e9)).epsilon(0.01));
  CHECK(std::isnan(cracked.value("sif", "K1")));
  for (const auto &[text, message] : std::map<std::string, std::string>{
           {block("Postprocess r", {"Type = ragged"}), "the Postprocess plugin 'ragged' has a bug"},
           {block("Postprocess r", {"Type = lopsided"}), "the last rank alone fails"},
           {block("Material steel", {"Type = undefined"}),
            "the law of Material steel gives a stress that is no number"},
           {block("Crack edge", {"Tip enrichment = slipshod"}),
            "the Enrichment plugin 'slipshod' has a bug: its gradients"}}) {
    const Run broken = run_with(library, plate + text, {}, ranks);
    CHECK(broken.status == 1);
    CHECK_THAT(broken.err, Contains(message));
  }
}
