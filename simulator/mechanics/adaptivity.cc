#include "simulator/mechanics/adaptivity.h"

#include "simulator/mechanics/error_indicator.h"

#include <fmt/format.h>

namespace fissura {
static double ENV(const char *n, double d) { return getenv(n) ? atof(getenv(n)) : d; }
namespace {

std::size_t count_unknowns(const AdaptedMesh::Level &level) {
  return level.discretization->space.n_global_functions * level.discretization->mesh.dim;
}

/// The least indicator of the fewest cells that hold `share` of the sum (Dörfler, 1996), found by lowering it.
double marking_threshold(const Communicator &communicator, const std::vector<double> &indicators, double share) {
  const auto sum_above = [&](double threshold) {
    double sum = 0;
    for (const double value : indicators)
      sum += value >= threshold ? value : 0;
    return communicator.sum(sum);
  };
  const double total = sum_above(0);
  double threshold = total > 0 ? total : infinity;
  while (sum_above(threshold) < share * total)
    threshold /= 1.3;
  return threshold;
}

} // namespace

AdaptedMesh::AdaptedMesh(const Model &model, const std::vector<std::vector<double>> &cases, double tolerance,
                         double max_unknowns, Journal &journal)
    : model(model), cases(cases), journal(journal), cracks(model.cracks) {
  if (model.scope.dim == 2)
    fix_enrichment_radii();
  reported = discretize(model.degree);
  solve(*reported);
  KAccuracy errors;
  for (unsigned cycle = 0; cycle < 20; ++cycle) {
    mark_cells(*reported);
    for (Crack &crack : cracks)
      crack.ring_widening *= ENV("W", std::sqrt(2.));
    std::unique_ptr<Level> next = discretize(2);
    if (static_cast<double>(count_unknowns(*next)) > max_unknowns)
      break;
    comparison = std::move(next);
    solve(*comparison);
    errors = compare();
    journal.say(fmt::format("  {} unknowns: K is accurate to {:.1e}, judged by {}", count_unknowns(*reported),
                            errors.counted, count_unknowns(*comparison)));
    is_accurate = errors.counted <= tolerance;
    if (is_accurate)
      break;
    std::swap(reported, comparison);
  }
  for (std::size_t c = 0; c < cases.size(); ++c)
    reported->solutions[c].comparison = comparison ? &comparison->solutions[c] : nullptr;

  journal.n_cells = reported->discretization->mesh.n_global_cells;
  journal.n_dofs = count_unknowns(*reported);
  for (const std::string &warning : reported->discretization->space.warnings)
    journal.warn(warning);
  if (!is_accurate)
    journal.warn(fmt::format(
        "The 'K tolerance' of {:g} is not met: {}. Going on would pass the 'Maximum unknowns', {:g}.", tolerance,
        comparison ? fmt::format("the error is only known to be under {:.1e}", errors.counted)
                   : "the error could not be estimated",
        max_unknowns));
  if (errors.excluded > tolerance)
    journal.warn(fmt::format(
        "Where a front meets a free surface K does not converge, so the last tenth of the front is excluded "
        "from the 'K tolerance' there. Its estimated error is up to {:.1e}.",
        errors.excluded));
}

std::unique_ptr<AdaptedMesh::Level> AdaptedMesh::discretize(unsigned degree) const {
  const Journal::Phase phase(journal, "mesh");
  const auto add_marks = [&](Refinement &refinement) {
    refinement.wanted = [&, own_rule = refinement.wanted](const CellMap &cell, unsigned level) {
      return own_rule(cell, level) || marks.must_halve(cell);
    };
  };
  Journal quiet; // only the reported level's warnings concern the results
  auto level = std::make_unique<Level>();
  level->discretization = std::make_unique<Discretization>(model, cracks, quiet, add_marks, degree);
  return level;
}

// An automatic radius would shrink with the cells, which costs the elements their order. In 3D a fixed one is too dear.
void AdaptedMesh::fix_enrichment_radii() {
  const std::unique_ptr<Level> trial = discretize(model.degree);
  const Space &space = trial->discretization->space;
  std::vector<double> radii(cracks.size(), model.body->bounds.diagonal());
  for (unsigned f = 0; f < space.cracks.fronts.size(); ++f) {
    const Front &front = space.cracks.fronts[f];
    radii[front.crack] =
        std::min({radii[front.crack], 5. / model.degree * space.front_cell_size[f].min(), 0.5 * front.clearance.min()});
  }
  for (unsigned c = 0; c < cracks.size(); ++c)
    cracks[c].enrichment_radius = cracks[c].enrichment_radius.value_or(radii[c]);
}

void AdaptedMesh::solve(Level &level) const {
  level.equilibrium = std::make_unique<Equilibrium>(model, level.discretization->space, journal);
  for (const std::vector<double> &factors : cases)
    level.solutions.push_back(level.equilibrium->solve(factors));
  level.equilibrium->free_solver();
}

KAccuracy AdaptedMesh::compare() const {
  const Journal::Phase phase(journal, "postprocess");
  KAccuracy errors;
  for (std::size_t c = 0; c < cases.size(); ++c) {
    reported->solutions[c].comparison = &comparison->solutions[c];
    errors.include(reported->solutions[c], reported->equilibrium->system.supports);
  }
  return errors;
}

// What is not marked keeps its error, and the next level cannot tell it: so the share is high. Linear cells need no
// marks, since the next level is quadratic.
void AdaptedMesh::mark_cells(const Level &level) {
  const Journal::Phase phase(journal, "indicator");
  const Space &space = level.discretization->space;
  std::vector<bool> marked;
  for (unsigned c = 0; c < space.mesh.cells.size(); ++c)
    marked.push_back(!space.touching_fronts(c).empty());
  for (std::size_t s = 0; s < cases.size() && space.mesh.element.degree > 1; ++s) {
    const ErrorIndicator indicator(level.solutions[s]);
    for (const Front &front : space.cracks.fronts) {
      const std::vector<double> shares = indicator.of_k(front);
      const double threshold =
          marking_threshold(model.communicator, shares, space.mesh.dim == 2 ? 0.9999 : ENV("S", 0.9));
      for (std::size_t c = 0; c < shares.size(); ++c)
        marked[c] = marked[c] || shares[c] >= threshold;
    }
  }
  marks.add(space.mesh, marked);
}

} // namespace fissura
