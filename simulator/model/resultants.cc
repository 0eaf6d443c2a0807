#include "simulator/model/resultants.h"

#include "base/sets.h"
#include "enrichment/integration.h"
#include "simulator/mechanics/loads.h"
#include "simulator/output/column_units.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Few coarse cells get many Gauss points, since they may be large beside a load's details.
unsigned n_gauss(const Body &body) { return body.n_cells() < 2000 ? 8 : 3; }

std::vector<Vec> held_directions(const Model &model) {
  std::vector<Vec> held(model.body->face_labels.size());
  for (const Model::Support &support : model.supports) {
    const std::vector<bool> labels = model.body->labels_of(support.boundaries);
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

Resultant own_share(const Model &model, const Loads &loads, const std::vector<Vec> &held) {
  const Body &body = *model.body;
  const Communicator &communicator = model.communicator;
  const auto material = [&](unsigned cell) -> const Model::Material & {
    return model.materials[model.material_of_label[body.cell_label[cell]]];
  };
  Resultant sum;
  for (std::size_t f = communicator.rank; f < body.surface.size(); f += communicator.size) {
    const Body::Face &face = body.surface[f];
    if (!loads.loaded_labels[body.label(face)])
      continue;
    const CellMap map = body.map(face.cell);
    for (const CellPoint &point :
         face_points(map, face.face, n_gauss(body), model.axisymmetric, loads.surface_switches)) {
      const Vec x = map(point.xi), traction = loads.traction(body.label(face), x, point.normal);
      add_force(x, point.weight * traction, held[body.label(face)], sum);
      sum.strain = std::max(sum.strain, traction.norm() / material(face.cell).constants.young);
    }
  }
  for (unsigned cell = communicator.rank; loads.has_body_force && cell < body.n_cells(); cell += communicator.size) {
    const CellMap map = body.map(cell);
    for (const CellPoint &point :
         cell_points(map, (n_gauss(body) + 1) / 2, model.axisymmetric, loads.volume_switches)) {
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

std::string Resultant::describe(const Scope &scope) const {
  return fmt::format(
      "force {}{}, moment {}{} about the origin", to_text(force, scope.dim), after_number("force", scope),
      scope.dim == 2 ? fmt::format("{:.6g}", moment[2]) : to_text(moment, 3), after_number("moment", scope));
}

std::vector<Resultant> find_resultants(const Model &model) {
  const std::vector<Vec> held = held_directions(model);
  const Box &bounds = model.body->bounds;
  std::vector<Resultant> all;
  for (unsigned l = 0; l < model.loads.size(); ++l) {
    std::vector<double> factors(model.loads.size() + model.supports.size(), 0);
    factors[l] = 1;
    std::vector<Resultant> own;
    model.communicator.together([&] { own = {own_share(model, Loads(model, factors), held)}; });
    Resultant &sum = all.emplace_back();
    for (const Resultant &part : model.communicator.gather(own))
      sum = {sum.force + part.force, sum.moment + part.moment, sum.size + part.size, sum.free_size + part.free_size,
             std::max(sum.strain, part.strain)};
    const double round_off = 1e-11 * sum.size;
    for (unsigned d = 0; d < 3; ++d) {
      // A ring's radial forces and its moment cancel.
      sum.force[d] = std::abs(sum.force[d]) > round_off && !(model.axisymmetric && d == 0) ? sum.force[d] : 0;
      sum.moment[d] =
          std::abs(sum.moment[d]) > round_off * (bounds.lower.norm() + bounds.upper.norm()) && !model.axisymmetric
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
