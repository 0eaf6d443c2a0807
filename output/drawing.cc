#include "output/drawing.h"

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
  explicit BodyPainter(const SolvedState &solution)
      : solution(solution), space(solution.space()), element(space.mesh.element), order(vtk_order(element)),
        point_of_function(space.n_functions(), invalid) {
    for (const unsigned n : order) {
      nodes.push_back({element.nodes[n]});
      if (element.degree == 2 || insides.empty()) // a quarter-point corner is singular
        insides.push_back({element.degree == 1 ? element.centre : 0.999 * element.nodes[n] + 0.001 * element.centre});
    }
    sums.reserve(2 * point_of_function.size());
    grid.points.reserve(sums.capacity());
  }

  /// Uncut cells share their points, where their stresses are averaged.
  void add_whole(Basis &basis) {
    const Mesh::Cell &cell = space.mesh.cells[basis.cell];
    const bool is_nodal = !cell.hangs() && basis.fronts.empty();
    if (!is_nodal)
      find_moves(basis, nodes);
    find_states(basis, insides);
    for (std::size_t k = 0; k < order.size(); ++k) {
      unsigned own = invalid;
      unsigned &point = cell.hangs() ? own : point_of_function[basis.functions[order[k]]];
      if (point == invalid && !is_nodal)
        point = add_point(moves[k]);
      else if (point == invalid) {
        const double *u = &solution.coefficients[std::size_t{element.dim} * basis.functions[order[k]]];
        point = add_point({space.mesh.nodes[cell.nodes[order[k]]], vec(u[0], u[1], element.dim == 3 ? u[2] : 0)});
      }
      sums[point] += states[std::min(k, states.size() - 1)];
      grid.connectivity.push_back(static_cast<std::int32_t>(point));
    }
    grid.end_cell(vtk_type(element));
  }

  void add_parts(Basis &basis, const std::vector<Polytope> &parts) {
    std::vector<Vec> corners, within;
    for (const Polytope &part : parts) {
      const std::vector<Vec> vertices = part.vertices();
      add_simplices(part, vertices, grid.points.size() + corners.size());
      const Vec centre = mean(vertices);
      for (const Vec &x : vertices) {
        corners.push_back(x);
        within.push_back(0.9 * x + 0.1 * centre); // stresses are taken off the singular front
      }
    }
    find_moves(basis, reference_points(basis, corners));
    find_states(basis, reference_points(basis, within));
    for (std::size_t k = 0; k < moves.size(); ++k)
      sums[add_point(moves[k])] += states[k];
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
    if (solution.problem().has_plasticity())
      grid.point_data.push_back(plastic);
    return std::move(grid);
  }

private:
  struct Move {
    Vec x, u;
  };
  struct Sum {
    Mat stress;
    double plastic_strain = 0, count = 0;

    void operator+=(const Sum &other) {
      stress += other.stress;
      plastic_strain += other.plastic_strain;
      count += other.count;
    }
  };

  void find_moves(Basis &basis, const std::vector<CellPoint> &points) {
    moves.clear();
    basis.for_each_group(points, [&](const PointGroup &group) {
      LaneVec u;
      vectorised([&] { u = basis.value(solution.coefficients, group); });
      for (unsigned lane = 0; lane < group.size; ++lane)
        moves.push_back({in_lane(group.x, lane), in_lane(u, lane)});
    });
  }

  void find_states(Basis &basis, const std::vector<CellPoint> &points) {
    states.clear();
    const std::optional<ElasticCell> elastic = points.size() > 1 ? solution.elastic_cell(basis.cell) : std::nullopt;
    if (!elastic)
      return basis.for_each(points, [&](const CellPoint &) {
        const PointState state = solution.state(basis);
        states.push_back({state.stress, state.plastic_strain, 1});
      });
    basis.for_each_group(points, [&](const PointGroup &group) {
      vectorised([&] {
        const LaneMat gradients = basis.gradient(solution.coefficients, group);
        for (unsigned lane = 0; lane < group.size; ++lane) {
          Mat gradient;
          for (unsigned d = 0; d < 3; ++d)
            gradient[d] = in_lane(gradients[d], lane);
          states.push_back({elastic->elasticity.stress(symmetric(gradient)), 0, 1});
        }
      });
    });
  }

  /// The part's `vertices` are the points from `first` on.
  void add_simplices(const Polytope &part, const std::vector<Vec> &vertices, std::size_t first) {
    for (std::array<Vec, 4> p : part.simplices()) {
      if (cross(p[1] - p[0], p[2] - p[0]) * (element.dim == 2 ? axis(2) : p[3] - p[0]) < 0)
        std::swap(p[1], p[2]);
      for (unsigned v = 0; v <= element.dim; ++v)
        grid.connectivity.push_back(
            static_cast<std::int32_t>(first + (std::find(vertices.begin(), vertices.end(), p[v]) - vertices.begin())));
      grid.end_cell(element.dim == 2 ? VtuGrid::triangle : VtuGrid::tetrahedron);
    }
  }

  unsigned add_point(const Move &move) {
    grid.points.push_back(move.x);
    for (unsigned d = 0; d < 3; ++d)
      displacement.values.push_back(static_cast<float>(move.u[d]));
    sums.emplace_back();
    return sums.size() - 1;
  }

  const SolvedState &solution;
  const Space &space;
  const Lagrange &element;
  const std::vector<unsigned> order;
  /// Where a whole cell's displacements are taken, and its stresses; and what was last found.
  std::vector<CellPoint> nodes, insides;
  std::vector<Move> moves;
  std::vector<Sum> states;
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

VtuGrid draw_body(const SolvedState &solution) {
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

VtuGrid draw_cracks(const SolvedState &solution) {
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
