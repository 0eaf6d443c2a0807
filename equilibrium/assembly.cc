#include "equilibrium/assembly.h"

#include "base/sets.h"

namespace fissura {
namespace {

/// Whether the two cells differ by a translation.
bool congruent(const CellMap &a, const CellMap &b) {
  if (a.element != b.element)
    return false;
  const double tolerance = square(1e-12) * (a.points[1] - a.points[0]).norm_square();
  for (unsigned n = 1; n < a.element->n_nodes(); ++n)
    if ((a.points[n] - a.points[0] - b.points[n] + b.points[0]).norm_square() > tolerance)
      return false;
  return true;
}

void add_force(const Basis &basis, const Vec &force, Vector &forces) {
  const std::size_t dim = basis.space.mesh.dim;
  for (unsigned k = 0; k < basis.functions.size(); ++k)
    for (unsigned d = 0; d < dim; ++d)
      forces[dim * basis.functions[k] + d] += basis.values[k] * force[d];
}

void add_volume_loads(const Problem &problem, const PieceRule &rule, const Loads &loads, Basis &basis,
                      const Piece &piece, Vector &forces) {
  const Space &space = basis.space;
  const std::size_t dim = space.mesh.dim;
  const Material &material = problem.material(space.mesh.cells[basis.cell]);
  const std::vector<CellPoint> points = is_smooth_in(basis.map, loads.volume_switches)
                                            ? rule(basis, piece)
                                            : Integration(basis).between(loads.volume_switches).volume(piece);
  basis.for_each(points, [&](const CellPoint &point) {
    add_force(basis, point.weight * loads.body_force(basis.x, material.density), forces);
    if (!loads.has_temperature && !loads.has_initial_stress)
      return;
    const double temperature = loads.temperature(basis.x);
    const Mat stress =
        point.weight * (material.elasticity(temperature).stress(material.expansion * temperature * identity()) -
                        loads.initial_stress(basis.x));
    for (unsigned k = 0; k < basis.functions.size(); ++k) {
      const Vec force = stress * basis.gradients[k];
      for (unsigned d = 0; d < dim; ++d)
        forces[dim * basis.functions[k] + d] += force[d];
      if (space.axisymmetric)
        forces[dim * basis.functions[k]] += stress[2][2] * basis.values[k] / basis.x[0];
    }
  });
}

} // namespace

Moments assemble_stiffness(const Problem &problem, const Space &space, const PieceRule &rule, const Loads &loads,
                           SparseMatrix &matrix) {
  Moments moments(std::size_t{4} * space.n_functions(), 0);
  ElementStiffness stiffness;
  const Vector *dense = nullptr;
  std::vector<std::pair<Lanes, LaneVec>> local_moments; // about the cell's first vertex
  CellMap reusable;
  const Material *reusable_material = nullptr;

  for_each_piece(space, [&](Basis &basis, const Piece &piece) {
    const Mesh::Cell &cell = space.mesh.cells[basis.cell];
    const Material &material = problem.material(cell);
    const Vec origin = basis.map.points[0];
    const bool plain =
        basis.fronts.empty() && piece.parts.empty() && !cell.hangs() && !space.axisymmetric && !material.young;
    if (!plain || &material != reusable_material || !congruent(basis.map, reusable)) {
      stiffness.reset(basis);
      local_moments.assign(basis.functions.size(), {});
      basis.for_each_group(rule(basis, piece), [&](const PointGroup &group) {
        const auto young = [&](unsigned lane) {
          return material.elasticity(loads.temperature(in_lane(group.x, lane))).young;
        };
        stiffness.add_points(group,
                             group.weight * (!material.young ? Lanes(material.elasticity(0).young) : Lanes::of(young)));
        vectorised([&] {
          const LaneVec arm = group.weight * (group.x - LaneVec(origin));
          for (unsigned k = 0; k < local_moments.size(); ++k) {
            local_moments[k].first += group.weight * group.functions[k].value;
            local_moments[k].second += group.functions[k].value * arm;
          }
        });
      });
      dense = &stiffness.result(material.constants);
      reusable = basis.map;
      reusable_material = plain ? &material : nullptr;
    }
    matrix.add(basis.functions, *dense);
    for (unsigned k = 0; k < local_moments.size(); ++k) {
      double *sum = &moments[std::size_t{4} * basis.functions[k]];
      const double volume = local_moments[k].first.sum();
      sum[0] += volume;
      for (unsigned d = 0; d < 3; ++d)
        sum[d + 1] += local_moments[k].second[d].sum() + volume * origin[d];
    }
  });
  return moments;
}

void assemble_loads(const Problem &problem, const Space &space, const PieceRule &rule, const Loads &loads,
                    Vector &forces) {
  for_each_face_point(
      space, loads.loaded_labels,
      [&](const Basis &basis, const CellPoint &point, unsigned label) {
        add_force(basis, point.weight * loads.traction(label, basis.x, point.normal), forces);
      },
      loads.surface_switches);

  if (contains(loads.loaded_cracks, true))
    for_each_lip(space, [&](const Lip &lip) {
      const Facet &facet = lip.facet;
      if (!loads.loaded_cracks[facet.crack] || facet.ahead)
        return;
      for (const int side : {1, -1}) {
        Basis &basis = lip.on(side);
        basis.for_each(Integration(basis, 1).between(loads.surface_switches).facet(facet), [&](const CellPoint &point) {
          add_force(basis, point.weight * loads.lip_traction(facet.crack, basis.x, -side * facet.normal), forces);
        });
      }
    });

  if (loads.has_body_force || loads.has_temperature || loads.has_initial_stress)
    for_each_piece(
        space, [&](Basis &basis, const Piece &piece) { add_volume_loads(problem, rule, loads, basis, piece, forces); });
}

void add_mass(Basis &basis, const std::vector<CellPoint> &points, double weight, SparseMatrix &matrix) {
  static thread_local Gram gram;
  const std::size_t n = basis.functions.size(), size = matrix.block_size;
  gram.reset(n);
  basis.for_each(points, [&](const CellPoint &point) {
    const double root = std::sqrt(weight * point.weight);
    std::transform(basis.values.begin(), basis.values.end(), gram.next(), [&](double value) { return root * value; });
  });
  const Vector &products = gram.result();
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j) {
      double *block = matrix.block(basis.functions[i], basis.functions[j]);
      for (std::size_t a = 0; a < size; ++a)
        block[a * size + a] += products[i * n + j];
    }
}

} // namespace fissura
