#include "simulator/mechanics/discretization.h"

#include "equilibrium/equilibrium.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// In the energy's norm.
constexpr double unbalanced_share = 0.1;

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
  const SolvedState solved = equilibrium.solve(factors);
  const double initial = Solution(model, solved).integrate([](const SolutionPoint &p) {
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

} // namespace fissura
