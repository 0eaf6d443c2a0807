#include "tests/system/run.h"

#include <random>

namespace {

const std::string paris = block("Growth law", {"Type = paris", "Coefficient = 1e-29", "Exponent = 3"});
const std::string fatigue = plate + paris + block("Crack edge", {"Points = -1, 14.5; 2, 15"}) +
                            block("Analysis", {"Type = fatigue", "Advances = 10", "Increment = 0.3"});

/// A centre crack of half-length 1 in a plate that is nearly infinite, with K = 1e6 sqrt(pi a).
const std::string centre =
    fatigue + block("Mesh", {"Lower corner = -100, -100", "Upper corner = 100, 100", "Subdivisions = 9, 9"}) +
    block("Crack edge", {"Points = -1, 0; 1, 0"}) + block("Analysis", {"Advances = 4", "Increment = 0.25"});
const double centre_life = 2 * (1 - std::sqrt(0.5)) / (1e-29 * std::pow(1e6 * std::sqrt(M_PI), 3));

void check_same_tables(const Run &result, const Run &reference) {
  for (const char *column : {"advance", "cycles", "x", "y", "K_max"})
    check_same(result.column("growth", column), reference.column("growth", column), 1e-6);
  check_same(result.column("sif", "K1"), reference.column("sif", "K1"), 1e-6);
}

} // namespace

TEST_CASE("The life has its closed form, with closure, Walker's law and a load history") {
  const Folder folder;
  const fs::path file = folder.write("case.prm", centre);
  folder.write("history.csv", "time,load\n0,0\n1,1\n2,0.25\n3,0.75\n4,0\n");
  const auto [settings, factor] = GENERATE(table<Strings, double>(
      {{Strings(), 1},
       {{"Analysis/Load ratio=0.5", "Analysis/Closure=elber"}, std::pow(0.7 * 0.5, -3)},
       {{"Analysis/Load ratio=0.5", "Growth law/Type=walker", "Growth law/Walker exponent=0.5"}, std::pow(0.5, -1.5)},
       {{"Analysis/Load history=history.csv"}, 2 / 1.125}}));
  CAPTURE(settings);
  CHECK(run_in(folder, file, settings).ok().column("growth", "cycles").back() ==
        Approx(factor * centre_life).epsilon(6e-3));
}

TEST_CASE("Growth says why it stops") {
  const Run tough = run(centre, {"Analysis/Toughness=2.2e6"}).ok();
  CHECK_THAT(tough.files.at("summary.json"), Contains("toughness"));
  CHECK(tough.column("growth", "K_max").back() == Approx(2.2e6).epsilon(5e-3));
  CHECK_THAT(run(centre, {"Growth law/Threshold=2e6"}).ok().files.at("summary.json"), Contains("arrest"));
  CHECK_THAT(run(centre, {"Load pull/Value=1e6", "Interface i/Type=contact"}).ok().out, Contains("arrest"));
  CHECK_THAT(run(fatigue, {"Analysis/Increment=1.1"}).ok().files.at("summary.json"), Contains("severed"));
}

TEST_CASE("A front stops at another crack, which grows on") {
  const Run result = run(fatigue + block("Crack wall", {"Type = polyline", "Points = 3, 13; 3, 17"}),
                         {"Analysis/Direction=straight", "Analysis/Advances=5"})
                         .ok();
  const std::string &table = result.files.at("growth.csv"), last = table.substr(table.find("\n5,"));
  CHECK_THAT(last, Contains("wall") && !Contains("edge"));
}

TEST_CASE("Two tips that head for each other join, and leave the K of one crack") {
  const Strings two{"Crack edge/Points=-1, 15; 2, 15", "Analysis/Advances=1", "Analysis/Direction=straight"};
  const Run joined = run(fatigue + block("Crack inner", {"Type = polyline", "Points = 2.2, 15.002; 5, 15"}), two).ok();
  const double tip = joined.column("sif", "x").back();
  CHECK(joined.column("sif", "K1").size() == 3 + 1);
  CHECK(
      joined.column("sif", "K1").back() ==
      Approx(run(plate, {fmt::format("Crack edge/Points=-1, 15; {}, 15", tip)}).ok().value("sif", "K1")).epsilon(1e-3));
}

TEST_CASE("A level-set crack grows as the same polyline does") {
  const std::string rest = plate_mesh + steel + tension + rigid_modes + sif +
                           block("Analysis", {"Type = propagation", "Advances = 3", "Increment = 0.5"});
  const Run line = run(rest + block("Crack c", {"Type = polyline", "Points = -1, 14; 3, 16"})).ok();
  const Run set = run(rest + block("Crack c", {"Type = level sets", "Normal level set = x - 2 * (y - 14.5)",
                                               "Tangent level set = x - 3"}))
                      .ok();
  check_same(set.column("growth", "y"), line.column("growth", "y"), 1e-5);
}

TEST_CASE("Five advances and a resume on three ranks give the tables of ten") {
  const Run whole = run(fatigue).ok();
  const Folder folder;
  const fs::path file = folder.write("case.prm", fatigue);
  run_in(folder, file, {"Analysis/Advances=5"}).ok();

  SECTION("from the latest checkpoint") { check_same_tables(run_in(folder, file, {"--resume"}, 3).ok(), whole); }
  SECTION("from the previous one, if the latest is cut short or missing") {
    if (GENERATE(true, false))
      fs::resize_file(folder.path / "out/checkpoint.bin", 300);
    else
      fs::remove(folder.path / "out/checkpoint.bin");
    const Run resumed = run_in(folder, file, {"--resume"}).ok();
    CHECK_THAT(resumed.out, Contains("checkpoint.bin is") && Contains("Advance 5") && !Contains("Advance 4"));
    check_same_tables(resumed, whole);
  }
  SECTION("but not for a changed model") {
    const Run refused = run_in(folder, file, {"--resume", "Load pull/Value=-2e6"}, 2);
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, Contains("Load pull/Value"));
    CHECK(refused.column("growth", "advance").size() == 6);
  }
}

TEST_CASE("A run that is killed or signalled resumes to the same tables") {
  const Run whole = run(fatigue).ok();
  std::mt19937 generator(1);
  for (unsigned trial = 0; trial < 22; ++trial) {
    const Folder folder;
    const fs::path file = folder.write("case.prm", fatigue);
    const std::string signal = trial == 20 ? "TERM" : trial == 21 ? "USR1" : "KILL";
    const double delay = trial < 20 ? std::uniform_real_distribution(0., whole.summary("total"))(generator) : 0;
    CAPTURE(signal, delay);
    const Run stopped = shell(
        folder,
        fmt::format("{} & until [ -e out/{} ] || ! kill -0 $!; do sleep 0.005; done; sleep {}; kill -{} $!; wait $!",
                    command(file), trial < 20 ? ".fissura-files" : "checkpoint.bin", delay, signal));
    if (trial >= 20)
      CHECK_THAT(stopped.ok().files.at("summary.json"), Contains("interrupted"));
    check_same_tables(run_in(folder, file, {"--resume"}).ok(), whole);
  }
}

TEST_CASE("The life up to a link-up is within its error bar") {
  const std::string pair = plate + paris + block("Crack edge", {"Points = -1, 15; 3, 15"}) +
                           block("Crack inner", {"Type = polyline", "Points = 3.25, 15; 5, 15"}) +
                           block("Analysis", {"Type = fatigue", "Maximum extension = 0.6"});
  const Run usual = run(pair).ok(), fine = run(pair, {"Analysis/Life tolerance=0.005"}).ok();
  CHECK_THAT(usual.out, Contains("has linked up") && Contains("Reason: extension"));
  CHECK(usual.column("growth", "cycles").back() ==
        Approx(fine.column("growth", "cycles").back()).epsilon(usual.summary("relative_error")));
}

TEST_CASE("Two tips that hook toward each other's cracks cut out no chip") {
  const Run result =
      run(plate + block("Crack edge", {"Points = -1, 15; 3.8, 15; 4.6, 15.27"}) +
          block("Crack inner", {"Type = polyline", "Points = 2.6, 15.03; 3.4, 15.3; 7, 15.3"}) +
          block("Analysis", {"Type = propagation", "Direction = straight", "Increment = 1.5", "Advances = 1"}))
          .ok();
  CHECK_THAT(result.out, Contains("has linked up") && !Contains("severed"));
}
