#include "simulator/interfaces/analysis.h"
#include "equilibrium/equilibrium.h"
#include "simulator/mechanics/discretization.h"

namespace fissura {

struct StaticSolver::State {
  const Model &model;
  Journal &journal;
  const Discretization discretization{model, model.cracks, journal};
  Equilibrium equilibrium{model, discretization.space, journal, 0};
  std::optional<SolvedState> solved;
};

StaticSolver::StaticSolver(const Model &model, Journal &journal) : state(new State{model, journal}) {}
StaticSolver::~StaticSolver() = default;

Solution StaticSolver::solve(double factor, double time) {
  return {state->model, state->solved.emplace(state->equilibrium.solve(state->model.factors(time, factor)))};
}

} // namespace fissura
