#include "simulator/mechanics/discretization.h"

namespace fissura {
namespace {

CrackSet find_fronts(const Model &model, std::vector<Crack> geometry, Journal &journal) {
  const Journal::Phase phase(journal, "fronts");
  return {*model.body, std::move(geometry)};
}

Mesh make_mesh(const Model &model, const CrackSet &cracks, const Discretization::Adjustment &adjust, unsigned degree,
               Journal &journal) {
  const Journal::Phase phase(journal, "mesh");
  Refinement refinement = cracks.refinement(degree, model.global_refinements, model.front_refinements);
  if (adjust)
    adjust(refinement);
  Mesh mesh(*model.body, degree, refinement, model.communicator);
  for (const Front &front : cracks.fronts)
    if (cracks.cracks[front.crack].meshed() && degree == 2)
      mesh.move_to_quarter_points([&](const Vec &x) { return front.distance(x) < 0.05 * mesh.smallest_cell; });
  return mesh;
}

Space make_space(const Model &model, const Mesh &mesh, const CrackSet &cracks, Journal &journal) {
  const Journal::Phase phase(journal, "enrichment");
  return {mesh, cracks, model.axisymmetric};
}

} // namespace

Discretization::Discretization(const Model &model, std::vector<Crack> geometry, Journal &journal,
                               const Adjustment &adjust, std::optional<unsigned> degree)
    : cracks(find_fronts(model, std::move(geometry), journal)),
      mesh(make_mesh(model, cracks, adjust, degree.value_or(model.degree), journal)),
      space(make_space(model, mesh, cracks, journal)) {
  for (const std::string &warning : space.warnings)
    journal.warn(warning);
  journal.n_cells = mesh.n_global_cells;
  journal.n_dofs = space.n_global_functions * mesh.dim;
}

} // namespace fissura
