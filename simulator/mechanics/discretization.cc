#include "simulator/mechanics/discretization.h"

#include "enrichment/audit/geometry_audit.h"

#include "simulator/mechanics/memory.h"

namespace fissura {
namespace {

CrackSet find_fronts(const Model &model, std::vector<Crack> geometry, Journal &journal) {
  const Journal::Phase phase(journal, "fronts");
  return {*model.body, std::move(geometry)};
}

/// Poisson's effect bends K toward a free surface, however straight the front and however much room it has. On fewer
/// cells than this along a front, K is over 1 % off in its middle.
constexpr double cells_along_front = 7.5, negligible_poisson = 0.05;

void resolve_along_fronts(const CrackSet &cracks, Refinement &refinement) {
  refinement.wanted = [&cracks, across = refinement.wanted](const CellMap &cell, unsigned level) {
    return across(cell, level) ||
           (level < 8 && std::any_of(cracks.fronts.begin(), cracks.fronts.end(), [&](const Front &front) {
              if (front.closed || front.is_surely_beyond(cell.centre(), 1.001 * cell.radius()))
                return false;
              const FrontFrame frame = front.closest(cell.centre());
              return front.distance(cell.centre(), frame) < 1.001 * cell.radius() &&
                     std::any_of(cell.element->edges.begin(), cell.element->edges.end(), [&](const auto &edge) {
                       return cells_along_front * std::abs((cell.points[edge[0]] - cell.points[edge[1]]) * frame.e3) >
                              front.length();
                     });
            }));
  };
}

/// Linear tetrahedra are stiff. Once their size passes this share of the part's diagonal, K may be 2 % too low however
/// fine the front is, and no check on one solution shows it. On the automatic cells it also ripples by over 1 %.
constexpr double coarse_tetrahedra = 0.1;

void warn_of_stiff_cells(const Mesh &mesh, const CrackSet &cracks, bool is_automatic, Journal &journal) {
  if (mesh.dim == 2 || !mesh.element.simplex || mesh.element.degree > 1 || cracks.fronts.empty())
    return;
  double largest = 0;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    for (const Front &front : cracks.fronts)
      if (const CellMap map = mesh.map(cell); front.distance(map.centre()) < 4 * front.clearance.max())
        largest = std::max(largest, map.size());
  if (mesh.communicator.max(largest) > coarse_tetrahedra * mesh.body.bounds.diagonal())
    journal.warn("Near the crack there are only a few tetrahedra of degree 1 across the part. They are too stiff, so K "
                 "may be too low by some percent. Use 'Degree = 2', a finer mesh or a 'K tolerance'.");
  else if (is_automatic)
    journal.warn("On tetrahedra of degree 1, K may be off by 2 to 3 %. 'Degree = 2' is closer, and usually faster.");
}

Mesh make_mesh(const Model &model, const CrackSet &cracks, const Discretization::Adjustment &adjust, unsigned degree,
               Journal &journal) {
  const Journal::Phase phase(journal, "mesh");
  Refinement refinement = cracks.refinement(degree, model.global_refinements, model.front_refinements);
  if (model.scope.dim == 3 && !model.front_refinements &&
      std::any_of(model.materials.begin(), model.materials.end(), [](const Model::Material &material) {
        return std::abs(material.constants.poisson) > negligible_poisson;
      }))
    resolve_along_fronts(cracks, refinement);
  if (adjust)
    adjust(refinement);
  Mesh mesh(*model.body, degree, refinement, model.communicator);
  if (!adjust)
    warn_of_stiff_cells(mesh, cracks, !model.front_refinements, journal);
  for (const Front &front : cracks.fronts)
    if (cracks.cracks[front.crack].meshed() && degree == 2)
      mesh.move_to_quarter_points([&](const Vec &x) { return front.distance(x) < 0.05 * mesh.smallest_cell; });
  return mesh;
}

Space make_space(const Model &model, const Mesh &mesh, const CrackSet &cracks, Journal &journal) {
  const Journal::Phase phase(journal, "enrichment");
  return {mesh, cracks, model.axisymmetric};
}

std::vector<AuditCheck> make_audit(const Space &space, Journal &journal) {
  const Journal::Phase phase(journal, "audit");
  return audit_geometry(space);
}

} // namespace

Discretization::Discretization(const Model &model, std::vector<Crack> geometry, Journal &journal,
                               const Adjustment &adjust, std::optional<unsigned> degree)
    : cracks(find_fronts(model, std::move(geometry), journal)),
      mesh(make_mesh(model, cracks, adjust, degree.value_or(model.degree), journal)),
      space(make_space(model, mesh, cracks, journal)), audit(make_audit(space, journal)) {
  report(journal);
  warn_of_memory(model, static_cast<double>(journal.n_dofs), journal);
}

void Discretization::report(Journal &journal) const {
  for (const std::string &warning : space.warnings)
    journal.warn(warning);
  journal.n_cells = mesh.n_global_cells;
  journal.n_dofs = space.n_global_functions * mesh.dim;
  journal.require(audit);
}

} // namespace fissura
