#include "equilibrium/loads/balance.h"

#include "enrichment/integration.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Of the sum of the loads' sizes. Curved cells that a crack cuts are taken as flat-faced, which costs up to a tenth of
/// it.
constexpr double balance_limit = 0.01;
/// Where the loads pass through zero, the reactions are the solver's noise. So the size counts as this share of that at
/// the highest factor, at least.
constexpr double least_size = 1e-3;

struct Forces {
  Vec force;
  double size = 0;

  void add(const Vec &part) {
    force += part;
    size += part.norm();
  }
};

void add_cell(const Problem &problem, const Mesh &mesh, const Loads &loads, unsigned cell, Forces &sum) {
  const Lagrange &element = mesh.element;
  for (unsigned face = 0; face < element.faces.size(); ++face)
    if (const unsigned label = mesh.cells[cell].face_label[face]; loads.loaded_labels[label]) {
      const CellMap map = mesh.map(cell);
      for (const CellPoint &point : face_points(map, face, element.degree + (element.simplex ? 2 : 3),
                                                problem.axisymmetric, loads.surface_switches))
        sum.add(point.weight * loads.traction(label, map(point.xi), point.normal));
    }
  if (!loads.has_body_force)
    return;
  const CellMap map = mesh.map(cell);
  for (const CellPoint &point : cell_points(map, 2, problem.axisymmetric, loads.volume_switches))
    sum.add(point.weight * loads.body_force(map(point.xi), problem.material(mesh.cells[cell]).density));
}

} // namespace

AuditCheck audit_balance(const Problem &problem, const Mesh &mesh, const Loads &loads, const Vec &reactions) {
  Forces own;
  mesh.communicator.together([&] {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      add_cell(problem, mesh, loads, cell, own);
  });
  std::vector<double> excess = components(own.force + reactions);
  mesh.communicator.sum(excess);
  if (problem.axisymmetric) // the hoop stress takes radial forces
    excess[0] = 0;
  const std::string name = "balance of loads and reactions";
  double nominal = 0;
  for (std::size_t l = 0; l < problem.resultants.size(); ++l)
    nominal += std::max(std::abs(loads.factors[l]), least_size * problem.load_level) * problem.resultants[l].size;
  const double size = std::max(mesh.communicator.sum(own.size), nominal);
  if (size == 0)
    return {name, AuditCheck::not_made, balance_limit, "No load is a force."};
  const double share = AuditCheck::measured(vec(excess.data()).norm() / size);
  return {name, share, balance_limit,
          fmt::format("The loads and the reactions miss each other by {}, which is {:.2g} % of the loads, so every "
                      "result is doubtful. Refine the mesh where a load changes abruptly, or meets a crack.",
                      to_text(vec(excess.data()), mesh.dim), 100 * share)};
}

std::string large_strain_warning(const std::string &what, double strain) {
  return fmt::format(
      "{} {:.2g}, which is far beyond small strains. Check that the loads and the 'Young modulus' are in "
      "the same units.",
      what, strain);
}

} // namespace fissura
