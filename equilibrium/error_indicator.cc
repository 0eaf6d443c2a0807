#include "equilibrium/error_indicator.h"
#include "enrichment/cutting/quadrature.h"

namespace fissura {
namespace {

constexpr unsigned n_sums = 10;

/// Visits the stress just inside each vertex of each uncut cell away from the fronts, with the vertex's function.
void for_each_vertex_stress(const SolvedState &solution,
                            const std::function<void(unsigned cell, std::size_t function, const Mat &)> &visit) {
  const Space &space = solution.space();
  const Lagrange &element = space.mesh.element;
  for_each_piece(space, [&](Basis &basis, const Piece &piece) {
    const Mesh::Cell &cell = space.mesh.cells[basis.cell];
    if (!piece.parts.empty() || !space.touching_fronts(basis.cell).empty())
      return;
    std::vector<CellPoint> points;
    std::vector<unsigned> functions;
    for (unsigned k = 0; k < basis.n_polynomial; ++k)
      if (space.mesh.has_hat(cell, basis.node_of[k]))
        if (const Vec xi = basis.map.inverse(space.mesh.nodes[cell.nodes[basis.node_of[k]]]);
            element.outside(xi) < 1e-6) {
          points.push_back({(1 - 1e-6) * xi + 1e-6 * element.centre, 0, Vec()});
          functions.push_back(basis.functions[k]);
        }
    auto function = functions.begin();
    basis.for_each(points, [&](const CellPoint &) { visit(basis.cell, *function++, solution.state(basis).stress); });
  });
}

/// By cell, the mean square of the differences between its stresses at its vertices and the averages there.
Vector mean_square_jumps(const SolvedState &solution) {
  const Layout layout = function_layout(solution.space(), n_sums);
  Vector sums(layout.local_size(), 0), jumps(solution.space().mesh.cells.size(), 0);
  for_each_vertex_stress(solution, [&](unsigned, std::size_t f, const Mat &stress) {
    for (unsigned i = 0; i < 9; ++i)
      sums[n_sums * f + i] += stress[i / 3][i % 3];
    ++sums[n_sums * f + 9];
  });
  sums = layout.spread(layout.sum_to_owners(sums));
  for_each_vertex_stress(solution, [&](unsigned cell, std::size_t f, const Mat &stress) {
    for (unsigned i = 0; i < 9; ++i)
      jumps[cell] += square(stress[i / 3][i % 3] - sums[n_sums * f + i] / sums[n_sums * f + 9]) /
                     solution.space().mesh.element.n_vertices;
  });
  return jumps;
}

/// The step of forward differences in the reference cell.
constexpr double step = 1e-5;

/// Sets the basis to the point, with a step from it along each axis to follow.
void set_stencil(Basis &basis, const Vec &xi) {
  std::vector<Vec> points{xi};
  for (unsigned d = 0; d < basis.space.mesh.dim; ++d)
    points.push_back(xi + step * axis(d));
  basis.set_points(points);
  basis.select(0);
}

/// div σ + f at the first point of a stencil. It leaves `basis` elsewhere.
Vec imbalance(const SolvedState &solution, Basis &basis, const Mat &stress, const Mat &jacobian) {
  const Mat inverse = invert(jacobian);
  Vec sum = solution.sources(basis).body_force;
  if (basis.space.axisymmetric)
    sum += vec(stress[0][0] - stress[2][2], stress[0][1], 0) / basis.x[0];
  for (unsigned d = 0; d < basis.space.mesh.dim; ++d) {
    basis.select(d + 1);
    sum += (solution.state(basis).stress - stress) * inverse[d] / step;
  }
  return sum;
}

} // namespace

ErrorIndicator::ErrorIndicator(const SolvedState &solution) : mesh(solution.space().mesh), cells(mesh.cells.size()) {
  const Space &space = solution.space();
  const Vector jumps = mean_square_jumps(solution);
  Basis basis(space);
  for (unsigned c = 0; c < cells.size(); ++c) {
    const CellMap map = mesh.map(c);
    Cell &cell = cells[c] = {map.centre(), map.size(), solution.problem().material(mesh.cells[c]).constants.young};
    double stresses = 0, imbalances = 0;
    for (const auto &[xi, weight] : gauss_rule(mesh.dim, mesh.element.simplex, 2)) {
      Mat jacobian;
      const Vec x = map(xi, jacobian);
      const Sides &sides = space.piece_at(c, x).sides;
      if (cell.volume == 0 || sides != basis.sides)
        basis.reinit(c, sides);
      set_stencil(basis, xi);
      const double volume = weight * std::abs(determinant(jacobian)) * (space.axisymmetric ? x[0] : 1);
      const Mat stress = solution.state(basis).stress;
      cell.volume += volume;
      stresses += volume * stress.norm_square();
      imbalances += volume * imbalance(solution, basis, stress, jacobian).norm_square();
    }
    // The factors make the two terms exact in one dimension: the first for quadratic cells, the second for linear ones.
    cell.stress_error = std::sqrt(square(cell.size) * imbalances / cell.volume / 60 + jumps[c] / 3);
    cell.stress = std::hypot(std::sqrt(stresses / cell.volume), cell.stress_error);
  }
}

std::vector<double> ErrorIndicator::of_k(const Front &front) const {
  // Further away than its own length, a front acts as a point.
  const double ring = 0.3 * front.room.max(),
               extent = mesh.dim == 2 ? infinity : std::max(front.length() / pi, front.clearance.max());
  std::vector<double> shares;
  shares.reserve(cells.size());
  for (const Cell &cell : cells) {
    const double r = std::max(front.distance(cell.centre), cell.size / 2);
    const double dual = std::pow(ring / r, r < ring ? 0.5 : 1.5) * std::min(extent / r, 1.);
    // What roughens the solution, such as a notch, roughens the dual one alike.
    const double roughness =
        (cell.stress > 0 ? cell.stress_error / cell.stress : 0) + 0.05 * square(std::min(cell.size / r, 1.));
    shares.push_back(cell.volume * cell.stress_error * dual * roughness / cell.young);
  }
  return shares;
}

} // namespace fissura
