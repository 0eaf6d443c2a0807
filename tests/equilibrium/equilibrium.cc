#include "equilibrium/equilibrium.h"
#include "enrichment/cracks/level_set_surface.h"
#include "tests/unit_square.h"

namespace {

struct Frictionless : LipLaw {
  LipResponse respond(const LipTrial &trial) const override { return coulomb_contact(trial, 0); }
};

/// The unit square in plane stress, pulled at its top and bottom by the load's factor.
struct PulledSquare : Problem {
  explicit PulledSquare(std::shared_ptr<const MaterialLaw> law) : Problem(world()) {
    plane_stress = true;
    volume = 1;
    body = std::make_unique<Body>(unit_square(3));
    const bool is_hookean = law->n_state() == 0;
    materials.push_back({nullptr, std::move(law), {1000, 0.3, true}, 0, 0, is_hookean});
    material_of_label.assign(body->cell_labels.size(), 0);
    Load &pull = loads.emplace_back();
    pull.boundaries = {"bottom", "top"};
    pull.traction = [](const Vec &, const Vec &normal) { return normal; };
    supports.emplace_back().rigid_modes = true;
  }
};

struct Discretised {
  explicit Discretised(const Problem &problem)
      : cracks(*problem.body, problem.cracks), mesh(*problem.body, 2, {}, world()), space(mesh, cracks, false) {}
  const CrackSet cracks;
  const Mesh mesh;
  const Space space;
};

PointState state_at(const SolvedState &solved, const Vec &x) {
  return sample(solved.space(), {{x}}, [&](const Basis &at, unsigned) { return solved.state(at); })[0].value();
}

/// Makes the whole body stiffer by the factor 1 + x·K x, with an exact tangent only along a proportional path.
struct Stiffening : Term {
  explicit Stiffening(const LinearSystem &system) : system(system) {}
  bool softens() const override { return true; }
  void add_forces(const Vector &x, const Loads &, bool is_frozen, Vector &forces) override {
    const Vector product = *system.matrix * x;
    work = is_frozen ? 0 : system.layout.dot(x, product);
    add(forces, work, product);
  }
  void add_stiffness(SparseMatrix &matrix) const override { add(matrix.values, 3 * work, system.matrix->values); }
  void accept() override { ++n_accepted; }
  void transfer(Archive &) override {}

  const LinearSystem &system;
  double work = 0;
  unsigned n_accepted = 0;
};

} // namespace

TEST_CASE("A bar yields, and keeps its plastic strain when it is unloaded", "[parallel]") {
  const PulledSquare problem(std::make_shared<Bilinear>());
  const Discretised cells(problem);
  Journal journal;
  Equilibrium equilibrium(problem, cells.space, journal, 0);
  const double plastic = (3 - Bilinear::initial) / Bilinear::modulus;
  CHECK(state_at(equilibrium.solve({3, 1}), vec(0.4, 0.7)).strain[1][1] == Approx(0.003 + plastic));
  CHECK(!equilibrium.move({5, 1}, 2, [] { return false; }));
  CHECK(state_at(equilibrium.solve({0, 1}), vec(0.4, 0.7)).strain[1][1] == Approx(plastic));
  CHECK(journal.warnings.empty());
}

TEST_CASE("A shut crack carries a uniform pressure, and cannot be presumed open", "[parallel]") {
  PulledSquare problem(std::make_shared<MaterialLaw>());
  problem.interfaces = {problem.default_contact = std::make_shared<Frictionless>()};
  problem.cracks = {{"c", "",
                     std::make_shared<LevelSetSurface>([](const Vec &x) { return x[1] - 0.55; },
                                                       [](const Vec &x) { return x[0] - 0.5; }, *problem.body)}};
  Journal journal;
  const Discretised open(problem);
  CHECK_THROWS_AS(Equilibrium(problem, open.space, journal).solve({-2, 1}), LipsOverlap);
  problem.cracks[0].has_interface = true;
  const Discretised shut(problem);
  Equilibrium equilibrium(problem, shut.space, journal);
  CHECK(state_at(equilibrium.solve({-2, 1}), vec(0.2, 0.6)).stress[1][1] == Approx(-2));
  for (const Lips::Point &point : equilibrium.system.lips->converged)
    CHECK(point.traction[1] == Approx(-2));
}

TEST_CASE("The load stepper solves a term that it does not know") {
  const PulledSquare problem(std::make_shared<MaterialLaw>());
  const Discretised cells(problem);
  Journal journal;
  LinearSystem system(problem, cells.space, Loads(problem), {}, journal);
  Terms terms;
  auto *const term = new Stiffening(system);
  terms.emplace_back(term);
  Equations equations(system, std::move(terms), journal);
  LoadStepper stepper(equations, journal);
  // With the strain e, the stress is 1000 e (1 + 1000 e²).
  REQUIRE(stepper.move({50 * (1 + 2.5), 1}, 3, [] { return true; }));
  CHECK(term->work == Approx(1000 * square(0.05)));
  CHECK(term->n_accepted == 3);
}
