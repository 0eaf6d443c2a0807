#include "equilibrium/loads/resultants.h"

#include "base/sets.h"
#include "enrichment/integration.h"
#include "equilibrium/loads/loads.h"

namespace fissura {
namespace {

/// Few coarse cells get many Gauss points, since they may be large beside a load's details.
unsigned n_gauss(const Body &body) { return body.n_cells() < 2000 ? 8 : 3; }

std::vector<Vec> held_directions(const Problem &problem) {
  std::vector<Vec> held(problem.body->face_labels.size());
  for (const Problem::Support &support : problem.supports) {
    const std::vector<bool> labels = problem.body->labels_of(support.boundaries);
    for (unsigned label = 0; label < held.size(); ++label)
      for (const unsigned c : labels[label] || support.everywhere ? support.components : std::vector<unsigned>())
        held[label][c] = 1;
  }
  return held;
}

void add_force(const Vec &x, const Vec &force, const Vec &held, Resultant &sum) {
  sum.force += force;
  sum.moment += cross(x, force);
  sum.size += force.norm();
  sum.free_size += (force - schur_product(held, force)).norm();
}

Resultant own_share(const Problem &problem, const Loads &loads, const std::vector<Vec> &held) {
  const Body &body = *problem.body;
  const Communicator &communicator = problem.communicator;
  const auto material = [&](unsigned cell) -> const Material & {
    return problem.materials[problem.material_of_label[body.cell_label[cell]]];
  };
  Resultant sum;
  for (std::size_t f = communicator.rank; f < body.surface.size(); f += communicator.size) {
    const Body::Face &face = body.surface[f];
    if (!loads.loaded_labels[body.label(face)])
      continue;
    const CellMap map = body.map(face.cell);
    for (const CellPoint &point :
         face_points(map, face.face, n_gauss(body), problem.axisymmetric, loads.surface_switches)) {
      const Vec x = map(point.xi), traction = loads.traction(body.label(face), x, point.normal);
      add_force(x, point.weight * traction, held[body.label(face)], sum);
      sum.strain = std::max(sum.strain, traction.norm() / material(face.cell).constants.young);
    }
  }
  for (unsigned cell = communicator.rank; loads.has_body_force && cell < body.n_cells(); cell += communicator.size) {
    const CellMap map = body.map(cell);
    for (const CellPoint &point :
         cell_points(map, (n_gauss(body) + 1) / 2, problem.axisymmetric, loads.volume_switches)) {
      const Vec x = map(point.xi);
      add_force(x, point.weight * loads.body_force(x, material(cell).density), held[0], sum);
    }
  }
  return sum;
}

void add_to(Extent &extent, const CellMap &map, const std::vector<CellPoint> &points) {
  for (const CellPoint &point : points) {
    extent.measure += point.weight;
    extent.first_moment += point.weight * map(point.xi);
  }
}

} // namespace

std::vector<Resultant> find_resultants(const Problem &problem) {
  const std::vector<Vec> held = held_directions(problem);
  const Box &bounds = problem.body->bounds;
  std::vector<Resultant> all;
  for (unsigned l = 0; l < problem.loads.size(); ++l) {
    std::vector<double> factors(problem.loads.size() + problem.supports.size(), 0);
    factors[l] = 1;
    std::vector<Resultant> own;
    problem.communicator.together([&] { own = {own_share(problem, Loads(problem, factors), held)}; });
    Resultant &sum = all.emplace_back();
    for (const Resultant &part : problem.communicator.gather(own))
      sum = {sum.force + part.force, sum.moment + part.moment, sum.size + part.size, sum.free_size + part.free_size,
             std::max(sum.strain, part.strain)};
    const double round_off = 1e-11 * sum.size;
    for (unsigned d = 0; d < 3; ++d) {
      // A ring's radial forces and its moment cancel.
      sum.force[d] = std::abs(sum.force[d]) > round_off && !(problem.axisymmetric && d == 0) ? sum.force[d] : 0;
      sum.moment[d] =
          std::abs(sum.moment[d]) > round_off * (bounds.lower.norm() + bounds.upper.norm()) && !problem.axisymmetric
              ? sum.moment[d]
              : 0;
    }
  }
  return all;
}

std::vector<Extent> cell_extents(const Body &body) {
  std::vector<Extent> extents(body.cell_labels.size());
  for (unsigned cell = 0; cell < body.n_cells(); ++cell) {
    const CellMap map = body.map(cell);
    add_to(extents[body.cell_label[cell]], map, cell_points(map, map.affine ? 1 : map.element->degree + 1, false));
  }
  return extents;
}

std::vector<Extent> face_extents(const Body &body) {
  std::vector<Extent> extents(body.face_labels.size());
  for (unsigned cell = 0; cell < body.n_cells(); ++cell)
    for (unsigned face = 0; face < body.element.faces.size(); ++face)
      if (const unsigned label = body.label({cell, face}); label != 0) {
        const CellMap map = body.map(cell);
        add_to(extents[label], map, face_points(map, face, 4, false));
      }
  for (unsigned label = 0; label < extents.size(); ++label)
    if (!body.face_labels[label].exterior) // both cells have counted it
      extents[label] = {extents[label].measure / 2, extents[label].first_moment / 2};
  return extents;
}

} // namespace fissura
