#include "base/sets.h"
#include "mesh/partition.h"

namespace fissura {

namespace {

/// A mesh generator leaves simplices in no useful order. Rows and layers keep neighbours close in memory.
std::vector<unsigned> sweep_order(const Body &body) {
  std::vector<unsigned> order = indices(body.n_cells());
  if (!body.element.simplex)
    return order;
  std::vector<Vec> centres(body.n_cells());
  for (const unsigned c : order)
    centres[c] = body.mean_of_vertices(c);
  const double spacing = body.map(body.n_cells() / 2).size() / 2;
  const auto key = [&](unsigned c) {
    return std::array{std::floor(centres[c][2] / spacing), std::floor(centres[c][1] / spacing), centres[c][0]};
  };
  std::stable_sort(order.begin(), order.end(), [&](unsigned a, unsigned b) { return key(a) < key(b); });
  return order;
}

} // namespace

bool Mesh::is_refined(const Refinement &refinement) const {
  if (refinement.global > 0 || refinement.prepare)
    return true;
  bool refined = false;
  communicator.together([&] {
    for (unsigned c = communicator.rank; !refinement.criteria.empty() && !refined && c < body.n_cells();
         c += communicator.size)
      refined = refinement.wanted(body.map(c), 0);
  });
  return communicator.any(refined);
}

void Mesh::take_body_cells(const Refinement &refinement) {
  const unsigned n = element.n_vertices, n_faces = element.faces.size();
  const std::vector<unsigned> ranks = partition_body(body, refinement, communicator), order = sweep_order(body);

  // A vertex belongs to the rank of the first cell that has it, and is numbered in that order.
  std::vector<unsigned> owner(body.vertices.size(), invalid), number = owner, local = owner, used, ghost_owners;
  for (unsigned position = 0, next = 0; position < order.size(); ++position)
    for (unsigned v = 0; v < n; ++v) {
      const unsigned c = order[position], vertex = body.cell_vertices(c)[v];
      if (owner[vertex] == invalid) {
        owner[vertex] = ranks[c];
        number[vertex] = next++;
      }
      if (ranks[c] == communicator.rank && std::exchange(local[vertex], 0) == invalid)
        used.push_back(vertex);
    }
  const auto key = [&](unsigned vertex) { return std::pair(owner[vertex] != communicator.rank, number[vertex]); };
  std::sort(used.begin(), used.end(), [&](unsigned a, unsigned b) { return key(a) < key(b); });
  for (const unsigned vertex : used) {
    local[vertex] = nodes.size();
    nodes.push_back(body.vertices[vertex]);
    global_node.push_back(number[vertex]);
    if (owner[vertex] != communicator.rank)
      ghost_owners.push_back(owner[vertex]);
  }
  n_owned_nodes = nodes.size() - ghost_owners.size();
  find_sharers(ghost_owners);

  cells.reserve(std::count(ranks.begin(), ranks.end(), communicator.rank));
  for (const unsigned c : order) {
    if (ranks[c] != communicator.rank)
      continue;
    Cell &cell = cells.emplace_back(Cell{{body.cell_vertices(c), body.cell_vertices(c) + n}, body.cell_label[c]});
    cell.root = c;
    for (unsigned &node : cell.nodes)
      node = local[node];
    for (unsigned f = 0; f < n_faces; ++f)
      cell.face_label[f] = body.label({c, f});
    if (body.mid_nodes.empty())
      continue;
    if (const CellMap curved = body.map(c); curved.element->degree == 2)
      cell.irregular = std::make_shared<Irregular>(
          Irregular{{curved.points.begin(), curved.points.begin() + curved.element->n_nodes()}});
  }
  n_global_cells = body.n_cells();
}

} // namespace fissura
