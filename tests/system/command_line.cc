#include "tests/system/run.h"

TEST_CASE("Bad input gets one message that names the cause, and status 2") {
  const auto [setting, message] =
      GENERATE(table<std::string, std::string>({{"Material steel/Poisson ratio=0,3", "decimals with a point"},
                                                {"Material steel/Poison ratio=0.3", "Did you mean 'Poisson ratio'"},
                                                {"Material steel/Poisson ratio=0.5", "below 0.5"},
                                                {"Load pull/Boundary=y mxa", "Did you mean 'y max'"},
                                                {"Load pull/Value=sqrt(y - 15)", "not finite"},
                                                {"Load pull/Type=presure", "Did you mean 'pressure'"},
                                                {"Crack edge/Points=20, 15; 25, 15", "Crack edge cuts no cell"},
                                                {"Analysis/Type=modal", "Density"},
                                                {"Mesh/Subdivisions=100000, 100000", "limit"}}));
  const Run result = run(plate, {setting}, 2);
  CHECK(result.status == 2);
  CHECK_THAT(result.err, Contains(message));
  CHECK(result.err.find("Error:") == result.err.rfind("Error:"));
}

TEST_CASE("A body or a cut-off piece with no support is named") {
  const std::string loose = plate_mesh + steel + tension + edge_crack;
  CHECK_THAT(run(loose).err, Contains("the body is free to move"));
  const Run cut = run(loose + block("Support s", {"Type = displacement", "Boundary = y min"}),
                      {"Crack edge/Points=-1, 20; 11, 20"}, 2);
  CHECK(cut.status == 2);
  CHECK_THAT(cut.err, Contains("the piece of the body between (0, 19."));
  CHECK_THAT(run(plate, {"Load pull/Boundary=y max"}).ok().out, Contains("do not balance"));
}

TEST_CASE("--validate lists every error with its line, and runs no script") {
  const Run result =
      run(plate + "subsection Load two\n set Type = pressure\n set Boundary = top\n set Value = 1 +\nend\n",
          {"--validate", "Mesh/Front refinements=automatic"});
  CHECK(result.status == 2);
  CHECK_THAT(result.err, Contains("case.prm:30") && Contains("case.prm:31"));

  const Folder folder;
  const std::string script = fmt::format("Printf(\"ran\") > \"{}/witness\";\n", folder.path.string());
  const fs::path file = folder.write("case.prm", "set Model = plane strain\n" +
                                                     block("Mesh", {"Type = file", "File = part.geo"}) + steel);
  folder.write("part.geo", script);
  folder.write("part.msh", script);
  run_in(folder, file, {"--validate"}).ok();
  CHECK(run_in(folder, file, {"--validate", "Mesh/File=part.msh"}).status == 2);
  CHECK(!fs::exists(folder.path / "witness"));
  CHECK_THAT(run_in(folder, file).err, Contains("no 2D or 3D cells"));
  CHECK(fs::exists(folder.path / "witness"));
}

TEST_CASE("A failed Check, or one that selects nothing, gives status 3") {
  const std::string checked =
      plate + block("Check k", {"Quantity = sif/K1", "Reference = 11.19e6", "Relative tolerance = 0.01",
                                "Where = crack == \"edge\" & step = 1"});
  run(checked).ok();
  CHECK(run(checked, {"Check k/Reference=12e6"}).status == 3);
  CHECK(run(checked, {"Check k/Where=step > 1"}).status == 3);
  CHECK(run(checked, {"Check k/Quantity=sif/K4"}).status == 2);
}

TEST_CASE("parameters.prm runs again, and results are neither mixed nor lost") {
  const Folder folder;
  const fs::path file = folder.write("case.prm", plate + block("Postprocess ../old", {"Type = norms"}));
  const Run first = run_in(folder, file, {"Load pull/Value=-2e6"}).ok();
  CHECK(first.files.count("_._old.csv") == 1);
  CHECK(run(first.files.at("parameters.prm")).ok().files.at("sif.csv") == first.files.at("sif.csv"));

  folder.write("out/notes.txt", "mine");
  CHECK(run_in(folder, file, {"Crack edge/Points=20, 15; 25, 15"}).files == shell(folder, "true").files);
  const Run full_disk = shell(folder, "ulimit -f 40; " + command(file));
  CHECK(full_disk.status == 1);
  CHECK_THAT(full_disk.err, Contains("cannot be written"));
  CHECK(read_file(folder.path / "out/previous/sif.csv") == first.files.at("sif.csv"));

  const Run second = run_in(folder, folder.write("other.prm", plate)).ok();
  CHECK(second.files.count("_._old.csv") == 0);
  CHECK(second.files.at("notes.txt") == "mine");
  CHECK(shell(folder, FISSURA_BUILD_DIR "/fissura case.prm --output case.prm/below").status == 2);
}

TEST_CASE("The parameter reference is up to date") {
  CHECK(shell(Folder(), FISSURA_BUILD_DIR "/fissura --describe").ok().out == read_file(source("doc/parameters.md")));
  CHECK_THAT(shell(Folder(), FISSURA_BUILD_DIR "/fissura --describe crack 'level sets'").ok().out,
             Contains("Normal level set") && !Contains("First axis"));
}
