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
  struct Marked {
    std::array<Vec, 8> vertices;
    unsigned halvings;
  };
  std::vector<Marked> own;
  for (unsigned c = 0; c < halvings.size(); ++c)
    if (halvings[c] > 0)
      std::copy_n(mesh.map(c).points.begin(), element.n_vertices,
                  own.emplace_back(Marked{{}, halvings[c]}).vertices.begin());
  // A hypercube is halved at once, into children that need not be equal; a simplex takes a bisection per dimension.
  const double share = element.simplex ? 1.4 / std::pow(2., mesh.dim) : 0.7;
  for (const Marked &cell : mesh.communicator.gather(std::move(own))) {
    Box &box = boxes.emplace_back();
    for (unsigned v = 0; v < element.n_vertices; ++v)
      box.extend(vertices.emplace_back(cell.vertices[v]));
    largest_volume.push_back(std::pow(0.5, mesh.dim * (cell.halvings - 1)) * share *
                             straight_volume({element, cell.vertices.data()}));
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
