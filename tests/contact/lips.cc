#include "contact/lips.h"
#include "simulator/interfaces/interface.h"
#include "tests/enrichment/cracked_box.h"

namespace {

double stiffness(unsigned /*cell*/) { return 1000; }

} // namespace

TEST_CASE("The multipliers add up to 1 on the lips, and each feels a uniform opening by its own area") {
  CrackedBox::Options options{GENERATE(2U, 3U), GENERATE(false, true), GENERATE(1U, 2U)};
  std::tie(options.height, options.slope) = GENERATE(table<double, double>({{0.53, 0}, {0.5, 0}, {0.4, 0.2}}));
  options.length = 2;
  CAPTURE(options.dim, options.simplex, options.degree, options.height);
  const CrackedBox box(options);
  const MultiplierSpace multipliers(box.space, {true}, stiffness);

  double worst = 0, lowest = 0;
  for_each_lip(box.space, [&](const Lip &lip) {
    lip.for_each(Integration(lip.plus).facet(lip.facet), [&](const CellPoint &) {
      double sum = 0;
      for (const auto &entry : multipliers.evaluate(lip.plus, lip.facet)) {
        sum += entry.second;
        lowest = std::min(lowest, entry.second);
      }
      worst = std::max(worst, std::abs(sum - 1));
    });
  });
  CHECK(worst < 1e-9);
  CHECK(lowest > -1e-9);

  std::vector<double> lift(box.space.n_functions(), 0);
  for_each_piece(box.space, [&](const Basis &basis, const Piece &piece) {
    for (const unsigned f : basis.functions)
      lift[f] = piece.sides[0] > 0 ? 1 : 0;
  });
  double area = 0;
  for (unsigned m = 0; m < multipliers.multipliers.size(); ++m) {
    double felt = 0;
    for (const auto &[function, integral] : multipliers.coupling.at(m))
      felt += integral * lift[function];
    CHECK(felt == Approx(multipliers.multipliers[m].area).epsilon(1e-9));
    CHECK((multipliers.multipliers[m].normal - unit(vec(-options.slope, 1))).norm() < 1e-7);
    area += multipliers.multipliers[m].area;
  }
  CHECK(area == Approx(std::hypot(1, options.slope) * (options.dim == 3 ? 0.5 : 1)).epsilon(1e-7));
}

TEST_CASE("Of the two ends of a cut edge, one alone leads a multiplier") {
  CrackedBox::Options options{GENERATE(2U, 3U), false, 1};
  options.length = 2;
  const CrackedBox box(options);
  CHECK(MultiplierSpace(box.space, {true}, stiffness).multipliers.size() == (options.dim == 2 ? 5 : 5 * 3));
  CHECK(MultiplierSpace(box.space, {false}, stiffness).multipliers.empty());
}

TEST_CASE("The equations of the lips are met by the states that Signorini and Coulomb allow, and by no other") {
  const CrackedBox box({3, true, 1});
  const auto law = make_plugin<InterfacePlugin>("contact", {{"Friction coefficient", "0.5"}});
  Lips lips(box.space, {law.get()}, stiffness);
  const auto is_met = [&](const Vec &traction, const Vec &jump) {
    for (Lips::Point &point : lips.current)
      point = {traction, jump};
    lips.update();
    return lips.worst_misfit(1) < 1e-7;
  };
  CHECK((is_met(Vec(), vec(0.1, 0.01)) && lips.current[0].status == LipStatus::open));
  CHECK((is_met(vec(0.4, -1), Vec()) && lips.current[0].status == LipStatus::stick));
  CHECK((is_met(vec(0.3, -1, 0.4), vec(0.03, 0, 0.04)) && lips.current[0].status == LipStatus::slip));
  CHECK(!is_met(Vec(), vec(0, -0.01)));       // the lips pass through each other
  CHECK(!is_met(vec(0, 1), Vec()));           // they pull
  CHECK(!is_met(vec(0.6, -1), Vec()));        // friction is exceeded
  CHECK(!is_met(vec(-0.5, -1), vec(0.1, 0))); // it drives the slip

  for (Lips::Point &point : lips.converged)
    point.tied = true;
  CHECK(is_met(vec(3, 2), Vec()));
  CHECK(!is_met(Vec(), vec(0, 0.01)));
}
