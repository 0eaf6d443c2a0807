#include "plasticity/material_point.h"
#include "simulator/interfaces/interface.h"
#include "simulator/interfaces/material.h"
#include "tests/helpers.h"

namespace {

Symmetric any_strain(double size, unsigned n_components) {
  Mandel components{};
  for (double &component : components)
    component = between(-size, size);
  return from_mandel(components.data(), n_components);
}

} // namespace

TEST_CASE("The tangent of von Mises plasticity matches finite differences after any history") {
  using Values = std::map<std::string, std::string>;
  Values values = GENERATE(
      Values(), Values{{"Hardening coefficient", "435"}, {"Hardening exponent", "8"}, {"Hardening form", "total"}},
      Values{{"Hardening coefficient", "435"}, {"Hardening exponent", "3.7"}, {"Hardening form", "added"}},
      Values{{"Hardening coefficient", "435"},
             {"Hardening exponent", "30"},
             {"Hardening form", "added"},
             {"Kinematic modulus", "3e4"},
             {"Kinematic recall", "200"}});
  values["Yield stress"] = "200";
  const auto law = make_plugin<MaterialPlugin>("von mises", values);
  const Elasticity elasticity{2e5, 0.3, GENERATE(false, true)};
  const unsigned n = elasticity.plane_stress ? 4 : 6;
  CHECK(rc::check([&] {
    std::vector<double> state(law->n_state(), 0);
    Symmetric strain = any_strain(5e-3, n), step = any_strain(1e-9, n);
    respond(*law, elasticity, strain, state.data());
    strain = any_strain(5e-3, n);
    const auto at = [&](Symmetric trial) { return respond(*law, elasticity, trial, std::vector(state).data()); };
    const Symmetric predicted = at(strain).tangent.value_or(reduced_elastic_tangent(elasticity)) * step;
    RC_ASSERT(((at(strain + step).stress - at(strain - step).stress) / 2 - predicted).norm() <
              1e-4 * 2e5 * step.norm());
  }));
}

TEST_CASE("Armstrong-Frederick hardening in shear follows its exponential") {
  const auto law = make_plugin<MaterialPlugin>(
      "von mises", {{"Yield stress", "200"}, {"Kinematic modulus", "3e4"}, {"Kinematic recall", "200"}});
  std::vector<double> state(law->n_state(), 0);
  MaterialResponse response;
  for (Symmetric strain; strain[0][1] < 6e-3; strain[0][1] += 2e-6)
    response = law->respond({2e5, 0.3}, strain, state.data());
  CHECK(std::sqrt(3.) * response.stress[0][1] ==
        Approx(200 + 150 * (1 - std::exp(-200 * response.plastic_strain))).epsilon(1e-4));
}

TEST_CASE("A power law is added to the yield stress, or takes over from it") {
  const std::string form = GENERATE("added", "total");
  const auto law = make_plugin<MaterialPlugin>("von mises", {{"Yield stress", "359"},
                                                             {"Hardening coefficient", "438"},
                                                             {"Hardening exponent", "30.3"},
                                                             {"Hardening form", form}});
  const auto flow_stress = [&](double p) {
    return form == "added" ? 359 + 438 * std::pow(p, 1 / 30.3) : std::max(359., 438 * std::pow(p, 1 / 30.3));
  };
  std::vector<double> state(law->n_state(), 0);
  double p = 0, work = 0;
  MaterialResponse response;
  for (Symmetric strain; p < 0.05; strain[0][1] += 1e-4) {
    response = law->respond({71900, 0.33}, strain, state.data());
    work += flow_stress((p + response.plastic_strain) / 2) * (response.plastic_strain - p);
    if (p = response.plastic_strain; p > 1e-6)
      REQUIRE(std::sqrt(3.) * response.stress[0][1] == Approx(flow_stress(p)).epsilon(1e-8));
  }
  CHECK(response.plastic_work == Approx(work).epsilon(1e-4));

  const Flow flow = measure_flow(*law, {71900, 0.33});
  CHECK(flow.proof_stress == Approx(flow_stress(0.002)).epsilon(1e-3));
  CHECK(flow.cyclic_hardening > 0.02);
}

TEST_CASE("Kinematic hardening gives a stable loop") {
  const auto law = make_plugin<MaterialPlugin>(
      "von mises", {{"Yield stress", "200"}, {"Kinematic modulus", "3e4"}, {"Kinematic recall", GENERATE("0", "200")}});
  CHECK(measure_flow(*law, {2e5, 0.3}).cyclic_hardening == Approx(0).margin(1e-3));
}

TEST_CASE("The derivatives of the lip laws match finite differences") {
  const auto law =
      GENERATE(make_plugin<InterfacePlugin>("contact", {{"Friction coefficient", "0.4"}}),
               make_plugin<InterfacePlugin>("cohesive", {{"Critical stress", "1"}, {"Fracture energy", "0.5"}}),
               make_plugin<InterfacePlugin>(
                   "cohesive", {{"Critical stress", "1"}, {"Fracture energy", "0.5"}, {"Softening", "exponential"}}));
  CHECK(rc::check([&] {
    const LipTrial trial{unit(any_vector() + vec(1.1, 0, 0)),
                         any_vector(),
                         0.2 * any_vector(),
                         0.2 * any_vector(),
                         between(0, 0.3),
                         5,
                         1};
    const Vec by_multiplier = 1e-8 * any_vector(), by_jump = 1e-8 * any_vector();
    LipTrial moved = trial;
    moved.multiplier += by_multiplier;
    moved.jump += by_jump;
    const LipResponse response = law->respond(trial);
    RC_ASSERT((law->respond(moved).traction - response.traction - response.d_multiplier * by_multiplier -
               response.d_jump * by_jump)
                  .norm() < 1e-12);
  }));
}

TEST_CASE("Either softening takes the fracture energy to part the lips") {
  const auto law = make_plugin<InterfacePlugin>(
      "cohesive",
      {{"Critical stress", "2"}, {"Fracture energy", "0.5"}, {"Softening", GENERATE("linear", "exponential")}});
  double work = 0, opening = 0, traction = 2;
  for (double pull = 2; pull < 200; pull += 0.02) {
    const LipResponse response = law->respond({axis(0), pull * axis(0), Vec(), Vec(), opening, 40, 1});
    work += (traction + response.traction[0]) / 2 * (response.history - opening);
    std::tie(opening, traction) = std::pair(response.history, response.traction[0]);
  }
  CHECK(work == Approx(0.5).epsilon(1e-4));
}
