#include "equilibrium/equations.h"
#include "base/assertions.h"

namespace fissura {

namespace {

/// The openings of the lips count in the level of the forces, but raise it by no more than this. Else a piece that has
/// broken off and flown away would make any residual look small.
constexpr double most_for_openings = 1e3;

} // namespace

Equations::Equations(LinearSystem &system, Terms given, Journal &journal)
    : system(system), terms(std::move(given)), solver(system, terms, fixed, journal), loads(system.problem),
      journal(journal), layout(system.layout), supported(system.supports.fixed) {
  system.require_supports();
  system.rigid_motions->pin(system.matrix->diagonal(), supported);
  fixed = supported;
  scale = residual_scale(*system.matrix, system.roles, fixed);
  full_scale = residual_scale(*system.matrix, system.roles, std::vector(fixed.size(), false));
}

void Equations::hold(const std::vector<bool> &held) {
  FISSURA_ASSERT(held.size() == fixed.size());
  carried_forces.assign(fixed.size(), 0);
  carried_share = 1;
  for (std::size_t i = 0; i < fixed.size(); ++i) {
    const bool is_fixed = supported[i] || held[i];
    carried_forces[i] = fixed[i] && !is_fixed && !imbalance.empty() ? imbalance[i] : 0;
    fixed[i] = is_fixed;
  }
  scale = residual_scale(*system.matrix, system.roles, fixed);
  solver.reset();
}

void Equations::carry(double share) {
  carried_share = share;
  for (const auto &term : terms)
    term->carry(share);
}

void Equations::end_release() {
  carried_forces.clear();
  for (const auto &term : terms)
    term->end_release();
}

void warn_of_imbalance(Journal &journal) {
  journal.warn("The loads do not balance, and no support takes their resultant. 'rigid modes' spreads it over the "
               "body as inertia would, which changes the stresses. Balance the loads, or add a support.");
}

void Equations::set_loads(const std::vector<double> &factors) {
  const Problem &problem = system.problem;
  loads = system.loads_at(factors);
  iterate.clear();
  if (problem.has_changing_modulus()) {
    solver.reset();
    system.assemble(loads);
  }
  forces = system.forces(loads);
  if (!std::isfinite(layout.dot(forces, forces)))
    throw ComputationError("a Load, or its Field, gives a value that is no number.");
  relief = -resultant(forces, false);
  if (system.rigid_motions->balance(forces, accelerations) <= negligible_imbalance)
    accelerations.clear();
  else {
    // Where cracks part the body, their lips may carry what is left over.
    const std::vector<unsigned> &pieces = problem.body->piece;
    if (!system.has_all_laws() &&
        system.rigid_motions->n_fragments() > *std::max_element(pieces.begin(), pieces.end()) + 1)
      throw LipsOverlap();
    if (!is_part_of_sum)
      warn_of_imbalance(journal);
  }
  relief += resultant(forces, false);
}

void Equations::evaluate(const Vector &x, bool is_frozen) {
  FISSURA_ASSERT(x.size() == layout.owned_size() && forces.size() == x.size());
  iterate = is_frozen ? Vector() : x;
  const Vector product = *system.matrix * x;
  imbalance = product;
  for (const auto &term : terms)
    term->add_forces(x, loads, is_frozen, imbalance);
  // Reactions count too: imposed displacements may be the only load.
  const double of_loads = scaled_norm(layout, scale, forces);
  current_force_level = std::max(scaled_norm(layout, full_scale, imbalance), of_loads);
  if (any_term(terms, &Term::has_multipliers) && of_loads > 0) {
    const double internal = scaled_norm(layout, full_scale, system.without_multipliers(imbalance));
    current_force_level = std::min(current_force_level, most_for_openings * std::max(internal, of_loads));
  }
  add(imbalance, -1, forces);
  if (!carried_forces.empty())
    add(imbalance, -carried_share, carried_forces);
  for (const auto &term : terms)
    term->set_residual(x, product, imbalance);
}

Vector Equations::scaled_residual() const {
  Vector scaled = imbalance;
  system.sliding.project(scaled);
  std::transform(scaled.begin(), scaled.end(), scale.begin(), scaled.begin(), std::multiplies());
  return scaled;
}

double Equations::relative_residual() const {
  const double level = std::max(force_level, current_force_level);
  const Vector scaled = scaled_residual();
  return std::sqrt(layout.dot(scaled, scaled)) / (level == 0 ? infinity : level);
}

double Equations::worst_misfit() const {
  // The level of the forces is the root of an energy, from which a typical stress follows.
  const Problem &problem = system.problem;
  const double volume = std::pow(problem.body->bounds.diagonal(), problem.axisymmetric ? 3 : layout.block_size);
  const double stress =
      std::max(force_level, current_force_level) * std::sqrt(problem.materials[0].constants.young / volume);
  double worst = 0;
  for (const auto &term : terms)
    worst = std::max(term->worst_misfit(stress), worst);
  return worst;
}

Vec Equations::resultant(const Vector &owned, bool only_fixed) const {
  Vec sum;
  for (std::size_t i = 0, dim = layout.block_size; i < dim * system.space.n_owned_functions(); ++i)
    if (system.roles.role[i / dim] != BlockRoles::tip && (fixed[i] || !only_fixed))
      sum[i % dim] += owned[i];
  return sum;
}

Vec Equations::reactions(const Vector &x) const {
  Vec sum = relief + resultant(imbalance, true) + system.sliding.reaction(imbalance, [](unsigned) { return true; });
  const Vector local = layout.spread(x);
  for (const Supports::Spring &spring : system.supports.springs)
    sum[spring.component] +=
        spring.stiffness * (spring.displacement * loads.factors[system.problem.loads.size() + spring.support] -
                            spring.displacement_in(local, layout.block_size));
  return sum;
}

void Equations::accept() {
  force_level = std::max(force_level, current_force_level);
  for (const auto &term : terms)
    term->accept();
}

void Equations::transfer(Archive &archive) {
  archive(force_level);
  for (const auto &term : terms)
    term->transfer(archive);
}

} // namespace fissura
