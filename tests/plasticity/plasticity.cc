#include "plasticity/plasticity.h"
#include "plasticity/material_point.h"
#include "tests/unit_square.h"

TEST_CASE("In plane stress a law leaves no stress across the thickness, and its tangent is the derivative") {
  const Elasticity elasticity{1000, 0.3, true};
  CHECK(rc::check([&] {
    const auto respond_to = [&](Symmetric strain) {
      std::array<double, 7> state{}, again{};
      const MaterialResponse response = respond(Bilinear(), elasticity, strain, state.data());
      RC_ASSERT(std::abs(Bilinear().respond(elasticity, strain, again.data()).stress[2][2]) < 1e-10);
      return response;
    };
    Symmetric strain, change;
    std::tie(strain[0][0], strain[1][1], strain[0][1]) =
        std::tuple(between(0.01, 0.02), between(-0.02, 0.02), between(-0.02, 0.02));
    std::tie(change[0][0], change[1][1], change[0][1]) = std::tuple(1e-7, between(-1e-7, 1e-7), between(-1e-7, 1e-7));
    const Symmetric expected = respond_to(strain).tangent.value() * change;
    RC_ASSERT(((respond_to(strain + change).stress - respond_to(strain - change).stress) / 2 - expected).norm() < 1e-9);
  }));
}

TEST_CASE("Shearing a law finds its proof stress, and that it hardens from cycle to cycle") {
  const Flow flow = measure_flow(Bilinear(), {1000, 0.3});
  CHECK(flow.proof_stress == Approx(Bilinear::initial + 0.002 * Bilinear::modulus).epsilon(2e-3));
  CHECK(flow.reverse_stress > flow.proof_stress);
  CHECK(flow.cyclic_hardening > 0);
}

TEST_CASE("A uniform shear yields every point alike, and the state survives an archive") {
  const Body body(unit_square(2));
  const CrackSet cracks(body, {});
  const Mesh mesh(body, GENERATE(1, 2), {}, world());
  const Space space(mesh, cracks, false);
  const std::vector<Material> materials{{nullptr, std::make_shared<Bilinear>(), {1000, 0.3}, 0, 0, false}};
  const std::vector<unsigned> of_label(body.cell_labels.size(), 0);
  const double shear = 0.02, mu = materials[0].constants.mu();
  const double plastic = (std::sqrt(3.) * mu * shear - Bilinear::initial) / (3 * mu + Bilinear::modulus),
               stress = (Bilinear::initial + Bilinear::modulus * plastic) / std::sqrt(3.);
  Vector displacements(std::size_t{2} * space.n_functions(), 0), forces = displacements;
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node)
    displacements[2 * node] = shear * mesh.nodes[node][1];

  Plasticity points(space, materials, of_label, 0), restored(space, materials, of_label, 0);
  points.update(displacements, {}, false, forces);
  CHECK(dot(forces, displacements) == Approx((stress - mu * shear) * shear));
  CHECK(!points.has_yielded(0));
  points.accept();
  Archive saved;
  points.transfer(saved);
  Archive loading(saved.bytes);
  restored.transfer(loading);
  for_each_piece(space, [&](Basis &basis, const Piece &) {
    basis.evaluate(vec(0.3, 0.6));
    const Plasticity::Response response = restored.response(basis, symmetric(basis.gradient(displacements))).value();
    CHECK(response.plastic_strain == Approx(plastic));
    CHECK(response.stress[0][1] == Approx(stress));
  });
}
