#include "simulator/mechanics/balance.h"

#include "enrichment/cutting/quadrature.h"
#include "enrichment/sampling.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Of the sum of the loads' sizes. Curved cells that a crack cuts are taken as flat-faced, which costs up to a tenth of
/// it.
constexpr double balance_limit = 0.01;

struct Resultant {
  Vec force;
  double size = 0;

  void add(const Vec &part) {
    force += part;
    size += part.norm();
  }
};

void add_face(const Model &model, const Mesh &mesh, const Loads &loads, unsigned cell, unsigned face, Resultant &sum) {
  const Lagrange &element = mesh.element;
  const CellMap map = mesh.map(cell);
  const std::vector<unsigned> &corners = element.faces[face];
  const Vec &origin = element.nodes[corners[0]];
  const Vec u = element.nodes[corners[1]] - origin,
            v = mesh.dim == 2 ? axis(2) : element.nodes[corners.back()] - origin;
  for (const auto &[t, weight] :
       gauss_rule(mesh.dim - 1, element.simplex, element.degree + (element.simplex ? 2 : 3))) {
    Mat jacobian;
    const Vec x = map(origin + t[0] * u + t[1] * v, jacobian);
    sum.add(weight * cross(jacobian * u, jacobian * v).norm() * (model.axisymmetric ? x[0] : 1) *
            loads.traction(mesh.cells[cell].face_label[face], x, unit(element.face_normal(face) * invert(jacobian))));
  }
}

void add_volume(const Model &model, const Mesh &mesh, const Loads &loads, unsigned cell, Resultant &sum) {
  const CellMap map = mesh.map(cell);
  for (const auto &[xi, weight] : gauss_rule(mesh.dim, mesh.element.simplex, 2)) {
    Mat jacobian;
    const Vec x = map(xi, jacobian);
    sum.add(weight * std::abs(determinant(jacobian)) * (model.axisymmetric ? x[0] : 1) *
            loads.body_force(x, model.material(mesh.cells[cell]).density));
  }
}

} // namespace

AuditCheck audit_balance(const Model &model, const Mesh &mesh, const Loads &loads, const Vec &reactions) {
  Resultant own;
  mesh.communicator.together([&] {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
      for (unsigned face = 0; face < mesh.element.faces.size(); ++face)
        if (loads.loaded_labels[mesh.cells[cell].face_label[face]])
          add_face(model, mesh, loads, cell, face, own);
      if (loads.has_body_force)
        add_volume(model, mesh, loads, cell, own);
    }
  });
  std::vector<double> excess = components(own.force + reactions);
  mesh.communicator.sum(excess);
  if (model.axisymmetric) // the hoop stress takes radial forces
    excess[0] = 0;
  const double size = mesh.communicator.sum(own.size), share = size > 0 ? vec(excess.data()).norm() / size : 0;
  return {"balance of loads and reactions", share, balance_limit,
          fmt::format("The loads and the reactions miss each other by {}, which is {:.2g} % of the loads, so every "
                      "result is doubtful. Refine the mesh where a load changes abruptly, or meets a crack.",
                      to_text(vec(excess.data()), mesh.dim), 100 * share)};
}

} // namespace fissura
