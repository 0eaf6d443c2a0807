#include "mesh/mesh.h"

#include "base/sets.h"

namespace fissura {

CellMap Mesh::map(unsigned index) const {
  const Cell &cell = cells[index];
  if (cell.irregular) {
    const std::vector<Vec> &geometry = cell.irregular->geometry;
    return {geometry.size() == element.n_vertices ? element.linear() : element.quadratic(), geometry.data()};
  }
  std::array<Vec, 8> vertices;
  for (unsigned v = 0; v < element.n_vertices; ++v)
    vertices[v] = nodes[cell.nodes[v]];
  return {element.linear(), vertices.data()};
}

bool Mesh::has_hat(const Cell &cell, unsigned i) const {
  if (!cell.hangs())
    return i < element.n_vertices;
  const double *weights = &cell.irregular->hat_weights[std::size_t{i} * element.n_vertices];
  return std::any_of(weights, weights + element.n_vertices, [](double weight) { return weight != 0; });
}

bool Mesh::on_face(const Cell &cell, unsigned i, unsigned face) const {
  if (!cell.hangs())
    return element.beyond(element.nodes[i], face) == 0;
  for (unsigned n = 0; n < element.n_nodes(); ++n)
    if (cell.irregular->weights[i * element.n_nodes() + n] != 0 && element.beyond(element.nodes[n], face) == 0)
      return true;
  return false;
}

std::uint64_t Mesh::face_key(const Cell &cell, unsigned face) const {
  const std::vector<unsigned> &corners = element.faces[face];
  std::uint64_t key = 0;
  for (unsigned i = 0; i < (cell.hangs() ? cell.nodes.size() : element.n_vertices); ++i)
    if (std::any_of(corners.begin(), corners.end(), [&](unsigned v) {
          return cell.hangs() ? cell.irregular->hat_weights[i * element.n_vertices + v] != 0 : i == v;
        }))
      key += scatter(global_node[cell.nodes[i]]);
  return key;
}

unsigned Mesh::local_node(std::uint64_t id) const {
  const auto ghosts = global_node.begin() + n_owned_nodes;
  const auto owned = std::lower_bound(global_node.begin(), ghosts, id);
  return (owned != ghosts && *owned == id ? owned : std::lower_bound(ghosts, global_node.end(), id)) -
         global_node.begin();
}

void Mesh::find_sharers(const std::vector<unsigned> &ghost_owners) {
  Communicator::Mail<std::uint64_t> ghosts;
  for (unsigned g = 0; g < ghost_owners.size(); ++g)
    ghosts[ghost_owners[g]].push_back(global_node[n_owned_nodes + g]);
  ghosts = communicator.exchange(ghosts);
  for (const auto &[rank, ids] : ghosts)
    for (const std::uint64_t id : ids)
      sharers[local_node(id)].push_back(rank);

  struct Sharer {
    std::uint64_t node;
    unsigned rank;
  };
  Communicator::Mail<Sharer> replies;
  for (const auto &[rank, ids] : ghosts)
    for (const std::uint64_t id : ids)
      for (const unsigned other : sharers[local_node(id)])
        replies[rank].push_back({id, other == rank ? communicator.rank : other});
  for (const auto &[owner, received] : communicator.exchange(replies))
    for (const Sharer &sharer : received)
      sharers[local_node(sharer.node)].push_back(sharer.rank);
}

std::vector<Mesh::Place> Mesh::holders(const Vec &x, double tolerance) const {
  if (!cell_tree) {
    std::vector<Box> boxes;
    for (unsigned cell = 0; cell < cells.size(); ++cell)
      boxes.push_back(bounding_box(map(cell)));
    cell_tree.emplace(boxes);
  }
  std::vector<Place> places;
  for (const unsigned cell : cell_tree->around(x, tolerance > 1e-7 ? tolerance * body.cell_size(x) : 0))
    if (const Vec xi = map(cell).inverse(x); element.outside(xi) < tolerance)
      places.push_back({cell, xi});
  return places;
}

std::vector<Mesh::Place> Mesh::locate(const std::vector<Vec> &points, std::vector<bool> &found) const {
  // A point typed on a curved surface may lie a little outside the cells that approximate it.
  const double slack = 1e-2;
  const Vec generic_direction = vec(0.7548776662, 0.5698402910, 0.3247179572);
  std::vector<Place> places(points.size());
  std::vector<double> score(points.size(), infinity);
  for (unsigned p = 0; p < points.size(); ++p)
    for (const Place &place : holders(points[p], slack)) {
      const double outside = element.outside(place.xi);
      const double tie_break =
          generic_direction * (map(place.cell).centre() - body.bounds.lower) / body.bounds.diagonal();
      if (const double value = tie_break + (outside > 1e-8 ? 10 + 1e4 * outside : 0); value < score[p]) {
        score[p] = value;
        places[p] = place;
      }
    }
  std::vector<double> best = score, winner(points.size());
  communicator.min(best);
  for (unsigned p = 0; p < points.size(); ++p)
    winner[p] = score[p] == best[p] ? communicator.rank : communicator.size;
  communicator.min(winner);
  found.resize(points.size());
  for (unsigned p = 0; p < points.size(); ++p) {
    found[p] = best[p] < infinity;
    if (winner[p] != communicator.rank)
      places[p].cell = invalid;
  }
  return places;
}

void Mesh::move_to_quarter_points(const std::function<bool(const Vec &)> &on_front) {
  for (unsigned index = 0; index < cells.size(); ++index) {
    const CellMap old = map(index);
    std::array<bool, 8> singular{};
    for (unsigned v = 0; v < element.n_vertices; ++v)
      singular[v] = on_front(old.points[v]);
    if (std::find(singular.begin(), singular.end(), true) == singular.end())
      continue;
    std::vector<Vec> bulges;
    for (const auto &[a, b] : element.edges) {
      const double t = singular[a] == singular[b] ? 0.5 : singular[a] ? 0.25 : 0.75;
      bulges.push_back(old((1 - t) * element.nodes[a] + t * element.nodes[b]) - 0.5 * (old.points[a] + old.points[b]));
    }
    Cell &cell = cells[index];
    auto irregular = std::make_shared<Irregular>(cell.irregular ? *cell.irregular : Irregular());
    irregular->geometry = quadratic_geometry(element, old.points.data(), bulges);
    cell.irregular = irregular;
    for (unsigned n = 0; !cell.hangs() && n < element.n_nodes(); ++n)
      nodes[cell.nodes[n]] = irregular->geometry[n];
  }
  cell_tree.reset();
}

} // namespace fissura
