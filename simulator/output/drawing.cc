#include "simulator/output/drawing.h"

#include "base/sets.h"

namespace fissura {
namespace {

/// For each node of VTK's cell, the element's node.
std::vector<unsigned> vtk_order(const Lagrange &element) {
  using Corners = std::vector<std::vector<unsigned>>;
  const Corners triangle{{0}, {1}, {2}, {0, 1}, {1, 2}, {0, 2}};
  const Corners tetrahedron{{0}, {1}, {2}, {3}, {0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}};
  const Corners quad{{0}, {1}, {3}, {2}, {0, 1}, {1, 3}, {2, 3}, {0, 2}, {0, 3}};
  const Corners hexahedron{{0},    {1},    {3},    {2},    {4},    {5},    {7},    {6},    {0, 1},
                           {1, 3}, {2, 3}, {0, 2}, {4, 5}, {5, 7}, {6, 7}, {4, 6}, {0, 4}, {1, 5},
                           {3, 7}, {2, 6}, {0, 6}, {1, 7}, {0, 5}, {2, 7}, {0, 3}, {4, 7}, {0, 7}};
  const Corners &between = element.simplex    ? (element.dim == 2 ? triangle : tetrahedron)
                           : element.dim == 2 ? quad
                                              : hexahedron;
  std::vector<unsigned> order;
  for (unsigned n = 0; n < element.n_nodes(); ++n) {
    const Vec xi = 0.5 * (element.nodes[between[n].front()] + element.nodes[between[n].back()]);
    order.push_back(std::find(element.nodes.begin(), element.nodes.end(), xi) - element.nodes.begin());
  }
  return order;
}

VtuGrid::CellType vtk_type(const Lagrange &element) {
  const std::array<VtuGrid::CellType, 8> types{
      VtuGrid::quad,       VtuGrid::quadratic_quad,       VtuGrid::triangle,    VtuGrid::quadratic_triangle,
      VtuGrid::hexahedron, VtuGrid::quadratic_hexahedron, VtuGrid::tetrahedron, VtuGrid::quadratic_tetrahedron};
  return types[4 * (element.dim - 2) + (element.simplex ? 2 : 0) + element.degree - 1];
}

class BodyPainter {
public:
  explicit BodyPainter(const Solution &solution)
      : solution(solution), space(solution.space()), element(space.mesh.element), order(vtk_order(element)),
        nodes_and_insides(element.nodes), point_of_function(space.n_functions(), invalid) {
    for (const Vec &node : element.nodes) // a quarter-point corner is singular
      nodes_and_insides.push_back(element.degree == 1 ? element.centre : 0.999 * node + 0.001 * element.centre);
    sums.reserve(2 * point_of_function.size());
    grid.points.reserve(sums.capacity());
  }

  /// Uncut cells share their points, where their stresses are averaged.
  void add_whole(Basis &basis) {
    const bool hangs = space.mesh.cells[basis.cell].hangs();
    const unsigned n_nodes = element.n_nodes();
    basis.set_points(nodes_and_insides);
    std::optional<PointState> at_centre;
    if (element.degree == 1) {
      basis.select(n_nodes);
      at_centre = solution.state(basis);
    }
    for (const unsigned n : order) {
      unsigned own = invalid;
      unsigned &point = hangs ? own : point_of_function[basis.functions[n]];
      if (point == invalid && (hangs || !basis.fronts.empty()))
        point = add_point(basis, n);
      else if (point == invalid) {
        const double *u = &solution.coefficients[std::size_t{element.dim} * basis.functions[n]];
        point = add_point(space.mesh.nodes[space.mesh.cells[basis.cell].nodes[n]],
                          vec(u[0], u[1], element.dim == 3 ? u[2] : 0));
      }
      if (!at_centre)
        basis.select(n_nodes + n);
      add_state(point, at_centre ? *at_centre : solution.state(basis));
      grid.connectivity.push_back(static_cast<std::int32_t>(point));
    }
    grid.end_cell(vtk_type(element));
  }

  void add_parts(Basis &basis, const std::vector<Polytope> &parts) {
    std::vector<Vec> points;
    for (const Polytope &part : parts) {
      const std::vector<Vec> vertices = part.vertices();
      for (const Vec &x : vertices) // stresses are taken off the singular front
        points.insert(points.end(),
                      {reference_point(basis, x), reference_point(basis, 0.9 * x + 0.1 * mean(vertices))});
    }
    basis.set_points(points);
    unsigned next = 0;
    for (const Polytope &part : parts)
      add_part(basis, part, next);
  }

  void add_part(Basis &basis, const Polytope &part, unsigned &next) {
    const std::vector<Vec> vertices = part.vertices();
    const auto first = static_cast<std::int32_t>(grid.points.size());
    for (unsigned v = 0; v < vertices.size(); ++v) {
      const unsigned point = add_point(basis, next++);
      basis.select(next++);
      add_state(point, solution.state(basis));
    }
    for (std::array<Vec, 4> p : part.simplices()) {
      if (cross(p[1] - p[0], p[2] - p[0]) * (element.dim == 2 ? axis(2) : p[3] - p[0]) < 0)
        std::swap(p[1], p[2]);
      for (unsigned v = 0; v <= element.dim; ++v)
        grid.connectivity.push_back(
            first + static_cast<std::int32_t>(std::find(vertices.begin(), vertices.end(), p[v]) - vertices.begin()));
      grid.end_cell(element.dim == 2 ? VtuGrid::triangle : VtuGrid::tetrahedron);
    }
  }

  VtuGrid finish() {
    VtuGrid::Array stress{"stress", 6}, equivalent{"von_mises", 1}, plastic{"plastic_strain", 1};
    for (const Sum &sum : sums) {
      const Mat s = sum.stress / sum.count;
      for (const double component : {s[0][0], s[1][1], s[2][2], s[0][1], s[1][2], s[0][2]}) // ParaView's order
        stress.values.push_back(static_cast<float>(component));
      equivalent.values.push_back(static_cast<float>(von_mises(s)));
      plastic.values.push_back(static_cast<float>(sum.plastic_strain / sum.count));
    }
    for (VtuGrid::Array *array : {&displacement, &stress, &equivalent})
      grid.point_data.push_back(std::move(*array));
    if (solution.model().has_plasticity())
      grid.point_data.push_back(plastic);
    return std::move(grid);
  }

private:
  unsigned add_point(Basis &basis, unsigned q) {
    basis.select(q);
    return add_point(basis.x, solution.displacement(basis));
  }

  unsigned add_point(const Vec &x, const Vec &u) {
    grid.points.push_back(x);
    for (unsigned d = 0; d < 3; ++d)
      displacement.values.push_back(static_cast<float>(u[d]));
    sums.emplace_back();
    return sums.size() - 1;
  }

  void add_state(unsigned point, const PointState &state) {
    sums[point].stress += state.stress;
    sums[point].plastic_strain += state.plastic_strain;
    ++sums[point].count;
  }

  struct Sum {
    Mat stress;
    double plastic_strain = 0, count = 0;
  };

  const Solution &solution;
  const Space &space;
  const Lagrange &element;
  const std::vector<unsigned> order;
  /// Where a whole cell's displacements are taken, and then its stresses.
  std::vector<Vec> nodes_and_insides;
  std::vector<unsigned> point_of_function;
  std::vector<Sum> sums;
  VtuGrid::Array displacement{"displacement", 3};
  VtuGrid grid;
};

} // namespace

Vec reference_point(const Basis &basis, const Vec &x) {
  const Vec xi = basis.map.inverse(x);
  return std::isfinite(xi[0]) ? xi : basis.map.element->centre;
}

std::vector<CellPoint> reference_points(const Basis &basis, const std::vector<Vec> &positions) {
  std::vector<CellPoint> points;
  points.reserve(positions.size());
  for (const Vec &x : positions)
    points.push_back({reference_point(basis, x), 0, Vec()});
  return points;
}

std::vector<Polytope> slice_at_fronts(const Basis &basis, std::vector<Polytope> parts) {
  for (const unsigned f : basis.space.touching_fronts(basis.cell)) {
    const FrontFrame frame = basis.space.cracks.fronts[f].closest(basis.map.centre());
    for (const double behind : {0., 0.1, 0.4}) {
      std::vector<Polytope> finer;
      for (const Polytope &part : parts)
        for (Polytope &half :
             part.split({frame.point - behind * basis.map.radius() * frame.e1, frame.e1}, basis.space.tolerance))
          if (!half.faces.empty())
            finer.push_back(std::move(half));
      parts = std::move(finer);
    }
  }
  return parts;
}

double von_mises(const Mat &stress) { return std::sqrt(1.5) * (stress - trace(stress) / 3 * identity()).norm(); }

VtuGrid draw_body(const Solution &solution) {
  const Space &space = solution.space();
  BodyPainter painter(solution);
  for_each_piece(space, [&](Basis &basis, const Piece &piece) {
    const bool detailed = !basis.fronts.empty() && solution.has_yielded(basis.cell);
    const bool at_front = !basis.fronts.empty() && !space.touching_fronts(basis.cell).empty();
    if (piece.parts.empty() && !detailed && !at_front)
      return painter.add_whole(basis);
    const unsigned levels = detailed ? std::max(solution.sub_grid_levels() + (space.mesh.dim == 2 ? 1 : 0), 1U) : 0;
    painter.add_parts(basis, slice_at_fronts(basis, on_sub_grid(basis.map, piece, levels, space.tolerance)));
  });
  return painter.finish();
}

VtuGrid draw_cracks(const Solution &solution) {
  const Space &space = solution.space();
  VtuGrid grid;
  grid.point_data = {{"displacement", 3}, {"opening", 1}, {"slip", 1}, {"pressure", 1}, {"status", 1}, {"crack", 1}};
  const auto add_point = [&](const Vec &x, const Vec &u, const std::array<double, 5> &scalars) {
    grid.connectivity.push_back(static_cast<std::int32_t>(grid.points.size()));
    grid.points.push_back(x);
    for (unsigned d = 0; d < 3; ++d)
      grid.point_data[0].values.push_back(static_cast<float>(u[d]));
    for (unsigned k = 0; k < scalars.size(); ++k)
      grid.point_data[k + 1].values.push_back(static_cast<float>(scalars[k]));
  };

  const Lips *lips = solution.lips();
  for_each_lip(space, [&](const Lip &lip) {
    const Facet &facet = lip.facet;
    if (!solution.is_cracked(facet))
      return;
    for (const int side : {1, -1}) {
      auto corner = facet.polygon.begin();
      lip.for_each(reference_points(lip.plus, facet.polygon), [&](const CellPoint &) {
        const Vec jump = solution.displacement(lip.plus) - solution.displacement(lip.minus);
        add_point(*corner++, solution.displacement(lip.on(side)),
                  {jump * facet.normal, reject(jump, facet.normal).norm(),
                   lips != nullptr ? -(lips->traction(lip.plus, facet) * facet.normal) : 0,
                   static_cast<double>(lips != nullptr ? lips->status(lip.plus, facet) : LipStatus::open),
                   facet.crack + 1.});
      });
      grid.end_cell(space.mesh.dim == 2 ? VtuGrid::line : VtuGrid::polygon);
    }
  });

  for (unsigned f = 0; space.mesh.communicator.rank == 0 && f < solution.cracks().fronts.size(); ++f) {
    const Front &front = solution.cracks().fronts[f];
    for (unsigned i = 0; i < front.room.values.size(); ++i)
      add_point(front.at(front.room.station(i)).point, Vec(), {0, 0, 0, 0, front.crack + 1.});
    grid.end_cell(space.mesh.dim == 2 ? VtuGrid::vertex : VtuGrid::poly_line);
  }
  return grid;
}

} // namespace fissura
