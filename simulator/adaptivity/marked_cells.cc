#include "simulator/adaptivity/marked_cells.h"

namespace fissura {
namespace {

/// Up to a constant factor, and the same with and without quarter points or curved edges.
double straight_volume(const CellMap &straight) {
  Mat jacobian;
  straight(straight.element->centre, jacobian);
  return std::abs(determinant(jacobian));
}

} // namespace

void MarkedCells::add(const Mesh &mesh, const std::vector<unsigned> &halvings) {
  const Lagrange &element = mesh.element.linear();
  std::vector<double> record;
  for (unsigned c = 0; c < halvings.size(); ++c)
    if (halvings[c] > 0) {
      record.push_back(std::pow(0.5, mesh.dim * (halvings[c] - 1)));
      const CellMap map = mesh.map(c);
      for (unsigned v = 0; v < element.n_vertices; ++v)
        record.insert(record.end(), {map.points[v][0], map.points[v][1], map.points[v][2]});
    }
  record = mesh.communicator.gather(record);
  // A hypercube is halved at once, into children that need not be equal; a simplex takes a bisection per dimension.
  const double share = element.simplex ? 1.4 / std::pow(2., mesh.dim) : 0.7;
  for (std::size_t i = 0; i < record.size();) {
    const double further = record[i++];
    Box &box = boxes.emplace_back();
    for (unsigned v = 0; v < element.n_vertices; ++v, i += 3)
      box.extend(vertices.emplace_back(vec(record[i], record[i + 1], record[i + 2])));
    largest_volume.push_back(further * share *
                             straight_volume({element, &vertices[vertices.size() - element.n_vertices]}));
  }
  tree = BoxTree(boxes);
}

bool MarkedCells::must_halve(const CellMap &cell) const {
  const Lagrange &element = cell.element->linear();
  const CellMap straight(element, cell.points.data());
  const Vec centre = straight.centre();
  const double volume = straight_volume(straight);
  const std::vector<unsigned> near = tree.around(centre, 0);
  return std::any_of(near.begin(), near.end(), [&](std::size_t m) {
    return volume > largest_volume[m] &&
           element.outside(CellMap(element, &vertices[m * element.n_vertices]).inverse(centre)) < 0.02;
  });
}

} // namespace fissura
