#include "equilibrium/equilibrium.h"
#include "equilibrium/lip_samples.h"
#include "equilibrium/loads/balance.h"
#include "equilibrium/supports/submodel.h"

namespace fissura {

namespace {

/// A factor on the tolerance. The facets of a grown 3D crack turn round-off into changes of 1e-5 in K anyway.
constexpr double slack_when_grown = 1000;
/// What the iterations leave of a dual solution's error is then far less than what the cells do.
constexpr double dual_residual = 3e-3;

bool has_grown(const CrackSet &set) {
  return std::any_of(set.cracks.begin(), set.cracks.end(), std::mem_fn(&Crack::has_grown));
}

} // namespace

Equilibrium::Equilibrium(const Problem &problem, const Space &space, Journal &journal,
                         std::optional<unsigned> sub_grid_levels)
    : system([&]() -> LinearSystem {
        const Journal::Phase phase(journal, "setup");
        return {problem, space, Loads(problem), sub_grid_levels, journal};
      }()),
      journal(journal), equations(system, make_terms(system, journal), journal), stepper(equations, journal) {}

Equilibrium::~Equilibrium() = default;

SolvedState Equilibrium::solve(const std::vector<double> &factors) {
  move(factors, 1);
  const Journal::Phase phase(journal, "audit");
  journal.record(audit_balance(system.problem, system.space.mesh, equations.loads, equations.reactions(stepper.x)));
  // A grown crack leaves the part on a hinge at last, which says nothing about the units.
  if (!has_grown(system.space.cracks))
    warn_of_large_strains();
  SolvedState result = solution();
  if (Submodel::is_driven(system, factors)) {
    if (!submodel)
      submodel = std::make_unique<Submodel>(system);
    submodel->require_room(result, stepper.x, journal);
  }
  return result;
}

SolvedState Equilibrium::solve_with_free_lips(const std::vector<double> &factors) {
  const auto set_free = [&](bool is_free) {
    equations.is_part_of_sum = is_free;
    if (system.lips)
      system.lips->are_suspended = is_free;
    stepper.forget_trend();
  };
  set_free(true);
  SolvedState result = solve(factors);
  set_free(false);
  if (system.lips) {
    stepper.restart();
    std::fill(system.lips->converged.begin(), system.lips->converged.end(), Lips::Point());
  }
  return result;
}

bool Equilibrium::move(const std::vector<double> &factors, unsigned n_increments,
                       const std::function<bool()> &acceptable) {
  const Journal::Phase phase(journal, "solve");
  const auto may_keep = [&] {
    if (acceptable && !acceptable())
      return false;
    require_open_lips();
    return true;
  };
  if (!equations.terms.empty())
    return stepper.move(factors, n_increments, may_keep);
  solve_linear(factors);
  return may_keep();
}

void Equilibrium::solve_linear(const std::vector<double> &factors) {
  equations.set_loads(factors);
  stepper.restart();
  Vector &x = stepper.x, b = equations.forces;
  system.impose(factors, x);
  if (system.layout.communicator.any(std::any_of(x.begin(), x.end(), [](double u) { return u != 0; })))
    add(b, -1, *system.matrix * x);
  const bool is_rough = system.layout.block_size == 3 && has_grown(system.space.cracks);
  add(x, 1,
      equations.solver.solve_elastic(std::move(b),
                                     (is_rough ? slack_when_grown : 1) * system.problem.solver.tolerance));
  equations.evaluate(x);
}

void Equilibrium::require_open_lips() const {
  if (equations.is_part_of_sum || system.has_all_laws())
    return;
  const Journal::Phase phase(journal, "audit");
  const Vector local = system.layout.spread(stepper.x);
  if (sample_lips(system.problem, system.space, {&local}).overlap(0, system.presumed_open()))
    throw LipsOverlap();
}

void Equilibrium::warn_of_large_strains() {
  const Problem &problem = system.problem;
  const Layout &layout = system.layout;
  const Vector displacements = system.without_multipliers(stepper.x);
  const Vector local = layout.spread(displacements);
  double in_springs = 0, stiffest = 0;
  for (const Supports::Spring &spring : system.supports.springs)
    in_springs += spring.stiffness * square(spring.displacement_in(local, layout.block_size));
  for (const Material &material : problem.materials)
    stiffest = std::max(stiffest, material.constants.young);
  const double work = layout.dot(displacements, *system.matrix * displacements) - layout.communicator.sum(in_springs);
  if (const double strain = std::sqrt(work / (stiffest * problem.volume));
      strain > large_strain &&
      std::none_of(journal.warnings.begin(), journal.warnings.end(),
                   [](const std::string &text) { return text.rfind("The mean strain", 0) == 0; }))
    journal.warn(large_strain_warning("The mean strain is about", strain));
}

// Friction makes the tangent unsymmetric. It stands in for its transpose, which differs only where the lips slide.
Vector Equilibrium::solve_dual(const Vector &forces) {
  Vector local = forces, accelerations;
  local.resize(system.layout.local_size(), 0);
  Vector b = system.layout.sum_to_owners(local);
  system.rigid_motions->balance(b, accelerations);
  const Journal::Phase phase(journal, "dual solve");
  if (system.plasticity) {
    system.plasticity->take_total_tangents();
    equations.iterate.clear();
  }
  return system.layout.spread(equations.terms.empty() ? equations.solver.solve_elastic(std::move(b), dual_residual)
                                                      : equations.solver.solve_tangent(std::move(b), dual_residual));
}

SolvedState Equilibrium::solution() {
  Vector displacements = stepper.x;
  system.rigid_motions->remove(displacements);
  SolvedState result(system, equations.loads, system.layout.spread(displacements), equations.imbalance);
  result.accelerations = equations.accelerations;
  result.solve_dual = [this](const Vector &forces) { return solve_dual(forces); };
  return result;
}

double Equilibrium::error_of_cut_faces() const { return submodel ? submodel->largest_gap / 2 : 0; }

double Equilibrium::strain_energy() const {
  return (system.layout.dot(stepper.x, equations.imbalance) + system.layout.dot(stepper.x, equations.forces)) / 2;
}

double Equilibrium::potential_energy() const {
  return strain_energy() - system.layout.dot(stepper.x, equations.forces);
}

double Equilibrium::misfit() {
  equations.evaluate(stepper.x);
  return equations.relative_residual();
}

void Equilibrium::transfer(Archive &archive) {
  stepper.transfer(archive);
  equations.transfer(archive);
}

} // namespace fissura
