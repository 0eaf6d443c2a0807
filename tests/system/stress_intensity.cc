#include "tests/system/run.h"

namespace {

using Triple = std::array<double, 3>;

std::string along(const Triple &e, unsigned dim) {
  return fmt::format(dim == 2 ? "({} * x + {} * y)" : "({} * x + {} * y + {} * z)", e[0], e[1], e[2]);
}

/// Williams's displacement for E = 1000 and nu = 0.3, in the frame e1, e2, e3 at the origin.
std::string tip_field(const Triple &k, const std::array<Triple, 3> &e, unsigned dim) {
  const std::string x1 = along(e[0], dim), x2 = along(e[1], dim), t = fmt::format("atan2({}, {})", x2, x1);
  const std::string size = fmt::format("1.3e-3 * sqrt(hypot({}, {}) / (2 * pi))", x1, x2);
  const std::array local{
      fmt::format("({0} * cos({2} / 2) * (1.8 - cos({2})) + {1} * sin({2} / 2) * (3.8 + cos({2})))", k[0], k[1], t),
      fmt::format("({0} * sin({2} / 2) * (1.8 - cos({2})) + {1} * cos({2} / 2) * (0.2 - cos({2})))", k[0], k[1], t),
      fmt::format("(4 * {} * sin({} / 2))", k[2], t)};
  Strings components;
  for (unsigned d = 0; d < dim; ++d)
    components.push_back(fmt::format("{} * ({} * {} + {} * {} + {} * {})", size, e[0][d], local[0], e[1][d], local[1],
                                     e[2][d], local[2]));
  return fmt::format("{}", fmt::join(components, ", "));
}

/// A cube around a straight front, with the exact field on its surface.
std::string tip_model(const Triple &k, const std::array<Triple, 3> &e, unsigned dim) {
  const std::string field = tip_field(k, e, dim);
  return (dim == 2 ? "set Model = plane strain\n" + block("Mesh", {"Type = box", "Lower corner = -1, -1",
                                                                   "Upper corner = 1, 1", "Subdivisions = 11, 11"})
                   : block("Mesh", {"Type = box", "Lower corner = -1, -1, -0.4", "Upper corner = 1, 1, 0.4",
                                    "Subdivisions = 7, 7, 3", "Front refinements = 0"})) +
         block("Material m", {"Type = linear elastic", "Young modulus = 1000", "Poisson ratio = 0.3"}) +
         block("Crack c", {"Type = level sets", "Normal level set = 7 * " + along(e[1], dim),
                           "Tangent level set = " + along(e[0], dim)}) +
         block("Support all", {"Type = displacement",
                               dim == 2 ? "Boundary = x min, x max, y min, y max"
                                        : "Boundary = x min, x max, y min, y max, z min, z max",
                               "Value = " + field}) +
         block("Postprocess norms", {"Type = norms", "Exact displacement = " + field}) + sif;
}

const std::array<Triple, 3> turned_in_plane{{{0.8, 0.6, 0}, {-0.6, 0.8, 0}, {0, 0, 1}}};
const std::array<Triple, 3> turned_in_space{{{0.768, 0.6, -0.224}, {-0.576, 0.8, 0.168}, {0.28, 0, 0.96}}};

const std::string slab =
    block("Mesh", {"Type = box", "Lower corner = 0, 0, 0", "Upper corner = 10, 30, 2", "Subdivisions = 10, 30, 2",
                   "Degree = 1"}) +
    steel +
    block("Crack edge", {"Type = level sets", "Normal level set = y - 15 - d", "Tangent level set = x - 5 - d"}) +
    tension + rigid_modes + sif;

} // namespace

TEST_CASE("The exact tip field gives K = (1, 2, 3) with its signs, on a front that lies askew") {
  const std::string cells = GENERATE("hypercube", "simplex");
  CAPTURE(cells);
  const Run result =
      run(tip_model({1, 2, 3}, turned_in_space, 3), {"Mesh/Cells=" + cells, "Crack c/Enrichment radius=0.45"}).ok();
  for (unsigned mode = 1; mode <= 3; ++mode)
    check_all(result.column("sif", fmt::format("K{}", mode)), mode, 0.02 * mode);
  check_same(result.column("sif", "G"), result.column("sif", "G_irwin"), 0.03);
}

TEST_CASE("The kink has the angle of maximum hoop stress, whichever way the level set points") {
  const auto [k1, k2, angle] = GENERATE(table<double, double, double>({{1, 1, -53.13}, {0, 1, -70.53}, {1, 0, 0}}));
  const std::string sign = GENERATE("-", "");
  const Run result =
      run(tip_model({k1, k2, 0}, turned_in_plane, 2), {"Crack c/Normal level set=" + sign + "(0.8 * y - 0.6 * x)"})
          .ok();
  check_all(result.column("sif", "angle"), angle, 0.03);
  check_all(result.column("sif", "K2"), k2, 3e-4);
  check_all(result.column("sif", "T"), 0, 2e-3);
}

TEST_CASE("With a fixed enrichment radius the energy error falls at the optimal rate") {
  const int degree = GENERATE(1, 2);
  const std::string cells = GENERATE("hypercube", "simplex");
  std::vector<double> errors;
  // Tip functions reach a cell beyond the radius: it is that outer edge which is kept fixed.
  for (const int n : {31, 95})
    errors.push_back(
        run(tip_model({1, 1, 0}, turned_in_plane, 2),
            {fmt::format("Mesh/Degree={}", degree), "Mesh/Cells=" + cells, "Mesh/Front refinements=0",
             fmt::format("Crack c/Enrichment radius=0.6 - 2 / {}", n), fmt::format("Mesh/Subdivisions={0},{0}", n)})
            .ok()
            .value("norms", "energy_error"));
  CAPTURE(degree, cells, errors);
  CHECK(std::log(errors[0] / errors[1]) / std::log(95. / 31) > degree - 0.1);
}

TEST_CASE("K does not depend on where the crack lies in the mesh") {
  const double shift = GENERATE(0., 1e-12, -1e-6, 1e-6, 1e-3, 0.5);
  const std::string cells = GENERATE("hypercube", "simplex");
  CAPTURE(shift, cells);
  const Run flat =
      run(plate, {"Mesh/Subdivisions=20,60", "Mesh/Cells=" + cells, "Mesh/Front refinements=0",
                  fmt::format("Crack edge/Points=-1, {0}; {1}, {0}", 15 + shift / 2, shift < 0.1 ? 5 + shift / 2 : 5)});
  check_all(flat.ok().column("sif", "K1"), plate_k1, 6e-4 * plate_k1);
  const Run solid = run(fmt::format("set Constants = d = {}\n", shift < 0.1 ? shift : 0) + slab,
                        {"Mesh/Cells=" + cells, "Material steel/Poisson ratio=0"});
  check_all(solid.ok().column("sif", "K1"), plate_k1, (cells == "simplex" ? 0.06 : 0.015) * plate_k1);
}

TEST_CASE("K is the same on 1, 2 and 3 ranks, with either solver") {
  const std::string cells = GENERATE("hypercube", "simplex"), solver = GENERATE("direct", "iterative");
  const bool solid = GENERATE(false, true);
  CAPTURE(cells, solver, solid);
  const std::string model = solid ? "set Constants = d = 0.3\n" + slab : plate;
  const Strings settings{"Mesh/Cells=" + cells, "Mesh/Front refinements=1", "Crack edge/Enrichment radius=0.6",
                         "Solver/Type=" + solver};
  const std::vector<double> serial = run(model, settings).ok().column("sif", "K1");
  for (const unsigned ranks : {2, 3})
    check_same(run(model, settings, ranks).ok().column("sif", "K1"), serial, 1e-6);
}

TEST_CASE("K follows the units and the position of the model") {
  const double scale = GENERATE(1e3, 1e-7);
  const Run reference = run(plate).ok();
  const Run scaled =
      run(plate, {fmt::format("Constants=s={}", scale), "Mesh/Lower corner=700 * s, -90 * s",
                  "Mesh/Upper corner=710 * s, -60 * s", "Crack edge/Points=699 * s, -75 * s; 705 * s, -75 * s",
                  "Material steel/Young modulus=205e3", "Load pull/Value=-1"})
          .ok();
  CHECK(scaled.value("sif", "K1") == Approx(reference.value("sif", "K1") * 1e-6 * std::sqrt(scale)).epsilon(1e-6));
  CHECK(reference.value("sif", "T") == Approx(-0.42167e6).epsilon(0.01));
}

TEST_CASE("Tension parallel to a crack across hanging nodes leaves the stress uniform") {
  const unsigned ranks = GENERATE(1, 2, 3), degree = GENERATE(1, 2);
  const std::string cells = GENERATE("hypercube", "simplex");
  CAPTURE(ranks, degree, cells);
  const Run result =
      run(plate + block("Postprocess p", {"Type = probe", "Points = 1, 15.1; 3.9, 14.8; 4.9, 15.02; 5.3, 15; 8, 17"}),
          {"Load pull/Boundary=x min, x max", "Mesh/Front refinements=3", fmt::format("Mesh/Degree={}", degree),
           "Mesh/Cells=" + cells},
          ranks)
          .ok();
  check_all(result.column("p", "sxx"), 1e6, 100);
  check_all(result.column("p", "syy"), 0, 100);
  check_all(result.column("sif", "T"), 1e6, 2e3);
}

TEST_CASE("More ranks than cells still run") {
  const std::string cells = GENERATE("hypercube", "simplex");
  const Run result = run(plate_mesh + steel + tension + rigid_modes + block("Postprocess n", {"Type = norms"}),
                         {"Mesh/Subdivisions=1,1", "Mesh/Cells=" + cells}, 3);
  CHECK(result.ok().value("n", "energy") == Approx(300 * 0.91e12 / (2 * 205e9)));
}

TEST_CASE("A ring that would leave the body or hold another front is shrunk, with a warning") {
  const Run wide = run(plate, {"Postprocess sif/Inner radius=4", "Postprocess sif/Outer radius=9"}).ok();
  CHECK_THAT(wide.files.at("summary.json"), Contains("shrunk"));
  check_all(wide.column("sif", "K1"), plate_k1, 1e-3 * plate_k1);

  const Run centre = run(plate, {"Crack edge/Points=4.9, 15; 5.1, 15", "Postprocess sif/Outer radius=2"}).ok();
  CHECK_THAT(centre.out, Contains("shrunk"));
  check_all(centre.column("sif", "K1"), 1e6 * std::sqrt(M_PI * 0.1), 2e3);
}

TEST_CASE("A curved crack has the K of a circular arc") {
  // Cotterell and Rice (1980), for a half-angle of 45 degrees under equal biaxial tension.
  const double k0 = 1e6 * std::sqrt(M_PI * std::sin(M_PI / 4)) / (1 + std::pow(std::sin(M_PI / 8), 2));
  const Run result = run(plate_mesh + steel + tension + rigid_modes + sif +
                             block("Crack arc", {"Type = level sets", "Normal level set = x^2 + y^2 - 1",
                                                 "Tangent level set = sqrt(0.5) - y"}),
                         {"Mesh/Lower corner=-30,-30", "Mesh/Upper corner=30,30", "Mesh/Subdivisions=15,15",
                          "Load pull/Boundary=x min, x max, y min, y max"})
                         .ok();
  check_all(result.column("sif", "K1"), k0 * std::cos(M_PI / 8), 3e-3 * k0);
  check_same(result.column("sif", "K2"), {k0 * std::sin(M_PI / 8), -k0 * std::sin(M_PI / 8)}, 0.01);
}

TEST_CASE("A crack may be far smaller than the cells around it") {
  const Run result =
      run_file("benchmarks/handbook/penny.prm", {"Mesh/Lower corner=-40, -40, -40", "Mesh/Upper corner=40, 40, 40"})
          .ok();
  const double exact = 2e6 / std::sqrt(M_PI);
  check_all(result.column("sif", "K1"), exact, 5e-3 * exact);
}

TEST_CASE("A field too coarse for G and K to agree gets a warning") {
  const Strings coarse{"Mesh/Subdivisions=3,5", "Mesh/Degree=1", "Mesh/Front refinements=0",
                       "Crack edge/Tip enrichment=none"};
  CHECK_THAT(run(plate, coarse).ok().files.at("summary.json"), Contains("G and G_irwin differ"));
  CHECK_THAT(run(plate).ok().files.at("summary.json"), !Contains("G and G_irwin differ"));
}

TEST_CASE("Free expansion and rotation change neither K nor T of a 3D crack that has turned") {
  const std::string model =
      block("Mesh", {"Type = box", "Lower corner = 0, 0, -4", "Upper corner = 4, 4, 4", "Subdivisions = 2, 2, 3",
                     "Degree = 1"}) +
      block("Material m",
            {"Type = linear elastic", "Young modulus = 2e5", "Poisson ratio = 0.3", "Thermal expansion = 1e-5"}) +
      block("Crack c", {"Type = ellipse", "Center = 0, 0, 0", "First axis = 0.8, 0, 0.6", "Second axis = 0, 1, 0"}) +
      block("Load heat", {"Type = temperature", "Value = e / 1e-5"}) +
      block("Support ends",
            {"Type = displacement", "Boundary = z min, z max", "Value = e * (x + z), e * y, e * (z - x) + 5e-4 * z"}) +
      block("Analysis", {"Type = propagation", "Advances = 1", "Increment = 0.25"}) + sif;
  const Run plain = run("set Constants = e = 0\n" + model).ok(),
            moved = run("set Constants = e = 2e-2\n" + model, {}, 2).ok();
  // K1 is about 140, and the stress 100. Were the expansion held, it would give a stress of 4000.
  // Round-off alone changes how the grown crack is cut, and so K by 0.1 and T by 3.
  for (const std::string name : {"K1", "K2", "K3", "T"}) {
    const std::vector<double> expected = plain.column("sif", name), found = moved.column("sif", name);
    REQUIRE(found.size() == expected.size());
    for (std::size_t i = 0; i < found.size(); ++i)
      CHECK(found[i] == Approx(expected[i]).margin(name == "T" ? 9 : 0.3));
  }
}
