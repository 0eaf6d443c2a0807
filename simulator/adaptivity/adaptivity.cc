#include "simulator/adaptivity/adaptivity.h"

#include "base/sets.h"
#include "equilibrium/error_indicator.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Automatic cells at a 3D front are about this accurate. For less, one halving is enough to show it.
constexpr double tight_tolerance = 5e-3;

/// The share of the indicators' sum that is marked. What is not marked keeps its error, and the next level cannot tell
/// it, so that share is high.
double marked_share(unsigned dim, double tolerance) {
  return tolerance >= tight_tolerance ? 0.9 : dim == 2 ? 0.99 : 0.95;
}

/// By cell: 0 unless a front touches it, or nearly: larger cells right beside a 3D front spoil K at its ends. For a
/// tight tolerance, a 3D front of few cells is halved twice, to resolve the layers at its ends sooner; but not inside a
/// fixed enrichment radius, where cells are dear.
std::vector<unsigned> halvings_at_fronts(const Space &space, double tolerance) {
  std::vector<unsigned> by_front, by_cell(space.mesh.cells.size(), 0);
  const std::vector<Front> &fronts = space.cracks.fronts;
  for (unsigned f = 0; f < fronts.size(); ++f) {
    const bool is_short = count_cells_along(space, f).values.back() < 11.5 && tolerance < tight_tolerance;
    by_front.push_back(
        space.mesh.dim == 3 && is_short && space.cracks.cracks[fronts[f].crack].enrichment_radius.value_or(0) == 0 ? 2
                                                                                                                   : 1);
  }
  for (unsigned c = 0; c < by_cell.size(); ++c) {
    const CellMap map = space.mesh.map(c);
    const std::vector<unsigned> touching = space.touching_fronts(c);
    for (unsigned f = 0; f < fronts.size(); ++f)
      if (const FrontFrame frame = fronts[f].closest(map.centre());
          contains(touching, f) || fronts[f].distance(map.centre(), frame) <
                                       (space.mesh.dim == 2 || fronts[f].closed ? 0.65 : 0.9) * map.size(frame.e3))
        by_cell[c] = std::max(by_cell[c], by_front[f]);
  }
  return by_cell;
}

/// Whether the cell has tip functions of a crack whose enrichment radius does not shrink with the cells.
bool is_in_fixed_radius(const Space &space, unsigned cell) {
  for (const unsigned node : space.mesh.cells[cell].nodes)
    if (const EnrichedNode *enriched = space.enrichment(node))
      for (const EnrichedNode::Tip &tip : enriched->tips)
        if (space.cracks.cracks[space.cracks.fronts[tip.front].crack].enrichment_radius.value_or(0) > 0)
          return true;
  return false;
}

/// Marks the fewest cells that hold most of the sum (Dörfler, 1996).
void mark_largest(const Mesh &mesh, const std::vector<double> &indicators, double tolerance,
                  std::vector<unsigned> &halvings) {
  const auto sum_above = [&](double threshold) {
    double sum = 0;
    for (const double value : indicators)
      sum += value >= threshold ? value : 0;
    return mesh.communicator.sum(sum);
  };
  const double total = sum_above(0);
  double threshold = total > 0 ? total : infinity;
  while (sum_above(threshold) < marked_share(mesh.dim, tolerance) * total)
    threshold /= 1.3;
  // A cell that stands out is at a corner or a point load, where one halving gains little.
  for (std::size_t c = 0; c < indicators.size(); ++c)
    if (indicators[c] >= threshold)
      halvings[c] = std::max(halvings[c], indicators[c] > 0.03 * total ? 5 - mesh.dim : 1);
}

} // namespace

AdaptedMesh::AdaptedMesh(const Model &model, std::vector<Crack> geometry, const std::vector<std::vector<double>> &cases,
                         double tolerance, double max_unknowns, Journal &journal)
    : model(model), cases(cases), tolerance(tolerance), journal(journal), cracks(std::move(geometry)) {
  if (model.scope.dim == 2)
    fix_enrichment_radii();
  // Linear cells would need many more levels, and on a coarse mesh quadratic ones are not surely better than they.
  reported = discretize(2);
  if (model.degree == 1 && static_cast<double>(reported->n_unknowns()) > max_unknowns)
    reported = discretize(1);
  solve_cases(*reported);
  KAccuracy errors;
  for (unsigned cycle = 0; cycle < 20; ++cycle) {
    mark_cells(*reported);
    for (Crack &crack : cracks) {
      crack.ring_widening *= std::sqrt(2.);
      crack.facet_refinement *= 2; // or the facets' error would be the same at each level, and go unseen
    }
    std::unique_ptr<Level> next = discretize(2);
    if (static_cast<double>(next->n_unknowns()) > max_unknowns)
      break;
    comparison = std::move(next);
    solve_cases(*comparison);
    const auto judge = [&] {
      errors = {};
      for (std::size_t c = 0; c < cases.size(); ++c)
        include(c, errors);
      journal.say(fmt::format("  {} unknowns: K is accurate to {:.1e}, judged by {}", reported->n_unknowns(),
                              errors.counted, comparison->n_unknowns()));
      return is_accurate = errors.counted <= tolerance;
    };
    if (judge())
      break;
    std::swap(reported, comparison);
    if (judge()) // which spares the next level, several times as large
      break;
  }

  reported->discretization->report(journal);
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

std::unique_ptr<AdaptedMesh::Level> AdaptedMesh::discretize(unsigned degree) {
  const Journal::Phase phase(journal, "mesh");
  const auto add_marks = [&](Refinement &refinement) {
    if (marks.is_empty)
      return;
    refinement.prepare = [&](const std::vector<unsigned> &roots) { marks.fetch(roots, model.communicator); };
    refinement.criteria.emplace_back([&](const CellMap &cell, unsigned) { return marks.must_halve(cell); });
  };
  Journal quiet; // only the reported level's warnings concern the results
  auto level = std::make_unique<Level>();
  level->discretization = std::make_unique<Discretization>(model, cracks, quiet, add_marks, degree);
  return level;
}

// An automatic radius would shrink with the cells, which costs the elements their order. In 3D a fixed one is too dear.
void AdaptedMesh::fix_enrichment_radii() {
  const std::unique_ptr<Level> trial = discretize(2);
  const Space &space = trial->discretization->space;
  std::vector<double> radii(cracks.size(), model.body->bounds.diagonal());
  for (unsigned f = 0; f < space.cracks.fronts.size(); ++f) {
    const Front &front = space.cracks.fronts[f];
    radii[front.crack] =
        std::min({radii[front.crack], 2.5 * space.front_cell_size[f].min(), 0.5 * front.clearance.min()});
  }
  for (unsigned c = 0; c < cracks.size(); ++c)
    cracks[c].enrichment_radius = cracks[c].enrichment_radius.value_or(radii[c]);
}

void AdaptedMesh::solve_cases(Level &level) const {
  level.equilibrium = std::make_unique<Equilibrium>(model, level.discretization->space, journal);
  for (const std::vector<double> &factors : cases)
    level.solutions.push_back(level.equilibrium->solve(factors));
  level.equilibrium->free_solver();
}

void AdaptedMesh::include(std::size_t c, KAccuracy &errors) const {
  const Journal::Phase phase(journal, "postprocess");
  reported->solutions[c].comparison = &comparison->solutions[c];
  errors.include(model, reported->solutions[c], reported->equilibrium->system.supports);
}

// The indicator overrates cells with tip functions, which would drown the rest: so they are judged apart.
void AdaptedMesh::mark_cells(const Level &level) {
  const Journal::Phase phase(journal, "indicator");
  const Space &space = level.discretization->space;
  const std::vector<unsigned> at_fronts = halvings_at_fronts(space, tolerance);
  std::vector<unsigned> halvings = at_fronts;
  for (std::size_t s = 0; s < level.solutions.size(); ++s) {
    const ErrorIndicator indicator(level.solutions[s]);
    for (const Front &front : space.cracks.fronts)
      for (const bool inside : {false, true}) {
        std::vector<double> shares = indicator.of_k(front);
        for (std::size_t c = 0; c < shares.size(); ++c)
          shares[c] *= at_fronts[c] == 0 && is_in_fixed_radius(space, c) == inside ? 1 : 0;
        mark_largest(space.mesh, shares, tolerance, halvings);
      }
  }
  marks.add(space.mesh, halvings);
}

void AdaptedMesh::unload() {
  if (!has_lip_laws(cracks))
    return;
  cases.clear();
  for (Level *level : {reported.get(), comparison.get()})
    if (level != nullptr) {
      level->solutions.clear();
      level->equilibrium.reset();
      level->equilibrium = std::make_unique<Equilibrium>(model, level->discretization->space, journal);
    }
}

const SolvedState &AdaptedMesh::solve(const std::vector<double> &factors) {
  const std::size_t c = std::find(cases.begin(), cases.end(), factors) - cases.begin();
  for (Level *level : {reported.get(), comparison.get()})
    if (level != nullptr && c == cases.size()) {
      if (level->solutions.size() > c)
        level->solutions.pop_back();
      level->solutions.push_back(level->equilibrium->solve(factors));
    }
  if (!comparison)
    return reported->solutions[c];
  KAccuracy errors;
  include(c, errors);
  if (is_accurate && errors.counted > 1.001 * tolerance)
    journal.warn("The 'K tolerance' is not met in every step: the mesh was refined for other loads. See the column "
                 "K_error, and lower the tolerance if those steps matter.");
  return reported->solutions[c];
}

void AdaptedMesh::transfer(Archive &archive) {
  reported->equilibrium->transfer(archive);
  if (comparison)
    comparison->equilibrium->transfer(archive);
}

} // namespace fissura
