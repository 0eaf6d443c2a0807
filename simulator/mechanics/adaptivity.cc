#include "simulator/mechanics/adaptivity.h"
#include "enrichment/sets.h"
#include "simulator/journal.h"
#include "simulator/mechanics/error_indicator.h"
#include <fmt/format.h>

namespace fissura {

namespace {

/// Unlike the image of the reference centre, it is the same with and without quarter points or curved edges.
Vec vertex_mean(const CellMap &cell) {
  return mean({cell.points.begin(), cell.points.begin() + cell.element->n_vertices});
}

} // namespace

AdaptedMesh::AdaptedMesh(const Model &model, const std::vector<double> &factors, double tolerance, double max_unknowns,
                         Journal &journal)
    : model(model), journal(journal), cracks(model.cracks) {
  const double growth = std::pow(2., model.scope.dim);
  const std::size_t n_warnings = journal.warnings.size();
  Errors errors{infinity, 0};
  for (unsigned cycle = 0; errors.counted > tolerance && cycle < 30; ++cycle) {
    if (cycle > 0)
      mark_cells();
    if (model.scope.dim == 2 ? cycle == 0 : model.degree == 1)
      fix_enrichment_radii();
    Level next{discretize(false)};
    const bool too_large = growth * static_cast<double>(journal.n_dofs) > max_unknowns;
    if (too_large && cycle > 0)
      break;
    journal.warnings.resize(n_warnings); // those about a coarser mesh
    for (const std::string &warning : next.discretization->space.warnings)
      find_or_append(journal.warnings, warning);
    for (Level *level : {&own, &halved}) {
      level->solution.reset();
      level->equilibrium.reset();
    }
    own = std::move(next);
    solve(own, factors);
    if (too_large)
      break;
    halved = {discretize(true)};
    solve(halved, factors);
    own.solution->finer = halved.solution.get();
    errors = worst_errors();
    journal.say(fmt::format("  {} unknowns: K is accurate to {:.1e}",
                            own.discretization->space.n_global_functions * model.scope.dim, errors.counted));
  }
  journal.n_cells = own.discretization->mesh.n_global_cells;
  journal.n_dofs = own.discretization->space.n_global_functions * model.scope.dim;
  if (errors.counted > tolerance)
    journal.warn(fmt::format(
        "The 'K tolerance' of {:g} is not met: {}. Going on would pass the 'Maximum unknowns', {:g}.", tolerance,
        halved.solution ? fmt::format("the estimated error is {:.1e}", errors.counted)
                        : "the error could not be estimated",
        max_unknowns));
  if (errors.excluded > tolerance)
    journal.warn(fmt::format(
        "Where a front meets a free surface K does not converge, so the last tenth of the front is excluded "
        "from the 'K tolerance' there. Its estimated error is up to {:.1e}.",
        errors.excluded));
}

std::unique_ptr<Discretization> AdaptedMesh::discretize(bool is_halved) {
  std::vector<Box> boxes(marks.size());
  for (std::size_t m = 0; m < marks.size(); ++m)
    boxes[m].extend(marks[m].centre, marks[m].radius);
  const BoxTree tree(boxes);
  return std::make_unique<Discretization>(model, cracks, journal, [&](Refinement &refinement) {
    refinement.halved = is_halved;
    refinement.wanted = [&, own_rule = refinement.wanted](const CellMap &cell, unsigned level) {
      const Vec centre = vertex_mean(cell);
      const std::vector<unsigned> near = tree.around(centre, 0);
      return own_rule(cell, level) || std::any_of(near.begin(), near.end(), [&](unsigned m) {
               return level <= marks[m].level && (centre - marks[m].centre).norm() <= marks[m].radius;
             });
    };
  });
}

// An automatic radius would shrink with the cells, and the halved mesh could then be no better than its parent. In 2D
// the first radius is kept throughout. In 3D that would cost too much, and at degree 2 only the front's cells have any.
void AdaptedMesh::fix_enrichment_radii() {
  const std::unique_ptr<Discretization> trial = discretize(false);
  const double n_cells = model.scope.dim == 2 ? 5. / model.degree : 2;
  std::vector<double> radii(cracks.size(), model.body->bounds.diagonal());
  for (unsigned f = 0; f < trial->cracks.fronts.size(); ++f) {
    const Front &front = trial->cracks.fronts[f];
    radii[front.crack] =
        std::min({radii[front.crack], n_cells * trial->space.front_cell_size[f].min(), 0.5 * front.clearance.min()});
  }
  for (unsigned c = 0; c < cracks.size(); ++c)
    cracks[c].enrichment_radius = model.cracks[c].enrichment_radius.value_or(radii[c]);
}

void AdaptedMesh::solve(Level &level, const std::vector<double> &factors) {
  level.equilibrium = std::make_unique<Equilibrium>(model, level.discretization->space, journal);
  level.solution = std::make_unique<Solution>(level.equilibrium->solve(factors));
  level.equilibrium->free_solver();
}

bool AdaptedMesh::is_near_free_end(const Front &front, double s) const {
  if (front.closed || std::min(s, front.length() - s) >= 0.1 * front.length())
    return false;
  const Body &body = *model.body;
  const Vec end = front.at(s < front.length() / 2 ? 0 : front.length()).point;
  for (const unsigned f : body.surface_around(end, 1e-3 * body.cell_size(end)))
    for (const bool held : own.equilibrium->system.supports.held_on_label[body.label(body.surface[f])])
      if (held)
        return false;
  return true;
}

AdaptedMesh::Errors AdaptedMesh::worst_errors() const {
  const Journal::Phase phase(journal, "postprocess");
  const CrackSet &set = own.discretization->cracks;
  Journal quiet;
  Errors errors;
  for (const Model::Postprocessor &block : model.postprocessors) {
    Table table{block.plugin->columns()};
    if (table.has("K_error"))
      table.rows = block.plugin->evaluate(*own.solution, quiet);
    const auto size = [&](const Row &row) {
      return vec(table.number(row, "K1"), table.number(row, "K2"), table.number(row, "K3")).norm();
    };
    double largest = 0;
    for (const Row &row : table.rows)
      largest = std::max(largest, size(row));
    for (const Row &row : table.rows) {
      const Front &front = *std::find_if(set.fronts.begin(), set.fronts.end(), [&](const Front &f) {
        return set.cracks[f.crack].name == table.text(row, "crack") && f.number == table.number(row, "front");
      });
      // Where K vanishes, errors are relative to the other fronts' K or to the stress along the crack.
      const double s = table.number(row, "s"),
                   floor = 0.1 * std::max(largest, std::abs(table.number(row, "T")) * std::sqrt(front.clearance(s)));
      double &worst = is_near_free_end(front, s) ? errors.excluded : errors.counted;
      worst = std::max(worst, table.number(row, "K_error") / std::max(size(row), floor));
    }
  }
  return errors;
}

// The fewest cells that hold nine tenths of the error (Dörfler, 1996), found by halving a threshold.
void AdaptedMesh::mark_cells() {
  const Journal::Phase phase(journal, "mesh");
  const Mesh &mesh = own.discretization->mesh;
  const std::vector<double> indicators = k_error_indicators(*own.solution);
  const auto sum_above = [&](double threshold) {
    double sum = 0;
    for (const double value : indicators)
      sum += value >= threshold ? value : 0;
    return mesh.communicator.sum(sum);
  };
  const double total = sum_above(0);
  double threshold = total;
  while (sum_above(threshold) < 0.9 * total)
    threshold /= 2;
  Vector record;
  for (unsigned c = 0; c < indicators.size(); ++c)
    if (const CellMap map = mesh.map(c); indicators[c] >= threshold) {
      const Vec x = vertex_mean(map);
      // A simplex is halved by several bisections, so its mark must cover its children.
      record.insert(record.end(),
                    {x[0], x[1], x[2], (mesh.element.simplex ? 0.7 : 0.1) * map.radius(), 1. * mesh.cells[c].level});
    }
  record = mesh.communicator.gather(record);
  for (std::size_t i = 0; i < record.size(); i += 5)
    marks.push_back(
        {vec(record[i], record[i + 1], record[i + 2]), record[i + 3], static_cast<unsigned>(record[i + 4])});
}

} // namespace fissura
