#include "simulator/interfaces/analysis.h"
#include "equilibrium/equilibrium.h"
#include "simulator/mechanics/discretization.h"
#include "simulator/model/contracts.h"

namespace fissura {

struct StaticSolver::State {
  const Model &model;
  Journal &journal;
  const Discretization discretization{model, model.cracks, journal};
  Equilibrium equilibrium{model, discretization.space, journal, 0};
  std::optional<SolvedState> solved;
  bool knows_history = journal.has_resumed || !(model.has_plasticity() || model.has_interfaces());
};

StaticSolver::StaticSolver(const Model &model, Journal &journal) : state(new State{model, journal}) {}
StaticSolver::~StaticSolver() = default;

void StaticSolver::transfer(Archive &archive) {
  state->equilibrium.transfer(archive);
  state->knows_history = true;
}

Solution StaticSolver::solve(double factor, double time) {
  require_of_plugin(state->knows_history || !state->journal.has_resumed, *state->model.blocks_of("Analysis")[0],
                    "its checkpoint must `transfer` its StaticSolver");
  return {state->model, state->solved.emplace(state->equilibrium.solve(state->model.factors(time, factor)))};
}

} // namespace fissura
