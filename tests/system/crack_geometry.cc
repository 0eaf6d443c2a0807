#include "tests/system/run.h"

namespace {

Run run_case(const std::string &name, const Strings &settings = {}, unsigned ranks = 1) {
  return run_file("tests/system/cases/" + name + ".prm", settings, ranks).ok();
}

void check_no_warning(const Run &result) { CHECK_THAT(result.out, !Contains("Warning")); }

/// A slab of 10 x 30 x 4, as the plate, which cannot contract sideways and so has its K all along a straight front.
const std::string slab =
    block("Mesh", {"Type = box", "Lower corner = 0, 0, 0", "Upper corner = 10, 30, 4", "Subdivisions = 5, 15, 2"}) +
    steel + block("Material steel", {"Poisson ratio = 0"}) + tension + rigid_modes + sif;

} // namespace

TEST_CASE("A crack that starts on a hole has the K of one that starts inside it") {
  check_all(run_case("mouth_on_hole/on_surface", {}, 2).column("sif", "K1"), 435.3, 0.1);
  check_all(run_case("mouth_on_hole/from_inside_hole").column("sif", "K1"), 435.3, 0.1);

  const auto [segments, order] = GENERATE(table<int, int>({{7, 1}, {16, 1}, {7, 2}}));
  CAPTURE(segments, order);
  const Folder folder;
  folder.write("m.geo", read_file(source("tests/system/cases/mouth_on_hole/m.geo")) +
                            fmt::format("Mesh.MeshSizeFromCurvature = {}; Mesh.ElementOrder = {};\n", segments, order));
  const fs::path file = folder.write("case.prm", read_file(source("tests/system/cases/mouth_on_hole/on_surface.prm")));
  const Run typed = run_in(folder, file).ok();
  check_no_warning(typed);
  check_same(typed.column("sif", "K1"),
             run_in(folder, file, {"Crack c/Points=0, 0; 8 * cos(th), 8 * sin(th)"}).ok().column("sif", "K1"), 1e-3);
}

TEST_CASE("A hair of ligament is broken or named") {
  const Run hair = run_case("mouth_on_hole/hair_gap");
  check_no_warning(hair);
  check_all(hair.column("sif", "K1"), 1139.4, 0.1);

  const Run broken = run_case("mouth_on_hole/hair_gap", {"Crack c/Points=0.02, 0; 15, 0"});
  CHECK_THAT(broken.out, Contains("0.02 short of the surface"));
  check_all(broken.column("sif", "K1"), 1139.4, 0.1);

  const Run kept = run_case("mouth_on_hole/hair_gap", {"Crack c/Points=0.1, 0; 15, 0"});
  CHECK_THAT(kept.out, Contains("front 1 leaves a ligament of only 0.1"));
  CHECK(kept.column("sif", "K1").size() == 2);
}

TEST_CASE("A 3D crack that starts a hair inside the surface has a mouth") {
  const std::string cells = GENERATE("hypercube", "simplex");
  const Run result = run(slab + block("Crack c", {"Type = level sets", "Normal level set = y - 15",
                                                  "Tangent level set = max(x - 5, 1e-6 - x)"}),
                         {"Mesh/Cells=" + cells}, 2)
                         .ok();
  check_no_warning(result);
  check_all(result.column("sif", "K1"), plate_k1, 5e-3 * plate_k1);
}

TEST_CASE("A crack that lies on cell faces and then turns keeps all its lips") {
  for (const char *name : {"on_line", "off_line"})
    check_all(run_case(std::string("kink_off_mesh_line/") + name).column("sif", "G"), 3.199e-6, 2e-9);
  check_all(run_case("kink_off_mesh_line/lip_pressure", {}, 2).column("sif", "K1"), 0.93178, 5e-5);
  check_all(run_case("kink_off_mesh_line/contact_on").column("lips", "pressure"), 1, 1e-4);
  check_all(run_case("kink_off_mesh_line/plastic").column("sif", "G"), 5.7, 0.06);
  for (const Run &grown : {run_case("kink_off_mesh_line/growth_3d"), run_file("parameter_files/propagation.prm")}) {
    const std::vector<double> g = grown.ok().column("sif", "G"), irwin = grown.column("sif", "G_irwin");
    for (std::size_t i = 0; i < g.size(); ++i)
      CHECK(g[i] == Approx(irwin[i]).epsilon(0.01));
  }
}

TEST_CASE("A corner crack at a hole leaves the far side shut as it grows") {
  const Run result = run_case("crack_across_hole/grow", {}, GENERATE(1, 2));
  check_all({result.column("growth", "K_max").back()}, 550, 50);
  const std::vector<double> uy = result.column("across", "uy");
  CHECK(uy.at(2) - uy.at(3) == Approx(0.02 * 100 / 200e3).epsilon(0.2)); // the strain between the two points
}

TEST_CASE("K stays tame wherever the integration points fall, and the ends are marked") {
  const Run result = run_case("wild_k/static", {"Mesh/Front refinements=3", "Postprocess sif/Front points=21"});
  const std::vector<double> k = result.column("sif", "K1"), marks = result.column("sif", "extrapolated");
  check_same({k.front(), *std::min_element(k.begin(), k.end()), k.back()}, {561, 393, 417}, 0.03);
  CHECK((marks.front() == 1 && marks.at(10) == 0 && marks.back() == 1));

  for (const Run &coarse : {run_case("wild_k/static"), run_case("wild_k/arrest")}) {
    check_all(coarse.column("sif", "K1"), 470, 100);
    for (const char *mode : {"K2", "K3"})
      check_all(coarse.column("sif", mode), 0, 4);
    check_all(coarse.column("sif", "T"), 0, 300);
    CHECK_THAT(coarse.out, !Contains("arrest:"));
  }
}

TEST_CASE("The mirror ends of a front have the same K, at whatever angle they meet the surface") {
  const double depth = GENERATE(0., -0.6, 0.5);
  CAPTURE(depth);
  const Folder folder;
  folder.write("block.geo", "SetFactory(\"OpenCASCADE\"); Box(1) = {-4, -5, 0, 8, 10, 5}; Mesh.MeshSizeMax = 2;\n"
                            "Physical Volume(\"block\") = {1}; Physical Surface(\"y min\") = {3};\n"
                            "Physical Surface(\"y max\") = {4};\n");
  const std::string model = block("Mesh", {"Type = file", "File = block.geo"}) + steel + tension + rigid_modes + sif +
                            block("Crack c", {"Type = ellipse", fmt::format("Center = 0, 0, {}", depth),
                                              "First axis = 1, 0, 0", "Second axis = 0, 0, 1"});
  const std::vector<double> k = run_in(folder, folder.write("case.prm", model)).ok().column("sif", "K1");
  CHECK(k.front() == Approx(k.back()).epsilon(0.03));
  check_all(k, 1.3e6, 0.8e6);
}

TEST_CASE("Contact on an arc is right at default settings") {
  const std::string cells = GENERATE("hypercube", "simplex");
  const Run sliding = run_case("curved_contact/friction", {"Mesh/Cells=" + cells});
  check_same(sliding.column("sif", "K2"), {-21.6, 21.6}, 0.02);
  check_all(sliding.column("sif", "K1"), 0, 0.02 * 21.6);

  const Run pressed = run_case("curved_contact/hydrostatic", {"Mesh/Cells=" + cells}, 2);
  check_all(pressed.column("all", "pressure"), 100, 0.2);
  for (const char *mode : {"K1", "K2"})
    check_all(pressed.column("sif", mode), 0, 0.05);
}

TEST_CASE("A crack goes on from the tip of a slit in the mesh, straight or at an angle") {
  for (const char *name : {"from_tip", "whole_length"}) {
    const Run result = run_case(std::string("slit_continued/") + name);
    check_no_warning(result);
    check_all(result.column("sif", "K1"), 2.3665, 3e-4);
  }
  // Its prolongation then runs back into the material beside the slit.
  const Run kinked = run_case("slit_continued/whole_length", {"Crack c/Points=0, 0; 0.2, 0; 0.35, 0.1"});
  for (const char *start : {"0.2, 0", "0.20001, 0.00002"})
    check_same(run_case("slit_continued/from_tip", {fmt::format("Crack c/Points={}; 0.35, 0.1", start)}, 2)
                   .column("sif", "K1"),
               kinked.column("sif", "K1"), 1e-3);
}

TEST_CASE("A branch that stops a hair short of its crack, or a hair beyond, joins it") {
  const auto with_root = [](const std::string &root) {
    return run(plate + block("Crack branch", {"Type = polyline", "Points = " + root + "; 4.5, 17"})).ok();
  };
  const Run exact = with_root("3, 15");
  for (const char *root : {"3, 15.0001", "3, 14.9999"})
    check_same(with_root(root).column("sif", "K1"), exact.column("sif", "K1"), 1e-3);
}

TEST_CASE("Without Poisson's effect, a crack through a notched plate has the K of its profile") {
  const std::string profile = "SetFactory(\"OpenCASCADE\");\n"
                              "x[] = {0, 0, 20, 20, 0, 0, 5};\ny[] = {-2, -15, -15, 15, 15, 2, 0};\n"
                              "For i In {0:6}\nPoint(i + 1) = {x[i], y[i], 0};\nEndFor\n"
                              "For i In {1:7}\nLine(i) = {i, i % 7 + 1};\nEndFor\n"
                              "Curve Loop(1) = {1:7};\nPlane Surface(1) = {1};\nMesh.MeshSizeMax = 3;\n";
  // From the root, so that the material lies behind it too; an arc; and a kink of 63 degrees just behind the front.
  const auto [normal, tangent] =
      GENERATE(table<std::string, std::string>({{"y - 0.6 * (x - 5)", "max(x - 9, 5 - x)"},
                                                {"8 - sqrt((x - 5)^2 + (y - 8)^2)", "max(x - 10, 4 - x, y - 8)"},
                                                {"y - 2 * max(x - 8, 0)", "y + x - 9.2"}}));
  CAPTURE(normal);
  const Folder folder;
  folder.write("2.geo", profile + "Physical Surface(\"part\") = {1};\n");
  folder.write("3.geo", profile + "Extrude {0, 0, 2} { Surface{1}; }\nPhysical Volume(\"part\") = {1};\n");
  const fs::path file = folder.write(
      "case.prm",
      block("Mesh", {"Type = file", "File = 3.geo"}) + steel + block("Material steel", {"Poisson ratio = 0"}) +
          block("Crack c", {"Type = level sets", "Normal level set = " + normal, "Tangent level set = " + tangent}) +
          block("Load lips", {"Type = lip pressure", "Value = 100"}) + rigid_modes + sif);
  const Run flat = run_in(folder, file, {"Model=plane strain", "Mesh/File=2.geo"}).ok();
  const Run solid = run_in(folder, file, {}, 2).ok();
  check_no_warning(solid);
  const double k = flat.value("sif", "K1");
  check_all(solid.column("sif", "K1"), k, 0.015 * k);
  check_all(solid.column("sif", "K2"), flat.value("sif", "K2"), 0.01 * k);
  check_same(solid.column("sif", "G"), solid.column("sif", "G_irwin"), 0.02);
}

TEST_CASE("A slight kink off a mesh line adds no lips to the cell that the crack leaves") {
  const auto with_line_at = [](const std::string &x) {
    return run(plate, {"Mesh/Cells=simplex", "Mesh/Subdivisions=4, 12",
                       fmt::format("Crack edge/Points={0}, 9.2; {0}, 15.2; {0} + 0.009, 15.8", x),
                       "Load pull/Boundary=x min, x max"})
        .ok();
  };
  for (const char *x : {"5", "5 + 1e-15", "5 - 1e-15"})
    check_same(with_line_at(x).column("sif", "K1"), with_line_at("5.001").column("sif", "K1"), 2e-3);
}
