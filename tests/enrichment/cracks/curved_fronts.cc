#include "enrichment/cracks/level_set_surface.h"
#include "enrichment/cutting/cutting.h"
#include "simulator/interfaces/mesh.h"
#include "tests/helpers.h"

TEST_CASE("The closest point of a wavy front is as close as any that a full search finds") {
  const bool closed = GENERATE(true, false);
  std::vector<Vec> points;
  for (unsigned i = 0; i < (closed ? 200U : 150U); ++i) {
    const double angle = 2 * pi * i / 200, radius = 1 + 0.3 * std::cos(5 * angle);
    points.push_back(vec(radius * std::cos(angle), radius * std::sin(angle), 0.1 * std::sin(3 * angle)));
  }
  const Front front = Front::through(points, std::vector<Vec>(points.size(), axis(2)), closed);
  CHECK(rc::check([&] {
    const Vec x = 1.5 * any_vector();
    double nearest = infinity;
    for (unsigned i = 0; i <= 4000; ++i)
      nearest = std::min(nearest, (x - front.at(front.length() * i / 4000).point).norm());
    // The branch is chosen by the chords, which stray from the curve by up to 2e-3.
    RC_ASSERT(std::abs(front.distance(x) - nearest) < 2e-3);
  }));
}

TEST_CASE("Facets at the front of a spherical cap keep closer to it when they are refined") {
  const std::string cells = GENERATE("hypercube", "simplex");
  // These cells are so small that one plane in each would do without refinement.
  const Body body(*make_plugin<MeshPlugin>("box", {{"Lower corner", "0.96, -0.04, -0.043"},
                                                   {"Upper corner", "1.04, 0.04, 0.037"},
                                                   {"Subdivisions", "3, 3, 3"},
                                                   {"Cells", cells}})
                       ->generate());
  const auto from_sphere = [](const Vec &x) { return (x + axis(2)).norm() - std::sqrt(2.); };
  const auto at_front = [](const Vec &x) { return std::abs(x[2]) < 2e-4; };
  const auto largest_error = [&](double refinement) {
    Crack cap;
    cap.surface = std::make_shared<LevelSetSurface>(
        from_sphere, [](const Vec &x) { return -x[2]; }, body);
    cap.facet_refinement = refinement;
    const CrackSet cracks(body, {cap});
    double error = 0;
    for (unsigned cell = 0; cell < body.n_cells(); ++cell)
      for (const Facet &lip : cut_cell(body.map(cell), cracks, 1e-10).lips)
        if (std::any_of(lip.polygon.begin(), lip.polygon.end(), at_front))
          for (const Vec &x : lip.polygon)
            error = std::max(error, std::abs(from_sphere(x)));
    REQUIRE(error > 0);
    return error;
  };
  CHECK(largest_error(32) < 0.4 * largest_error(1));
}
