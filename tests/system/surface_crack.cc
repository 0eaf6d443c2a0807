#include "tests/system/run.h"

#include <cstring>

namespace {

using Point = std::array<double, 3>;
using Triangles = std::vector<std::array<Point, 3>>;

std::string as_text(const Triangles &triangles) {
  std::string text = "solid crack\n";
  for (const auto &triangle : triangles) {
    text += "  facet normal 0 0 0\n    outer loop\n";
    for (const Point &x : triangle)
      text += fmt::format("      vertex {:e}\n", fmt::join(x, " "));
    text += "    endloop\n  endfacet\n";
  }
  return text + "endsolid crack\n";
}

std::string as_binary(const Triangles &triangles) {
  std::string bytes = fmt::format("{:80}", "solid, as some programs begin a binary file");
  const auto append = [&](auto value) { bytes.append(reinterpret_cast<const char *>(&value), sizeof value); };
  append(static_cast<std::uint32_t>(triangles.size()));
  for (const auto &triangle : triangles) {
    bytes.append(12, '\0');
    for (const Point &x : triangle)
      for (const double coordinate : x)
        append(static_cast<float>(coordinate));
    bytes.append(2, '\0');
  }
  return bytes;
}

/// A half disc of radius 1 whose straight edge lies on z = 0, turned about the z axis. Every third triangle is flipped.
Triangles half_disc(double turn) {
  const auto rim = [&](int i) -> Point {
    const double angle = M_PI * i / 24;
    return {std::cos(angle) * std::cos(turn), std::cos(angle) * std::sin(turn), std::sin(angle)};
  };
  Triangles triangles;
  for (int i = 0; i < 24; ++i)
    triangles.push_back({Point{0, 0, 0}, rim(i % 3 == 0 ? i + 1 : i), rim(i % 3 == 0 ? i : i + 1)});
  return triangles;
}

const std::string body = block("Mesh", {"Type = box", "Lower corner = -5, -5, 0", "Upper corner = 5, 5, 5",
                                        "Subdivisions = 5, 5, 3", "Cells = simplex", "Front refinements = 3"}) +
                         steel + tension + rigid_modes + sif + block("Postprocess sif", {"Front points = 9"});

Run run_stl(const std::string &content, const Strings &settings = {}, unsigned ranks = 1) {
  const Folder folder;
  folder.write("crack.stl", content);
  return run_in(folder, folder.write("case.prm", body + block("Crack c", {"Type = surface", "File = crack.stl"})),
                settings, ranks);
}

} // namespace

TEST_CASE("A surface from STL, text or binary, has the K of the ellipse that it draws, and grows as that does") {
  const Strings grow{"Analysis/Type=propagation", "Analysis/Advances=1", "Analysis/Increment=0.1"};
  const Run ellipse = run(body + block("Crack c", {"Type = ellipse", "Center = 0, 0, 0",
                                                   "First axis = cos(0.3), sin(0.3), 0", "Second axis = 0, 0, 1"}),
                          grow)
                          .ok();
  const Run text = run_stl(as_text(half_disc(0.3)), grow, 2).ok(), binary = run_stl(as_binary(half_disc(0.3))).ok();
  CHECK_THAT(text.out + binary.out, !Contains("Warning"));
  for (const char *column : {"x", "K1", "K2", "K3"}) {
    CAPTURE(column);
    std::vector<double> expected = ellipse.column("sif", column);
    check_same(text.column("sif", column), expected, column == std::string("K1") ? 0.01 : 0.04);
    expected.resize(9);
    check_same(binary.column("sif", column), expected, 5e-3);
  }
}

TEST_CASE("A surface that is no crack is refused with its cause") {
  const Point a{0, 0, 1}, b{1, 0, 1}, c{0, 0, 2}, d{1, 0, 2};
  const std::string good = as_text({{a, b, c}});
  const auto [content, cause] = GENERATE_COPY(table<std::string, std::string>(
      {{as_text({{a, b, c}, {b, a, Point{0, 1, 1}}, {a, b, Point{0, -1, 1}}}), "three triangles share the edge"},
       {as_text({{a, b, c}, {b, d, Point{0.5, 0, 1.5}}, {d, c, Point{0.5, 0, 1.5}}}), "seam"},
       {as_text({{a, a, b}}), "no triangle with an area"},
       {good.substr(0, good.find("endloop")), "cut short"},
       {"solid\nfacet\nouter loop\nvertex 1 2\n", "crack.stl:4: a vertex needs three numbers"},
       {as_binary({{a, b, c}, {b, d, c}}).substr(0, 150), "announces 2 triangles, but holds 1"},
       {"v 0 0 0\n", "this is not STL"},
       {as_text({{Point{50, 0, 1}, Point{51, 0, 1}, Point{50, 0, 2}}}), "cuts no cell"}}));
  const Run result = run_stl(content);
  CHECK(result.status == 2);
  CHECK_THAT(result.err, Contains(cause) && Contains("case.prm"));
  CHECK_THAT(run(plate + block("Crack s", {"Type = surface", "File = case.prm"})).err,
             Contains("a surface is a 3D crack"));
}
