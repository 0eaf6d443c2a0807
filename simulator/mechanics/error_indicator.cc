#include "simulator/mechanics/error_indicator.h"
#include "enrichment/integration.h"

namespace fissura {

namespace {

constexpr unsigned n_sums = 10;

/// By function: the sum of the stresses that the cells give at its vertex, and their number.
Vector sum_vertex_stresses(const Solution &solution) {
  const Space &space = solution.space();
  const Layout layout = function_layout(space, n_sums);
  Vector sums(layout.local_size(), 0);
  for_each_piece(space, [&](Basis &basis, const Piece &piece) {
    const Mesh::Cell &cell = space.mesh.cells[basis.cell];
    if (!basis.fronts.empty() || !piece.parts.empty())
      return;
    for (unsigned k = 0; k < basis.n_polynomial; ++k) {
      if (!space.mesh.has_hat(cell, basis.node_of[k]))
        continue;
      const Vec xi = basis.map.inverse(space.mesh.nodes[cell.nodes[basis.node_of[k]]]);
      if (!(space.mesh.element.outside(xi) < 1e-6))
        continue;
      basis.evaluate(0.999 * xi + 0.001 * space.mesh.element.centre);
      const Mat stress = solution.state(basis).stress;
      double *sum = &sums[std::size_t{n_sums} * basis.functions[k]];
      for (unsigned i = 0; i < 9; ++i)
        sum[i] += stress[i / 3][i % 3];
      ++sum[9];
    }
  });
  return layout.spread(layout.sum_to_owners(sums));
}

/// The mean square of the differences between the cell's stresses at its vertices and the averages there.
double mean_square_jump(const Solution &solution, Basis &basis, const Vector &sums) {
  const Mesh &mesh = solution.space().mesh;
  double total = 0, count = 0;
  for (unsigned k = 0; k < basis.n_polynomial; ++k) {
    const double *sum = &sums[std::size_t{n_sums} * basis.functions[k]];
    const Vec xi = sum[9] > 0 ? basis.map.inverse(mesh.nodes[mesh.cells[basis.cell].nodes[basis.node_of[k]]]) : Vec();
    if (sum[9] == 0 || !(mesh.element.outside(xi) < 1e-6))
      continue;
    basis.evaluate(0.999 * xi + 0.001 * mesh.element.centre);
    const Mat stress = solution.state(basis).stress;
    for (unsigned i = 0; i < 9; ++i)
      total += square(stress[i / 3][i % 3] - sum[i] / sum[9]);
    ++count;
  }
  return count > 0 ? total / count : 0;
}

/// Up to a constant, of a field that is singular at `distance` from a cell of this size.
double relative_error(const Mesh &mesh, double size, double distance) {
  return std::pow(size / std::max(distance, size), mesh.element.degree);
}

} // namespace

ErrorIndicator::ErrorIndicator(const Solution &solution) : mesh(solution.space().mesh), cells(mesh.cells.size()) {
  const Space &space = solution.space();
  const Vector sums = sum_vertex_stresses(solution);
  for_each_piece(space, [&](Basis &basis, const Piece &piece) {
    Cell &cell = cells[basis.cell];
    cell.centre = basis.map.centre();
    cell.size = basis.map.size();
    cell.young = solution.model().material(mesh.cells[basis.cell]).constants.young;
    double distance = infinity, volume = 0, energy = 0;
    for (const Front &front : space.cracks.fronts)
      distance = std::min(distance, front.distance(cell.centre));
    for (const CellPoint &point : Integration(basis).volume(piece)) {
      basis.evaluate(point.xi);
      volume += point.weight;
      energy += point.weight * solution.state(basis).stress.norm_square();
    }
    cell.volume += volume;
    cell.stress += energy;
    // Averaging cannot follow a singular field or a cut cell: there the error is taken from the order of the element.
    const bool is_plain = basis.fronts.empty() && piece.parts.empty();
    cell.stress_error += is_plain ? volume * mean_square_jump(solution, basis, sums) / 3
                                  : energy * square(0.05 * relative_error(mesh, cell.size, distance));
  });
  for (Cell &cell : cells) {
    cell.stress = std::sqrt((cell.stress + cell.stress_error) / cell.volume);
    cell.stress_error = std::sqrt(cell.stress_error / cell.volume);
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
        (cell.stress > 0 ? cell.stress_error / cell.stress : 0) + 0.05 * relative_error(mesh, cell.size, r);
    shares.push_back(cell.volume * cell.stress_error * dual * roughness / cell.young);
  }
  return shares;
}

} // namespace fissura
