#include "enrichment/cutting/quadrature.h"
#include "tests/helpers.h"

namespace {

Polytope unit_cell(unsigned dim) {
  const Lagrange &element = Lagrange::get(dim, false, 1);
  return cell_polytope(CellMap(element, element.nodes.data()), element.nodes);
}

} // namespace

TEST_CASE("The rules on the two parts of a cut cube add up to the cube's integral") {
  CHECK(rc::check([] {
    const Plane plane{vec(0.5, 0.5, 0.5) + 0.5 * any_vector(), unit(any_vector() + vec(1e-3, 0, 0))};
    const SingularLine line{any_vector(), unit(any_vector() + vec(0, 0, 1.1))};
    Rule plain, singular;
    for (const Polytope &part : unit_cell(3).split(plane, 1e-12))
      if (!part.faces.empty()) {
        add_polytope_rule(part, 3, plain);
        add_singular_polytope_rule(part, line, 6, singular);
      }
    for (const Rule &rule : {plain, singular}) {
      double sum = 0;
      for (const auto &[x, weight] : rule)
        sum += weight * x[0] * x[1] * x[2];
      RC_ASSERT(std::abs(sum - 0.125) < 1e-8);
    }
  }));
}

TEST_CASE("The singular rule integrates the energy of a tip field, up to n = 50") {
  const unsigned dim = GENERATE(2, 3);
  const double exponent = GENERATE(0.5, 1 / 4.7, 1. / 51);
  Rule rule;
  add_singular_polytope_rule(unit_cell(dim), {vec(0.5, 0.5), axis(2), exponent}, 7, rule);
  // The work density of an HRR field is 1/r for every n, and its strain is r^(exponent - 1).
  for (const double power : {-1., exponent - 1}) {
    double sum = 0, exact = 0;
    for (const auto &[x, weight] : rule)
      sum += weight * std::pow(std::hypot(x[0] - 0.5, x[1] - 0.5), power);
    for (const auto &[t, weight] : gauss_rule(1, false, 20))
      exact += 2 * pi * weight * std::pow(0.5 / std::cos(pi / 4 * t[0]), power + 2) / (power + 2);
    CHECK(sum == Approx(exact).epsilon(2e-5));
  }
}

TEST_CASE("A sized rule integrates 1/r over a cut tetrahedron as the finest graded rule does") {
  const Lagrange &element = Lagrange::get(3, true, 1);
  const Polytope whole = cell_polytope(CellMap(element, element.nodes.data()), element.nodes);
  CHECK(rc::check([&] {
    const SingularLine line{element.centre + 0.7 * any_vector(), unit(any_vector() + vec(0, 0, 1.1))};
    Rule sized, finest;
    for (const Polytope &part : whole.split({line.point, perpendicular(line.direction)}, 1e-12))
      if (!part.faces.empty()) {
        add_sized_rule(part, line, 1. / 6, 3, sized);
        add_singular_polytope_rule(part, line, 10, finest);
      }
    const auto integral = [&](const Rule &rule) {
      double sum = 0;
      for (const auto &[x, weight] : rule)
        sum += weight * (1 + x[0]) / reject(x - line.point, line.direction).norm();
      return sum;
    };
    RC_ASSERT(std::abs(integral(sized) / integral(finest) - 1) < 2e-3);
  }));
}
