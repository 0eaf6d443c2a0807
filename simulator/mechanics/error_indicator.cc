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

} // namespace

std::vector<double> k_error_indicators(const Solution &solution) {
  const Space &space = solution.space();
  const Vector sums = sum_vertex_stresses(solution);
  std::vector<double> indicators(space.mesh.cells.size(), 0);
  for_each_piece(space, [&](Basis &basis, const Piece &piece) {
    const double size = basis.map.size();
    double distance = infinity, weight = 0;
    for (const Front &front : space.cracks.fronts) {
      const double r = std::max(front.distance(basis.map.centre()), size / 2), ring = 0.3 * front.room.max();
      distance = std::min(distance, r);
      weight = std::max(weight, ring / std::max(r, ring));
    }
    double volume = 0, energy = 0;
    for (const CellPoint &point : Integration(basis).volume(piece)) {
      basis.evaluate(point.xi);
      volume += point.weight;
      energy += point.weight * solution.state(basis).stress.norm_square();
    }
    // Averaging cannot follow a singular field or a cut cell: there the error is taken from the order of the element.
    const bool is_plain = basis.fronts.empty() && piece.parts.empty();
    const double expected =
        energy * square((is_plain ? 0.02 : 0.05) * std::pow(std::min(size / distance, 1.), space.mesh.element.degree));
    const double young = solution.model().material(space.mesh.cells[basis.cell]).constants.young;
    indicators[basis.cell] +=
        weight * (expected + (is_plain ? volume * mean_square_jump(solution, basis, sums) / 3 : 0)) / young;
  });
  return indicators;
}

} // namespace fissura
