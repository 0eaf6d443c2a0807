#include "tests/system/run.h"

namespace {

/// A plate of thickness 2 in y, pulled along z, on cells that are cheap.
const std::string slab = "set ParaView output = none\n" +
                         block("Mesh", {"Type = box", "Lower corner = -8, 0, -8", "Upper corner = 8, 2, 8",
                                        "Subdivisions = 9, 2, 9", "Degree = 1"}) +
                         steel + block("Load pull", {"Type = pressure", "Boundary = z min, z max", "Value = -1e6"}) +
                         rigid_modes + block("Analysis", {"Type = fatigue"}) +
                         block("Growth law", {"Type = paris", "Coefficient = 1e-29", "Exponent = 3"});

std::string surface_crack(const std::string &name, double x, double length, double depth) {
  return block("Crack " + name,
               {"Type = ellipse", fmt::format("Center = {}, 0, 0", x), fmt::format("First axis = {}, 0, 0", length),
                fmt::format("Second axis = 0, {}, 0", depth)});
}

struct Line {
  std::vector<double> x, y, k;
};

std::vector<Line> last_fronts(const Run &result) {
  const auto column = [&](const char *name) { return result.ok().column("fronts", name); };
  const std::vector<double> advance = column("advance"), s = column("s"), x = column("x"), y = column("y"),
                            k = column("K_max");
  std::vector<Line> lines;
  for (unsigned row = 0; row < advance.size(); ++row)
    if (advance[row] == advance.back()) {
      Line &line = s[row] == 0 ? lines.emplace_back() : lines.back();
      line.x.push_back(x[row]);
      line.y.push_back(y[row]);
      line.k.push_back(k[row]);
    }
  return lines;
}

} // namespace

TEST_CASE("A surface crack breaks through the back wall, and leaves two fronts that mirror each other") {
  const Run result =
      run(slab + surface_crack("flaw", 0, 2.5, 1.6), {"Analysis/Advances=2", "Analysis/Increment=0.5"}, 2);
  const std::vector<Line> fronts = last_fronts(result);
  CHECK_THAT(result.files.at("summary.json"), Contains("has broken through"));
  REQUIRE(fronts.size() == 2);
  for (const Line &front : fronts) {
    CHECK(std::min(front.y.front(), front.y.back()) == Approx(0).margin(1e-6));
    CHECK(std::max(front.y.front(), front.y.back()) == Approx(2).margin(1e-6));
  }
  check_same(fronts[0].k, {fronts[1].k.rbegin(), fronts[1].k.rend()}, 0.05);
  CHECK(fronts[0].x.front() == Approx(-fronts[1].x.back()).margin(0.05));
  CHECK(fronts[0].x.back() == Approx(-fronts[1].x.front()).margin(0.05));
}

TEST_CASE("Two cracks in one plane merge into one front with both ends on the surface") {
  const std::string two = slab + surface_crack("left", -1.1, 0.9, 0.7) + surface_crack("right", 1.1, 0.9, 0.7) +
                          block("Analysis", {"Advances = 2", "Increment = 0.3"});
  SECTION("and that front is symmetric") {
    const Run result = run(two, {}, 2);
    const std::vector<Line> fronts = last_fronts(result);
    CHECK_THAT(result.files.at("summary.json"), Contains("Crack right has merged into Crack left"));
    REQUIRE(fronts.size() == 1);
    const Line &front = fronts[0];
    check_all({front.y.front(), front.y.back()}, 0, 1e-6);
    for (unsigned i = 0, n = front.x.size(); i < n; ++i)
      CHECK(std::hypot(front.x[i] + front.x[n - 1 - i], front.y[i] - front.y[n - 1 - i]) < 0.05);
  }
  SECTION("unless their lips bear different loads") {
    const Run result = run(two + block("Load lips", {"Type = lip pressure", "Crack = left", "Value = 1e5"}), {}, 2);
    CHECK(result.status == 2);
    CHECK_THAT(result.err, Contains("lip loads or Interfaces that differ"));
    CHECK(!result.column("growth", "advance").empty());
  }
}

TEST_CASE("The part of a front that is below the threshold stays where it is") {
  const Run result = run(slab + surface_crack("flaw", 0, 2, 0.6),
                         {"Analysis/Advances=1", "Analysis/Increment=0.1", "Growth law/Threshold=1.3e6"}, 2);
  const Line front = last_fronts(result).at(0);
  CHECK(std::abs(front.x.front()) == Approx(2).margin(5e-3));
  CHECK(*std::max_element(front.y.begin(), front.y.end()) == Approx(0.7).margin(0.01));
}
