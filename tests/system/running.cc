#include "tests/system/run.h"

namespace {

/// Some 150 000 unknowns, whose factors take over a gigabyte.
const std::string large =
    "set ParaView output = none\n" +
    block("Mesh", {"Type = box", "Lower corner = 0, 0, 0", "Upper corner = 1, 1, 1", "Subdivisions = 18, 18, 18"}) +
    steel + tension + rigid_modes + block("Solver", {"Type = direct"});

} // namespace

TEST_CASE("A second run into one folder is refused, unless the first is dead") {
  const Folder folder;
  const fs::path file = folder.write("case.prm", plate);
  const Run second = shell(folder, "exec " + command(file, {"Analysis/Steps=100000"}) +
                                       " > first.log & first=$!; "
                                       "until [ -e out/sif.csv ]; do sleep 0.1; done; " +
                                       command(file) + "; status=$?; kill -9 $first; wait; exit $status");
  CHECK(second.status == 2);
  CHECK_THAT(second.err, Contains("in use by another run"));
  run_in(folder, file).ok();
}

TEST_CASE("One rank that runs out of memory ends them all, with a message") {
  const Folder folder;
  folder.write("case.prm",
               large + (GENERATE(false, true) ? block("Crack c", {"Type = level sets", "Normal level set = y - 0.51",
                                                                  "Tangent level set = -1"}) +
                                                    block("Interface i", {"Type = contact"})
                                              : ""));
  const int megabytes = GENERATE(1300, 1900);
  folder.write("limited",
               fmt::format("[ $OMPI_COMM_WORLD_RANK = 0 ] || ulimit -v {}\nexec {}/fissura case.prm --output out\n",
                           1000 * megabytes, FISSURA_BUILD_DIR));
  const Run result =
      shell(folder, "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 timeout 200 " FISSURA_MPIEXEC
                    " --oversubscribe -np 2 sh limited");
  CHECK(result.status == 1);
  CHECK_THAT(result.err, Contains("the memory ran out") && Contains(" MB") && Contains("Use more nodes"));
  CHECK_THAT(result.out, !Contains("increment is cut"));
}

TEST_CASE("Runs that start together all succeed") {
  const Folder folder;
  folder.write("case.prm", plate_mesh + steel + rigid_modes);
  shell(folder, "seq 24 | xargs -P 8 -I N " FISSURA_BUILD_DIR "/fissura case.prm --output runN > log").ok();
}

TEST_CASE("A long phase is not silent") {
  const Folder folder;
  folder.write("slow.geo", "Sleep 9;\n");
  CHECK_THAT(run_in(folder, folder.write("case.prm", block("Mesh", {"Type = file", "File = slow.geo"}) + steel)).out,
             Contains(" s: input"));
}

TEST_CASE("A tolerance that round-off does not allow is warned of") {
  CHECK_THAT(run(plate, {"Solver/Tolerance=1e-15"}).ok().out, Contains("'Tolerance' of 1e-15 is not met"));
  CHECK_THAT(run(plate + block("Interface i", {"Type = contact"}), {"Solver/Tolerance=1e-15"}).ok().out,
             Contains("is not met"));
}
