// The only file that includes deal.II's triangulations, which are slow to compile.
#include "base/sets.h"
#include "mesh/origin.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/affine_constraints.h>

namespace fissura {
namespace {

template <int dim>
Vec to_vec(const dealii::Point<dim> &point) {
  return vec(point[0], point[1], dim == 3 ? point[dim - 1] : 0);
}

template <int dim>
std::vector<dealii::Point<dim>> to_points(const std::vector<Vec> &vertices) {
  std::vector<dealii::Point<dim>> points(vertices.size());
  for (unsigned v = 0; v < vertices.size(); ++v)
    for (unsigned d = 0; d < dim; ++d)
      points[v][d] = vertices[v][d];
  return points;
}

template <int dim>
using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;

template <int dim>
using Forest = dealii::parallel::distributed::Triangulation<dim>;

template <int dim>
CellMap straight_map(const Lagrange &element, const CellIterator<dim> &cell) {
  std::array<Vec, 8> vertices;
  for (unsigned v = 0; v < element.n_vertices; ++v)
    vertices[v] = to_vec(cell->vertex(v));
  return {element, vertices.data()};
}

template <int dim>
Origin hypercube_origin(const Body &body, CellIterator<dim> cell) {
  const Lagrange &element = body.element;
  Origin origin{0, {}, static_cast<unsigned>(cell->level())};
  std::copy_n(element.nodes.begin(), element.n_vertices, origin.xi.begin());
  for (; cell->level() > 0; cell = cell->parent()) {
    unsigned child = 0;
    while (cell->parent()->child(child) != cell)
      ++child;
    for (Vec &xi : origin.xi)
      xi = 0.5 * (xi + element.nodes[child]);
  }
  origin.root = cell->index();

  // deal.II may have rotated the coarse cell to orient its edges.
  const unsigned *corners = body.cell_vertices(origin.root);
  std::array<Vec, 8> rotated;
  for (unsigned v = 0; v < element.n_vertices; ++v)
    rotated[v] = element.nodes[std::find(corners, corners + element.n_vertices, cell->vertex_index(v)) - corners];
  for (Vec &xi : origin.xi)
    xi = rotated[0] + xi[0] * (rotated[1] - rotated[0]) + xi[1] * (rotated[2] - rotated[0]) +
         (dim == 3 ? xi[2] * (rotated[4] - rotated[0]) : Vec());
  return origin;
}

template <int dim>
std::unique_ptr<Forest<dim>> distribute_hypercubes(const Body &body, const Refinement &refinement,
                                                   const Communicator &communicator) {
  const Lagrange &element = body.element;
  std::vector<dealii::CellData<dim>> cells(body.n_cells());
  for (unsigned c = 0; c < cells.size(); ++c)
    cells[c].vertices.assign(body.cell_vertices(c), body.cell_vertices(c) + element.n_vertices);
  dealii::GridTools::consistently_order_cells(cells);

  auto forest =
      std::make_unique<Forest<dim>>(communicator.handle, Forest<dim>::none, Forest<dim>::no_automatic_repartitioning);
  forest->create_triangulation(to_points<dim>(body.vertices), cells, dealii::SubCellData());
  if (refinement.prepare) {
    std::vector<unsigned> roots;
    for (const auto &cell : forest->active_cell_iterators())
      if (cell->is_locally_owned())
        roots.push_back(cell->index());
    refinement.prepare(roots);
  }
  const auto true_map = [&](const CellIterator<dim> &cell) {
    if (body.mid_nodes.empty())
      return straight_map<dim>(element, cell);
    Origin where = hypercube_origin<dim>(body, cell);
    for (Vec &xi : where.xi)
      xi = body.map(where.root)(xi);
    return CellMap(element, where.xi.data());
  };

  for (bool refined = true; refined;) {
    refined = false;
    communicator.together([&] {
      for (const auto &cell : forest->active_cell_iterators()) {
        const auto level = static_cast<unsigned>(cell->level());
        if (cell->is_locally_owned() &&
            (level < refinement.global ||
             (!refinement.criteria.empty() && refinement.wanted(true_map(cell), level - refinement.global)))) {
          cell->set_refine_flag();
          refined = true;
        }
      }
    });
    refined = communicator.any(refined);
    if (refined)
      forest->execute_coarsening_and_refinement();
  }

  if (communicator.size > 1) {
    const auto connection = forest->signals.weight.connect(
        [&](const CellIterator<dim> &cell, auto) { return refinement.cost ? refinement.cost(true_map(cell)) : 1U; });
    forest->repartition();
    connection.disconnect();
  }
  return forest;
}

/// deal.II's numbers and hanging-node weights for the nodes of a scalar Lagrange element.
template <int dim>
struct Numbering {
  Numbering(const dealii::Triangulation<dim> &triangulation, const Lagrange &element) : handler(triangulation) {
    handler.distribute_dofs(dealii::FE_Q<dim>(element.degree));
    for (const Vec &node : element.nodes) {
      const auto &points = handler.get_fe().get_unit_support_points();
      order.push_back(std::find_if(points.begin(), points.end(),
                                   [&](const auto &point) { return (to_vec(point) - node).norm() < 1e-9; }) -
                      points.begin());
    }
    if (triangulation.n_global_levels() > 1) {
      hanging.reinit(dealii::DoFTools::extract_locally_relevant_dofs(handler));
      dealii::DoFTools::make_hanging_node_constraints(handler, hanging);
    }
    hanging.close();
  }

  std::vector<unsigned> numbers(const CellIterator<dim> &cell) const {
    std::vector<dealii::types::global_dof_index> dofs(order.size());
    typename dealii::DoFHandler<dim>::active_cell_iterator(&handler.get_triangulation(), cell->level(), cell->index(),
                                                           &handler)
        ->get_dof_indices(dofs);
    std::vector<unsigned> result = order;
    for (unsigned &number : result)
      number = dofs[number];
    return result;
  }

  std::vector<std::pair<dealii::types::global_dof_index, double>> masters(unsigned number) const {
    if (const auto *entries = hanging.get_constraint_entries(number))
      return *entries;
    return {{number, 1.}};
  }

  dealii::DoFHandler<dim> handler;
  std::vector<unsigned> order;
  dealii::AffineConstraints<double> hanging;
};

} // namespace

/// Copies what the rest of Fissura needs out of deal.II's triangulation and DoFHandler, which are then freed.
class MeshBuilder {
public:
  template <int dim>
  static void build(Mesh &mesh, const Refinement &refinement) {
    const auto forest = distribute_hypercubes<dim>(mesh.body, refinement, mesh.communicator);
    const Forest<dim> &triangulation = *forest;
    const Numbering<dim> numbering(triangulation, mesh.element);
    std::optional<Numbering<dim>> hats;
    if (mesh.element.degree == 2 && mesh.communicator.any(numbering.hanging.n_constraints() > 0))
      hats.emplace(triangulation, mesh.element.linear());

    const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(numbering.handler);
    std::vector<Vec> position(relevant.n_elements());
    std::map<unsigned, unsigned> node_of_hat;
    std::vector<CellIterator<dim>> owned;
    for (const auto &cell : triangulation.active_cell_iterators()) {
      if (cell->is_artificial())
        continue;
      const Origin origin = hypercube_origin<dim>(mesh.body, cell);
      const CellMap root = mesh.body.map(origin.root);
      const std::vector<unsigned> numbers = numbering.numbers(cell);
      const std::vector<Vec> points = positions(mesh.body, root, origin, mesh.element);
      for (unsigned n = 0; n < numbers.size(); ++n)
        position[relevant.index_within_set(numbers[n])] = points[n];
      for (unsigned v = 0; hats && v < mesh.element.n_vertices; ++v)
        node_of_hat[hats->numbers(cell)[v]] = numbers[v];
      if (!cell->is_locally_owned())
        continue;
      owned.push_back(cell);
      Mesh::Cell &added = mesh.cells.emplace_back(labelled_cell(mesh.body, origin));
      added.nodes = numbers;
      added.level = origin.level - std::min(origin.level, refinement.global);
      if (root.element->degree == 2 || std::any_of(numbers.begin(), numbers.end(), [&](unsigned number) {
            return numbering.hanging.is_constrained(number);
          }))
        added.irregular =
            std::make_shared<Mesh::Irregular>(Mesh::Irregular{positions(mesh.body, root, origin, *root.element)});
    }
    for (unsigned c = 0; c < owned.size(); ++c)
      if (mesh.cells[c].irregular)
        replace_hanging_nodes(mesh.cells[c], numbering, hats ? *hats : numbering,
                              (hats ? *hats : numbering).numbers(owned[c]), node_of_hat);
    renumber(mesh, numbering, relevant, position);
    mesh.n_global_cells = triangulation.n_global_active_cells();
  }

private:
  template <int dim>
  static void replace_hanging_nodes(Mesh::Cell &cell, const Numbering<dim> &numbering, const Numbering<dim> &hats,
                                    const std::vector<unsigned> &hat_numbers,
                                    const std::map<unsigned, unsigned> &node_of_hat) {
    const std::vector<unsigned> numbers = cell.nodes;
    if (std::none_of(numbers.begin(), numbers.end(), [&](unsigned n) { return numbering.hanging.is_constrained(n); }))
      return;
    auto irregular = std::make_shared<Mesh::Irregular>(*cell.irregular);
    cell.nodes.clear();
    const auto row = [&](unsigned master) {
      const unsigned i = find_or_append(cell.nodes, master);
      irregular->weights.resize(cell.nodes.size() * numbers.size());
      irregular->hat_weights.resize(cell.nodes.size() * hat_numbers.size());
      return i;
    };
    for (unsigned n = 0; n < numbers.size(); ++n)
      for (const auto &[master, weight] : numbering.masters(numbers[n])) {
        const unsigned i = row(master);
        irregular->weights[i * numbers.size() + n] = weight;
      }
    for (unsigned v = 0; v < hat_numbers.size(); ++v)
      for (const auto &[master, weight] : hats.masters(hat_numbers[v])) {
        const unsigned i = row(&hats == &numbering ? master : node_of_hat.at(master));
        irregular->hat_weights[i * hat_numbers.size() + v] = weight;
      }
    cell.irregular = irregular;
  }

  /// From deal.II's numbers to local ones. Hanging nodes are left out, and a node belongs to the same rank as before.
  template <int dim>
  static void renumber(Mesh &mesh, const Numbering<dim> &numbering, const dealii::IndexSet &relevant,
                       const std::vector<Vec> &position) {
    const dealii::IndexSet &owned = numbering.handler.locally_owned_dofs();
    std::vector<bool> used(position.size(), false);
    for (Mesh::Cell &cell : mesh.cells)
      for (unsigned &node : cell.nodes) {
        node = relevant.index_within_set(node);
        used[node] = true;
      }
    const std::vector<std::size_t> ends = mesh.communicator.ends(owned.n_elements());

    std::vector<unsigned> local(position.size(), invalid), ghost_owners;
    for (const bool ghosts : {false, true}) {
      unsigned i = 0;
      for (const auto number : relevant) {
        if (used[i] && owned.is_element(number) != ghosts) {
          local[i] = mesh.nodes.size();
          mesh.nodes.push_back(position[i]);
          mesh.global_node.push_back(number);
          if (ghosts)
            ghost_owners.push_back(std::upper_bound(ends.begin(), ends.end(), number) - ends.begin());
        }
        ++i;
      }
      if (!ghosts)
        mesh.n_owned_nodes = mesh.nodes.size();
    }
    for (Mesh::Cell &cell : mesh.cells)
      for (unsigned &node : cell.nodes)
        node = local[node];
    mesh.find_sharers(ghost_owners);
  }
};

Mesh::Mesh(const Body &body, unsigned degree, const Refinement &refinement, const Communicator &communicator)
    : body(body), element(Lagrange::get(body.dim, body.element.simplex, degree)), dim(body.dim),
      communicator(communicator) {
  if (degree == 1 && !is_refined(refinement))
    take_body_cells(refinement);
  else if (element.simplex)
    take_bisected_cells(refinement);
  else if (dim == 2)
    MeshBuilder::build<2>(*this, refinement);
  else
    MeshBuilder::build<3>(*this, refinement);
  smallest_cell = infinity;
  for (unsigned cell = 0; cell < cells.size(); ++cell)
    smallest_cell = std::min(smallest_cell, map(cell).size());
  smallest_cell = communicator.min(smallest_cell);
}

} // namespace fissura
