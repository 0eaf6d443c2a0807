#include "tests/system/run.h"

namespace {

const std::string law = block("Growth law", {"Type = paris", "Coefficient = 1e-27", "Exponent = 3"});
const std::string fatigue = plate + law + block("Analysis", {"Type = fatigue", "Advances = 2", "Increment = 0.3"});
const std::string bending = block("Load bend", {"Type = pressure", "Boundary = y min, y max", "Value = 2e5 * (x - 5)"});

Run fly(const std::string &text, const std::string &states, const Strings &settings = {}, unsigned ranks = 1) {
  const Folder folder;
  folder.write("mission.csv", states);
  return run_in(folder, folder.write("case.prm", text + block("Analysis", {"Mission = mission.csv"})), settings, ranks);
}

} // namespace

TEST_CASE("A steady and a cyclic load give the life of their load ratio") {
  const double ratio = GENERATE(0.4, -0.5);
  const std::string text = fatigue + block("Analysis", {"Closure = elber"});
  const double life = run(text, {fmt::format("Analysis/Load ratio={}", ratio)}).ok().summary("cycles");
  const Run split = run(text + block("Load pull", {fmt::format("Value = -1e6 * (1 - {})", ratio)}) +
                        block("Load mean", {"Type = pressure", "Boundary = y min, y max",
                                            fmt::format("Value = -1e6 * {}", ratio), "Cycling = steady"}));
  CHECK(split.ok().summary("cycles") == Approx(life).epsilon(1e-4));
  const std::vector<double> k = split.column("load_cases", "K1");
  CHECK(k.at(1) / k.at(0) == Approx(ratio / (1 - ratio)).epsilon(1e-5));
  CHECK(fly(text, fmt::format("pull\n{}\n1\n", ratio)).ok().summary("cycles") == Approx(life).epsilon(1e-4));
}

TEST_CASE("A mission is counted on the history of K") {
  const Run result = fly(fatigue + bending, "time,pull,bend\n0,0,0\n1,1,0.5\n2,0.5,0\n3,0.2,2\n", {}, GENERATE(1, 2));
  const std::vector<double> k = result.ok().column("load_cases", "K1");
  const double pull = k.at(0), bend = k.at(1), first = pull + bend / 2, second = pull / 5 + 2 * bend;
  CHECK(pull == Approx(plate_k1).epsilon(0.01));
  const double damage = std::pow(std::max(first, second), 3) + std::pow(std::min(first, second) - pull / 2, 3);
  CHECK(result.value("growth", "rate") == Approx(1e-27 * damage / 2).epsilon(1e-4));
  CHECK(result.summary("blocks") == Approx(result.summary("cycles") / 2));
  CHECK_THAT(result.out, Contains("4 states") && !Contains("out of phase"));
}

TEST_CASE("With contact a mission's states are solved, and a mission resumes") {
  const std::string states = "pull,bend\n0.2,0\n1,0.5\n0.5,0\n0.2,2\n";
  const double life = fly(fatigue + bending, states).ok().summary("cycles");
  CHECK(fly(fatigue + bending + block("Interface lips", {"Type = contact"}), states).ok().summary("cycles") ==
        Approx(life).epsilon(0.01));

  const Folder folder;
  folder.write("mission.csv", states);
  const fs::path file = folder.write("case.prm", fatigue + bending + block("Analysis", {"Mission = mission.csv"}));
  run_in(folder, file, {"Analysis/Advances=1"}).ok();
  CHECK(run_in(folder, file, {"--resume"}).ok().summary("cycles") == Approx(life).epsilon(1e-6));
}

TEST_CASE("Modes out of phase are warned of") {
  const std::string shear = block("Load shear", {"Type = uncracked stress", "Value = 0, 0, 0, 2e6"});
  CHECK_THAT(fly(fatigue + shear, "pull,shear\n0,0\n1,0\n0,0\n0,1\n").ok().out, Contains("out of phase"));
}

TEST_CASE("A mission that cannot be meant is refused") {
  const auto refusal = [](const Run &result) {
    CHECK(result.status == 2);
    return result.err;
  };
  CHECK_THAT(refusal(fly(fatigue, "pull,bnd\n0,0\n1,1\n")), Contains("names no Load"));
  CHECK_THAT(refusal(fly(fatigue, "pull\n1\n1\n")), Contains("no cycle"));
  CHECK_THAT(refusal(fly(fatigue, "pull\n0\n1\n", {"Analysis/Load ratio=0.1"})), Contains("cannot be combined"));
  CHECK_THAT(refusal(fly(fatigue, "pull\n0\n1\n", {"Analysis/Constant K=1e6"})), Contains("cannot be combined"));
  CHECK_THAT(refusal(fly(fatigue, "pull\n0\n1\n", {"Load pull/Cycling=steady"})), Contains("steady"));
  CHECK_THAT(refusal(run(fatigue, {"Load pull/Cycling=steady"})), Contains("every load is steady"));
}

TEST_CASE("Loads of a mission need to balance only together") {
  const Folder folder;
  const fs::path file =
      folder.write("in.prm", plate_mesh + steel + edge_crack + rigid_modes +
                                 block("Load top", {"Type = pressure", "Boundary = y max", "Value = -1e6"}) +
                                 block("Load foot", {"Type = pressure", "Boundary = y min", "Value = -1e6"}) +
                                 block("Growth law", {"Type = paris", "Coefficient = 1e-29", "Exponent = 3"}) +
                                 block("Analysis", {"Type = fatigue", "Advances = 0", "Mission = mission.csv"}));
  const unsigned ranks = GENERATE(1, 2);
  folder.write("mission.csv", "top, foot\n0, 0\n1, 1\n");
  CHECK_THAT(run_in(folder, file, {}, ranks).ok().out, !Contains("do not balance"));
  folder.write("mission.csv", "top, foot\n0, 0\n1, 1\n0.5, 0.4\n");
  CHECK_THAT(run_in(folder, file, {}, ranks).ok().out, Contains("do not balance"));
}
