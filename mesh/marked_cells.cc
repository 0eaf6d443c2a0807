#include "mesh/marked_cells.h"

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
  // A hypercube is halved at once, into children that need not be equal; a simplex takes a bisection per dimension.
  const double share = element.simplex ? 1.4 / std::pow(2., mesh.dim) : 0.7;
  Communicator::Mail<Mark> mail;
  for (unsigned c = 0; c < halvings.size(); ++c) {
    if (halvings[c] == 0)
      continue;
    Mark &mark = mail[mesh.cells[c].root % mesh.communicator.size].emplace_back(Mark{mesh.cells[c].root});
    std::copy_n(mesh.map(c).points.begin(), element.n_vertices, mark.vertices.begin());
    mark.largest_volume =
        std::pow(0.5, mesh.dim * (halvings[c] - 1)) * share * straight_volume({element, mark.vertices.data()});
  }
  for (const auto &[rank, marks] : mesh.communicator.exchange(std::move(mail)))
    for (const Mark &mark : marks)
      kept[mark.root].push_back(mark);
  n_vertices = element.n_vertices;
  is_empty = false;
}

void MarkedCells::fetch(const std::vector<unsigned> &roots, const Communicator &communicator) {
  Communicator::Mail<unsigned> requests;
  for (const unsigned root : roots)
    requests[root % communicator.size].push_back(root);
  Communicator::Mail<Mark> replies;
  for (const auto &[rank, wanted] : communicator.exchange(std::move(requests)))
    for (const unsigned root : wanted)
      if (const auto found = kept.find(root); found != kept.end())
        replies[rank].insert(replies[rank].end(), found->second.begin(), found->second.end());
  fetched.clear();
  std::vector<Box> boxes;
  for (const auto &[rank, marks] : communicator.exchange(std::move(replies)))
    for (const Mark &mark : marks) {
      fetched.push_back(mark);
      Box &box = boxes.emplace_back();
      std::for_each_n(mark.vertices.begin(), n_vertices, [&](const Vec &vertex) { box.extend(vertex); });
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
    return volume > fetched[m].largest_volume &&
           element.outside(CellMap(element, fetched[m].vertices.data()).inverse(centre)) < 0.02;
  });
}

} // namespace fissura
