#include "input/tables/components.h"
#include "mesh/fields/cell_values.h"
#include "mesh/fields/point_field.h"
#include "tests/helpers.h"

namespace {

double smooth(const Vec &x) { return 3 + x[0] - 2 * x[1] + 0.5 * x[2]; }

double interpolated(const std::vector<Vec> &points, const std::vector<unsigned> &axes,
                    const std::function<double(const Vec &)> &value, const Vec &x) {
  PointCloud cloud{points, {}, axes};
  for (const Vec &point : points)
    cloud.values.push_back(value(point));
  cloud.merge_repeats();
  double found = 0;
  const PointField field(std::move(cloud));
  REQUIRE(field.evaluate(x, &found) == 0);
  return found;
}

} // namespace

TEST_CASE("Points along a few lines give the field between them") {
  const Vec along = unit(vec(2, 1)), across = vec(-along[1], along[0]);
  std::vector<Vec> scans, fan, bundle;
  for (int line = 0; line < 4; ++line)
    for (int i = 0; i <= 200; ++i) {
      scans.push_back(0.05 * i * along + 5. * line * across);
      fan.push_back((2 + 0.05 * i) * vec(std::cos(0.5 * line), std::sin(0.5 * line)));
      for (const double z : {0., 3., 6.})
        bundle.push_back(vec(0.05 * i, 5. * line, z));
    }
  // A steep profile along the scans must not leak into the trend across them.
  const auto peened = [&](const Vec &x) { return std::exp(-2 * (x * along)) * 100 + 3 * (x * across); };
  const Vec x = 0.52 * along + 7.3 * across;
  CHECK(interpolated(scans, {0, 1}, peened, x) == Approx(peened(x)).epsilon(1e-3));
  CHECK(interpolated(fan, {0, 1}, smooth, vec(7, 6)) == Approx(smooth(vec(7, 6))).margin(0.02));
  CHECK(interpolated(bundle, {0, 1, 2}, smooth, vec(4, 7, 2)) == Approx(smooth(vec(4, 7, 2))).margin(1e-6));
}

TEST_CASE("A step on one axis stays a step, whichever way the rows run") {
  PointCloud cloud{{vec(2, 0), vec(1, 0), vec(1, 0), vec(0, 0)}, {10, 10, 0, 0}, {0}};
  cloud.merge_repeats();
  CHECK(cloud.values == std::vector<double>{0, 0, 10, 10});
}

TEST_CASE("A linear field by cell is exact at the surface, without the faces' values") {
  RawMesh mesh;
  mesh.field.components.resize(1);
  std::vector<double> by_element;
  for (unsigned p = 0; p < 16; ++p)
    mesh.points.push_back({std::pow(p % 4, 1.3), std::floor(p / 4.), 0});
  for (const unsigned p : {0, 1, 2, 4, 5, 6, 8, 9, 10}) {
    mesh.add(RawMesh::quadrilateral, {p, p + 1, p + 5, p + 4}, {}, 0);
    by_element.push_back(smooth(vec((mesh.points[p][0] + mesh.points[p + 1][0]) / 2, mesh.points[p][1] + 0.5)));
  }
  mesh.add(RawMesh::line, {0, 1}, {}, 0);
  by_element.push_back(0);
  recover_from_cells(by_element, mesh);
  for (unsigned p = 0; p < 16; ++p)
    CHECK(mesh.field.values[p] == Approx(smooth(vec(mesh.points[p][0], mesh.points[p][1]))).margin(1e-3));
}

TEST_CASE("Gauss points give the nodes the polynomial that they determine") {
  const double g = 1 / std::sqrt(3.);
  const std::vector<Vec> points{vec(-g, -g), vec(g, -g), vec(g, g), vec(-g, g)};
  const std::vector<double> weights = gauss_to_nodes(points, {vec(-1, -1)}, false)[0];
  CHECK(weights[0] == Approx(1 + std::sqrt(3.) / 2)); // as in Hinton and Campbell, 1974
  CHECK(weights[1] == Approx(-0.5));
  CHECK(weights[2] == Approx(1 - std::sqrt(3.) / 2));
}

TEST_CASE("A stress's layout comes from its names, or else from its values") {
  using Names = std::vector<std::string>;
  const auto layout = [](const Names &names, const std::vector<double> &values = {}, bool is_axisymmetric = false) {
    return describe(stress_layout(names, values, 2, is_axisymmetric));
  };
  CHECK(layout({"S-S22", "S.S12", "S11", "Mises"}) == "yy, xy, xx, -");
  CHECK(layout({"sigma_y", "tau_xy", "Normal stress X"}) == "yy, xy, xx");
  CHECK(layout({"s00", "s11", "s01"}) == "xx, yy, xy");
  CHECK(layout({"s_rr", "hoop stress", "s_zz", "s_rz"}, {}, true) == "xx, zz, yy, xy");
  CHECK(layout(Names(4), {20, 3, 3, 100}) == "xx, xy, yx, yy");
  CHECK(layout(Names(4), {20, 100, 36, 3}) == "xx, yy, zz, xy");
  CHECK(layout(Names(3), {20, 100, 3}) == "xx, yy, xy");
  CHECK_THROWS_WITH(layout({"s_rr", "s_tt", "s_zz"}), Catch::Contains("cylindrical"));
  CHECK_THROWS_WITH(layout(Names(6), {20, 100, 36, 0, 0, 30}), Catch::Contains("'Components'"));
  CHECK_THROWS_WITH(layout({"S1", "S2", "S3", "SEQV"}), Catch::Contains("'Components'"));
}

TEST_CASE("Coarse points beside a fine patch give the field around it") {
  std::vector<Vec> points;
  for (int i = 0; i <= 10; ++i)
    for (int j = 0; j <= 10; ++j) {
      points.push_back(vec(4. * i, 4. * j));
      points.push_back(vec(21.01 + 0.05 * i, 21.01 + 0.05 * j));
    }
  for (const Vec &x : {vec(22.3, 21.2), vec(21.2, 22.5), vec(22.2, 22.2)})
    CHECK(interpolated(points, {0, 1}, smooth, x) == Approx(smooth(x)).margin(1e-3));
}

TEST_CASE("The scatter in a tight cluster of points does not spread") {
  std::vector<Vec> points;
  for (int i = 0; i <= 10; ++i)
    for (int j = 0; j <= 10; ++j) {
      points.push_back(vec(2. * i, 2. * j));
      points.push_back(vec(3 + 0.004 * i, 10.1 + 0.004 * j));
    }
  const auto measured = [](const Vec &x) { return smooth(x) + 0.01 * std::sin(1e4 * x[0] + 3e3 * x[1]); };
  for (int i = 0; i < 60; ++i)
    CHECK(interpolated(points, {0, 1}, measured, vec(0.1 * i, 10)) == Approx(smooth(vec(0.1 * i, 10))).margin(0.1));
}
