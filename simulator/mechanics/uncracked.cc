#include "simulator/mechanics/uncracked.h"

#include "simulator/mechanics/discretization.h"

#include <fmt/format.h>

#include <numeric>

namespace fissura {
namespace {

/// In the energy's norm, and in that of the weighted forces.
constexpr double unbalanced_share = 0.1, changed_share = 0.05;
/// A submodel is judged under so many different sets of load factors.
constexpr std::size_t most_comparisons = 8;

/// The forces on the cut faces, weighted by Bernstein's cubics over the body's box, which any mesh integrates alike.
Vector weighted_forces(const LinearSystem &system, const Vector &reactions) {
  const Box &box = system.model.body->bounds;
  const std::size_t dim = system.layout.block_size;
  Vector sums(64 * dim, 0);
  for (const unsigned i : system.supports.on_cut_faces) {
    if (system.roles.role[i / dim] == BlockRoles::tip)
      continue;
    std::array<std::array<double, 4>, 3> cubics{};
    for (unsigned d = 0; d < 3; ++d) {
      const double t = d < dim ? (system.roles.position[i / dim][d] - box.lower[d]) / (box.upper[d] - box.lower[d]) : 0;
      cubics[d] = {std::pow(1 - t, 3), 3 * t * square(1 - t), 3 * t * t * (1 - t), t * t * t};
    }
    for (std::size_t w = 0; w < 64; ++w)
      sums[w * dim + i % dim] += cubics[0][w % 4] * cubics[1][w / 4 % 4] * cubics[2][w / 16] * reactions[i];
  }
  system.layout.communicator.sum(sums);
  return sums;
}

double dot(const Vector &a, const Vector &b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.); }

} // namespace

void check_residual_stress(const Model &model, Journal &journal) {
  Vector factors(model.loads.size() + model.supports.size(), 0);
  for (unsigned l = 0; l < model.loads.size(); ++l)
    factors[l] = model.loads[l].initial_stress ? 1 : 0;
  if (dot(factors, factors) == 0)
    return;
  const Journal::Phase phase(journal, "audit");
  Journal silent;
  const Discretization uncracked(model, {}, silent);
  Equilibrium equilibrium(model, uncracked.space, silent);
  const double initial = equilibrium.solve(factors).integrate([](const SolutionPoint &p) {
    return scalar_product(p.state.initial_stress, p.state.elasticity.strain(p.state.initial_stress)) / 2;
  });
  const double share = initial > 0 ? std::sqrt(std::max(equilibrium.strain_energy(), 0.) / initial) : 0;
  journal.record(
      {"balance of the residual stress", share, unbalanced_share,
       fmt::format("The residual stress is far from balanced: {:.0f} % of it relaxes even without a crack, and K is "
                   "that of the rest. Give the whole field; or apply a profile on the crack's plane as an "
                   "'uncracked stress' with 'Cycling = steady'.",
                   100 * share)});
}

void check_submodel(const LinearSystem &system, const std::vector<double> &factors, const Vector &reactions,
                    Journal &journal) {
  const Model &model = system.model;
  auto &known = model.uncracked_forces;
  bool is_driven = false;
  for (unsigned s = 0; s < model.supports.size(); ++s)
    is_driven = is_driven || (model.supports[s].is_cut_face && factors[model.loads.size() + s] != 0);
  if (!is_driven || system.space.cracks.cracks.empty() ||
      (known.count(factors) == 0 && known.size() == most_comparisons))
    return;
  if (known.count(factors) == 0) {
    Journal silent;
    const Discretization uncracked(model, {}, silent);
    Equilibrium equilibrium(model, uncracked.space, silent, system.plasticity ? std::optional(0U) : std::nullopt);
    equilibrium.move(factors, 1);
    known[factors] = weighted_forces(equilibrium.system, equilibrium.reaction_forces());
  }
  const Vector &without = known[factors];
  Vector change = weighted_forces(system, reactions);
  add(change, -1, without);
  if (dot(without, without) > 0)
    journal.record(
        {"change of the forces on the cut faces", std::sqrt(dot(change, change) / dot(without, without)), changed_share,
         "The crack changes the forces on the submodel's cut faces by over 5 %, so the submodel is too small and K "
         "is too low. Cut it out further from the crack."});
}

} // namespace fissura
