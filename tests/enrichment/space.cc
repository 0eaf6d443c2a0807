#include "tests/enrichment/cracked_box.h"

#include <random>

namespace {

CrackedBox::Options any_cells(bool is_irregular) {
  return {GENERATE(2U, 3U), GENERATE(false, true), GENERATE(1U, 2U), is_irregular};
}

Vec field_at(const Space &space, unsigned cell, const Sides &sides, const Vec &x, const std::vector<double> &u) {
  Basis basis(space);
  basis.reinit(cell, sides);
  basis.evaluate(basis.map.inverse(x));
  return basis.value(u);
}

} // namespace

TEST_CASE("Any field of the space is continuous between cells and ahead of the front, and jumps across the lips") {
  const CrackedBox box(any_cells(GENERATE(false, true)));
  const Space &space = box.space;
  std::mt19937 generator(1);
  std::vector<double> u(std::size_t{box.mesh.dim} * space.n_functions());
  std::generate(u.begin(), u.end(), [&] { return std::uniform_real_distribution(-1., 1.)(generator); });

  double between_cells = 0, across_bonds = 0, across_lips = 0;
  unsigned n_neighbours = 0, n_bonds = 0;
  for (unsigned cell = 0; cell < box.mesh.cells.size(); ++cell) {
    const Lagrange &element = box.mesh.element;
    Vec xi = 0.14 * element.nodes[element.faces[0][0]];
    for (const unsigned v : element.faces[0])
      xi += 0.86 / static_cast<double>(element.faces[0].size()) * element.nodes[v];
    const Vec x = box.mesh.map(cell)(xi);
    const Vec own = field_at(space, cell, space.piece_at(cell, x).sides, x, u);
    for (const Mesh::Place &other : box.mesh.holders(x))
      if (other.cell != cell) {
        ++n_neighbours;
        between_cells = std::max(between_cells,
                                 (field_at(space, other.cell, space.piece_at(other.cell, x).sides, x, u) - own).norm());
      }
    const auto jump = [&](const Facet &facet) {
      const Vec middle = mean(facet.polygon);
      return (field_at(space, cell, facet.plus, middle, u) - field_at(space, cell, facet.minus, middle, u)).norm();
    };
    for (const Facet &bond : space.cut(cell).bonds)
      across_bonds = std::max(across_bonds, jump(bond));
    n_bonds += space.cut(cell).bonds.size();
    for (const Facet &lip : space.cut(cell).lips)
      across_lips = std::max(across_lips, jump(lip));
  }
  REQUIRE((n_neighbours > 10 && n_bonds > 0));
  CHECK(between_cells < 1e-8);
  CHECK(across_bonds < 1e-8);
  CHECK(across_lips > 0.1);
}

TEST_CASE("A crack right through leaves two halves that can each move as they like") {
  CrackedBox::Options options = any_cells(false);
  options.length = 2;
  options.height = GENERATE(0.53, 0.5); // through cells, and along their faces
  const CrackedBox box(options);
  const unsigned dim = options.dim;
  const auto motion = [](int side, const Vec &x) { return side > 0 ? vec(1 + x[1], -x[0]) : vec(2 * x[0], 3); };
  std::vector<double> u(std::size_t{dim} * box.space.n_functions());
  for_each_piece(box.space, [&](const Basis &basis, const Piece &piece) {
    for (unsigned k = 0; k < basis.functions.size(); ++k)
      for (unsigned d = 0; d < 2; ++d)
        u[dim * basis.functions[k] + d] =
            motion(piece.sides[0], box.mesh.nodes[box.mesh.cells[basis.cell].nodes[basis.node_of[k]]])[d];
  });
  double worst = 0, upper_volume = 0;
  for_each_piece(box.space, [&](Basis &basis, const Piece &piece) {
    basis.for_each(Integration(basis).volume(piece), [&](const CellPoint &point) {
      worst = std::max(worst, (basis.value(u) - motion(piece.sides[0], basis.x)).norm());
      upper_volume += piece.sides[0] > 0 ? point.weight : 0;
    });
  });
  CHECK(worst < 1e-12);
  CHECK(upper_volume == Approx((1 - options.height) * (dim == 3 ? 0.5 : 1)).epsilon(1e-9));
}
