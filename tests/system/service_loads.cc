#include "tests/system/run.h"

namespace {

const std::string unloaded = plate_mesh + steel + edge_crack + rigid_modes + sif;

std::string probe(const std::string &points) { return block("Postprocess at", {"Type = probe", "Points = " + points}); }

/// A quarter of a ring with the radii 1 and 2, between 20 and 110 degrees. In 3D it is 0.4 thick.
std::string sector(const Folder &folder, unsigned dim) {
  folder.write("sector.geo",
               "For i In {0:1}\nt = (20 + 90 * i) * Pi / 180; Point(2 + 2 * i) = {Cos(t), Sin(t), 0};\n"
               "Point(3 + 2 * i) = {2 * Cos(t), 2 * Sin(t), 0};\nEndFor\nPoint(9) = {0, 0, 0};\n"
               "Line(1) = {2, 3}; Circle(2) = {3, 9, 5}; Line(3) = {5, 4}; Circle(4) = {4, 9, 2};\n"
               "Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Mesh.ElementOrder = 2; Mesh.MeshSizeMax = 0.2;\n" +
                   std::string(dim == 2 ? "Physical Surface(\"part\") = {1}; Physical Curve(\"cuts\") = {1, 3};\n"
                                          "Physical Curve(\"bore\") = {4};\n"
                                        : "e[] = Extrude {0, 0, 0.4} {Surface{1};}; Physical Volume(\"part\") = {1};\n"
                                          "Physical Surface(\"cuts\") = {1, e[0], e[2], e[4]};\n"
                                          "Physical Surface(\"bore\") = {e[5]};\n"));
  return std::string(dim == 2 ? "set Model = plane strain\n" : "") +
         block("Mesh", {"Type = file", "File = sector.geo"}) +
         block("Material m", {"Type = linear elastic", "Young modulus = 1000", "Poisson ratio = 0.3"}) +
         block("Support cuts", {"Type = normal", "Boundary = cuts"}) + probe(dim == 2 ? "0, 1.5" : "0, 1.5, 0.2");
}

/// Balanced, and 0 at the plate's ends: from the Airy function (1 - cos(kx)) exp(-(y - 15)^2 / 25) / k^2.
const std::string weld =
    "set Constants = S = 1e6, k = pi / 5\n" +
    block("Load weld", {"Type = residual stress",
                        "Value = S * (1 - cos(k * x)) / k^2 * (4 * (y - 15)^2 / 625 - 2 / 25) * exp(-(y - 15)^2 / 25), "
                        "S * cos(k * x) * exp(-(y - 15)^2 / 25), 0, "
                        "S * sin(k * x) / k * 2 * (y - 15) / 25 * exp(-(y - 15)^2 / 25)"});

} // namespace

TEST_CASE("A force and a moment are the linear traction that has them") {
  const auto end = [](const std::string &side, const Strings &entries) {
    return block("Load " + side, {"Type = force", "Boundary = y " + side}) + block("Load " + side, entries);
  };
  const double k = run(plate, {"Load pull/Value=-1e6 - 1.2e5 * (5 - x)"}).ok().value("sif", "K1");
  const Run stated =
      run(unloaded + end("max", {"Force = 0, 1e7", "Moment = -1e7"}) + end("min", {"Force = 0, -1e7", "About = 4, 0"}));
  CHECK(stated.ok().value("sif", "K1") == Approx(k).epsilon(1e-7));
  CHECK_THAT(run(unloaded + end("max", {"About = 0, 0"})).err, Contains("neither a 'Force' nor a 'Moment'"));
}

TEST_CASE("A bearing load is a cosine pressure with its resultant") {
  const std::string specimen =
      "set Model = plane stress\n" +
      block("Mesh", {"Type = file", "File = " + source("parameter_files/compact_tension.geo")}) + steel + rigid_modes +
      sif + block("Crack notch", {"Type = polyline", "Points = -0.015, 0; 0.015, 0"}) +
      block("Load pins", {"Type = pressure", "Boundary = upper hole, lower hole",
                          "Value = 2 * 0.4 / (pi * 0.00625^2) * max(abs(y) - 0.01375, 0)"});
  const Run result = run_file("parameter_files/fatigue.prm", {"Analysis/Advances=0"}).ok();
  CHECK(result.value("sif", "K1") == Approx(run(specimen).ok().value("sif", "K1")).epsilon(1e-3));
  CHECK_THAT(result.out, !Contains("Warning"));
}

TEST_CASE("A spinning disc has the stress of the closed form") {
  const std::string disc =
      "set Model = axisymmetric\n" +
      block("Mesh",
            {"Type = box", "Lower corner = 0, 0", "Upper corner = 1, 0.02", "Subdivisions = 25, 1", "Degree = 2"}) +
      steel + rigid_modes + probe("0.5, 0.01") + block("Load spin", {"Type = rotation", "Angular velocity = 100"});
  CHECK(run(disc, {"Material steel/Density=8000"}).ok().value("at", "sxx") ==
        Approx(3.3 / 8 * 8e7 * 0.75).epsilon(2e-3));
  CHECK_THAT(run(disc).err, Contains("ensity"));
}

TEST_CASE("Sloped planes of symmetry and a fitted bore give Lame's tube") {
  const unsigned dim = GENERATE(2, 3), ranks = GENERATE(1, 2);
  const Folder folder;
  const std::string part = sector(folder, dim);
  const auto radial = [](double r) { return 1.3 / 3000 * (0.4 * r + 4 / r); };
  for (const std::string &inside :
       {block("Load p", {"Type = pressure", "Boundary = bore", "Value = 1"}),
        block("Support fit", {"Type = normal", "Boundary = bore", fmt::format("Value = {}", -radial(1))})}) {
    const Run result = run_in(folder, folder.write("case.prm", part + inside), {}, ranks).ok();
    CHECK(result.value("at", "uy") == Approx(radial(1.5)).epsilon(2e-3));
    CHECK(std::abs(result.value("at", "ux")) < 2e-3 * radial(1.5));
  }
}

TEST_CASE("The uncracked stress on the lips gives the loaded part's K, path and life") {
  const std::string lips = block("Load lips", {"Type = uncracked stress", "Value = 0, 1e6, 0, 0"});
  const std::string growth = block("Analysis", {"Type = fatigue", "Advances = 3", "Increment = 0.4"}) +
                             block("Growth law", {"Type = paris", "Coefficient = 1e-27", "Exponent = 3"}) +
                             block("Crack edge", {"Points = -1, 12; 3, 15"});
  const Run direct = run(plate + growth).ok(), superposed = run(unloaded + lips + growth, {}, 2).ok();
  check_same(superposed.column("growth", "K_max"), direct.column("growth", "K_max"), 3e-3);
  CHECK(superposed.summary("cycles") == Approx(direct.summary("cycles")).epsilon(0.01));
  CHECK_THAT(superposed.out, !Contains("Warning: The"));
}

TEST_CASE("Residual stress gives the K of the same lip pressure on every ring") {
  const std::string cells = GENERATE("hypercube", "simplex");
  const Strings settings{"Mesh/Cells=" + cells, "Mesh/Degree=2", "Crack edge/Points=-1, 15; 3, 15"};
  const double k = run(unloaded + block("Load p", {"Type = lip pressure", "Value = 1e6 * cos(pi * x / 5)"}), settings)
                       .ok()
                       .value("sif", "K1");
  for (const double radius : {0.5, 1., 2.}) {
    const std::string ring = block(
        "Postprocess sif", {fmt::format("Inner radius = {}", radius / 2), fmt::format("Outer radius = {}", radius)});
    const Run result = run(unloaded + weld + ring, settings, radius == 1 ? 2 : 1).ok();
    CHECK(result.value("sif", "K1") == Approx(k).epsilon(3e-3));
    CHECK(result.value("sif", "G") == Approx(result.value("sif", "G_irwin")).epsilon(6e-3));
    CHECK_THAT(result.out, !Contains("Warning"));
  }
}

TEST_CASE("Residual stress presses shut lips together, adds to yielding, and must be balanced") {
  const Run shut = run(unloaded + weld + block("Interface lips", {"Type = contact"}) +
                           block("Postprocess lips", {"Type = lips", "Points = 1, 15"}),
                       {"Constants=S=-1e6", "Crack edge/Points=-1, 15; 2, 15"});
  CHECK(shut.ok().value("lips", "pressure") == Approx(1e6 * std::cos(M_PI / 5)).epsilon(0.03));

  // A bar that is held at its length with 60 in it yields at 100 after a further strain of 40 / E.
  const std::string bar =
      "set Model = plane stress\n" +
      block("Mesh", {"Type = box", "Lower corner = 0, 0", "Upper corner = 1, 1", "Subdivisions = 2, 2"}) +
      block("Material m", {"Type = von mises", "Young modulus = 1e5", "Poisson ratio = 0.3", "Yield stress = 100"}) +
      rigid_modes + probe("0.4, 0.4") + block("Load r", {"Type = residual stress", "Value = 0, 60, 0, 0"}) +
      block("Support ends", {"Type = displacement", "Boundary = y min, y max", "Components = y"});
  CHECK(run(bar, {"Support ends/Value=3e-4 * y"}).ok().value("at", "syy") == Approx(90));
  CHECK(run(bar, {"Support ends/Value=6e-4 * y"}).ok().value("at", "syy") == Approx(100));

  CHECK_THAT(run(unloaded + weld, {"Load weld/Value=0, 1e6, 0, 0"}).ok().out, Contains("balance"));
}
