#include "tests/system/run.h"

namespace {

/// Installs Fissura under usr/, and builds the plugins of a folder against that.
void install_and_build(const Folder &folder, const std::string &sources, const std::string &preparation = "true") {
  shell(folder, "cmake --install '" FISSURA_BUILD_DIR "' --prefix \"$PWD/usr\" && " + preparation + " && cmake -S " +
                    sources + " -B plugin -DCMAKE_PREFIX_PATH=\"$PWD/usr\" && cmake --build plugin")
      .ok();
}

Run run_installed(const Folder &folder, const std::string &text) {
  folder.write("case.prm", text);
  return shell(folder, "usr/bin/fissura case.prm --output out").ok();
}

void check_law_and_material(const Folder &folder, const std::string &library) {
  const std::string bar =
      plate_mesh + "set Model = plane stress\n" + steel + tension + rigid_modes +
      block("Postprocess p", {"Type = probe", "Points = 5, 5"}) +
      block("Material steel", {"Type = linear hardening", "Yield stress = 0.5e6", "Plastic modulus = 1e9"});
  CHECK(run_installed(folder, library + bar).value("p", "plastic_strain") == Approx(5e-4));
  const std::string life =
      plate + block("Analysis", {"Type = fatigue", "Advances = 1"}) +
      block("Growth law", {"Type = forman", "Coefficient = 1e-20", "Exponent = 3", "Critical K = 50e6"});
  CHECK(run_installed(folder, library + life).value("growth", "rate") ==
        Approx(1e-20 * std::pow(plate_k1, 3) / (50e6 - plate_k1)).epsilon(5e-3));
}

} // namespace

TEST_CASE("The installed program runs an example, and the example plugins") {
  const Folder folder;
  install_and_build(folder, "usr/share/fissura/examples/plugin");
  shell(folder, "usr/bin/fissura usr/share/fissura/parameter_files/fatigue.prm").ok();
  const std::string library = "set Plugin libraries = plugin/libmy_plugins.so\n";
  check_law_and_material(folder, library);

  // By equilibrium, the mean stress is that on the ends, whatever the crack.
  const Run mean = run_installed(folder, library + plate + block("Postprocess mean", {"Type = mean stress"}));
  CHECK(mean.value("mean", "volume") == Approx(300));
  CHECK(mean.value("mean", "syy") == Approx(1e6));
  CHECK(mean.value("mean", "sxx") == Approx(0).margin(10));
}

TEST_CASE("The law of a material without state is called, and a plugin that breaks its contract is named") {
  const Folder folder;
  install_and_build(folder, "'" + source("tests/system/cases/stateless_material") + "'");
  const std::string doubled =
      "set Plugin libraries = plugin/libdoubled.so\n" + block("Material steel", {"Type = doubled"});
  const std::string bar = plate_mesh + "set Model = plane stress\n" + steel + tension + rigid_modes +
                          block("Postprocess p", {"Type = probe", "Points = 5, 0; 5, 30"});
  for (const unsigned ranks : {1, 2}) {
    const std::vector<double> moved =
        run_in(folder, folder.write("bar.prm", bar + doubled), {}, ranks).ok().column("p", "uy");
    CHECK(moved.at(1) - moved.at(0) == Approx(30 * 1e6 / (2 * 205e9)).scale(0));
    const Run cracked = run_in(folder, folder.write("plate.prm", plate + doubled), {}, ranks).ok();
    CHECK(cracked.value("sif", "G") == Approx(0.91 * plate_k1 * plate_k1 / (2 * 205e9)).epsilon(0.01));
    CHECK(std::isnan(cracked.value("sif", "K1")));
    const Run broken = run_in(
        folder, folder.write("ragged.prm", bar + doubled + block("Postprocess r", {"Type = ragged"})), {}, ranks);
    CHECK(broken.status == 1);
    CHECK_THAT(broken.err, Catch::Contains("the Postprocess plugin 'ragged' has a bug"));
  }
}
