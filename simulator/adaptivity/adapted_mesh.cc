#include "simulator/adaptivity/adapted_mesh.h"

#include "base/sets.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Under this share of the highest factor, K is the solver's noise, and has no error worth the name.
constexpr double no_load = 1e-6;

} // namespace

AdaptedMesh::AdaptedMesh(const Model &model, std::vector<Crack> cracks, std::vector<std::vector<double>> given,
                         const KTolerance &wanted, const SubGridLevels &sub_grid_levels, Journal &journal)
    : model(model), cases(std::move(given)), wanted(wanted), journal(journal) {
  MarkedCells marks;
  Refiner refiner(model, wanted, marks);
  KAccuracy accuracy;
  const std::vector<std::string> warnings = journal.warnings;
  const std::vector<AuditCheck> audit = journal.audit;
  for (auto next = refiner.refine(cracks, journal); next; next = refiner.refine(cracks, journal)) {
    solutions.clear();
    equilibrium.reset();
    discretization = std::move(next);
    std::tie(journal.warnings, journal.audit) = std::pair(warnings, audit); // only the last mesh's concern the results
    discretization->report(journal);
    levels = sub_grid_levels(discretization->space);
    solve_cases(accuracy = {});
    if (!refiner.mark(discretization->space, accuracy, cracks, journal))
      break;
    equilibrium->free_solver();
  }
  if (!refiner.shortfall().empty())
    journal.warn(journal.notes["tolerance"] = refiner.shortfall());
  else if (accuracy.of_gaps > wanted.tolerance)
    journal.warn(
        journal.notes["tolerance"] = fmt::format(
            "The 'K tolerance' of {:.2g} is not met: the mesh is so far off the CAD faces that K may be off by "
            "{:.2g}. Set a smaller 'Cell size'.",
            wanted.tolerance, accuracy.of_gaps));
  if (wanted.is_given && accuracy.excluded > wanted.tolerance)
    journal.warn(fmt::format(
        "Where a front meets a free surface K does not converge, so the last tenth of the front is excluded "
        "from the 'K tolerance' there. Its estimated error is up to {:.1e}.",
        accuracy.excluded));
}

bool AdaptedMesh::is_linear() const { return !has_lip_laws(discretization->cracks.cracks) && !model.has_plasticity(); }

void AdaptedMesh::solve_cases(KAccuracy &accuracy) {
  for (const std::vector<double> &factors : cases) {
    if (!equilibrium || !is_linear()) {
      solutions.clear();
      equilibrium.emplace(model, discretization->space, journal, levels);
    }
    collapse.reset();
    try {
      solutions.push_back(equilibrium->solve(factors));
    } catch (const ComputationError &error) {
      if (!model.has_plasticity())
        throw;
      collapse = error; // finer cells may carry the load, or else tell better how much they can
    }
    if (!collapse) {
      judge(solutions.back(), accuracy);
      continue;
    }
    const SolvedState last = equilibrium->solution();
    const std::size_t n_before = accuracy.flows.size();
    accuracy.include(last);
    if (accuracy.flows.size() > n_before) {
      accuracy.flows.back().load = std::sqrt(dot(last.loads.factors, last.loads.factors));
      accuracy.flows.back().has_collapsed = true;
    }
  }
}

void AdaptedMesh::judge(const SolvedState &solution, KAccuracy &accuracy) const {
  const std::vector<double> &factors = solution.loads.factors;
  if (std::all_of(factors.begin(), factors.end(),
                  [&](double factor) { return std::abs(factor) <= no_load * model.load_level; }))
    return;
  const Journal::Phase phase(journal, "postprocess");
  for (const Model::Postprocessor &block : model.postprocessors)
    if (contains(block.plugin->columns(), "K_error")) {
      Journal quiet;
      block.plugin->evaluate({model, solution}, quiet);
    }
  accuracy.include(solution);
}

void AdaptedMesh::unload() {
  if (is_linear())
    return;
  cases.clear();
  solutions.clear();
  collapse.reset();
  equilibrium.emplace(model, discretization->space, journal, levels);
}

const SolvedState &AdaptedMesh::solve(const std::vector<double> &factors) {
  if (collapse)
    throw ComputationError(*collapse);
  const std::size_t c = std::find(cases.begin(), cases.end(), factors) - cases.begin();
  if (c < cases.size())
    return solutions[c];
  if (solutions.size() > c)
    solutions.pop_back();
  KAccuracy accuracy;
  judge(solutions.emplace_back(equilibrium->solve(factors)), accuracy);
  if (wanted.is_given && journal.notes.count("tolerance") == 0 && accuracy.counted > 1.001 * wanted.tolerance)
    journal.warn("The 'K tolerance' is not met in every step: the mesh was refined for other loads. See the column "
                 "K_error, and lower the tolerance if those steps matter.");
  return solutions[c];
}

} // namespace fissura
