#include "fracture/intensity/ring.h"

#include "base/sets.h"

#include <fmt/format.h>

#include <unordered_map>

namespace fissura {
namespace {

/// An automatic ring reaches to this share of the room, where the fields are still those of the tip. It stops at so
/// many cells of the front, beyond which it only costs time, and in 3D blurs K along the front.
constexpr double outer_in_room = 0.6, most_cells_2d = 16, most_cells_3d = 6;
/// The inner radius, as a share of the outer: the least accurate cells lie within it.
constexpr double inner_in_outer = 0.4;
/// A ring that must be as wide as it can stops at this share of the clearance. Yielding beyond that is not the front's.
constexpr double outer_in_clearance = 0.95, own_plastic_zone = 0.75;
/// The second ring's radii, as a share of the first's.
constexpr double second_ring = 0.7;
/// G's ring needs so many of the front's cells between the front and a jump in the data.
constexpr double least_cells_to_jump = 2.5;

/// Flat at the inner radius, where the field is least accurate.
double plateau(double r, double inner, double outer) {
  const double q = std::clamp((outer - r) / (outer - inner), 0., 1.);
  return q * (2 - q);
}

/// The modulus jumps at a front if it changes by the first share within the second share of a cell.
constexpr double jump_of_modulus = 0.01, beside_front = 1e-6;

bool has_two_moduli(const Field &field, const Front &front, unsigned cell) {
  const CellMap map = field.space().mesh.map(cell);
  const FrontFrame frame = front.closest(map.centre());
  if (!field.has_free_strain() || (front.length() > 0 && !(frame.s > 0 && frame.s < front.length())))
    return false;
  double least = infinity, most = 0;
  for (const double angle : {0.25 * pi, 0.75 * pi, -0.25 * pi, -0.75 * pi}) {
    const double young =
        field.data(cell, frame.point + beside_front * map.size() * frame.kinked(angle)).elasticity.young;
    std::tie(least, most) = std::pair(std::min(least, young), std::max(most, young));
  }
  return most > (1 + jump_of_modulus) * least;
}

} // namespace

unsigned material_at_front(const Field &field, unsigned index) {
  const Space &space = field.space();
  const Front &front = space.cracks.fronts[index];
  double lowest = infinity, highest = -infinity;
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell)
    if (contains(space.touching_fronts(cell), index)) {
      lowest = std::min<double>(lowest, field.material(cell));
      highest = std::max<double>(highest, field.material(cell) + (has_two_moduli(field, front, cell) ? 1 : 0));
    }
  lowest = space.mesh.communicator.min(lowest);
  if (lowest < space.mesh.communicator.max(highest))
    throw InputError(fmt::format(
        "{}: {} touches two materials, or a jump of the modulus, where K is not defined. Move the front into one of "
        "them, or raise 'Front refinements' if it only lies near their border.",
        space.cracks.cracks[front.crack].origin, space.cracks.describe(front)));
  return lowest < infinity ? static_cast<unsigned>(lowest) : 0;
}

Ring::Ring(const Field &field, unsigned front_index, std::optional<double> inner_radius,
           std::optional<double> outer_radius)
    : field(field), space(field.space()), index(front_index), front(space.cracks.fronts[front_index]) {
  const std::vector<NearCell> near = survey(front.clearance.max());
  Profile limit = distance_to(near, [&](const NearCell &entry) {
    return entry.blocked && space.cut(entry.cell).lips.empty() && space.cut(entry.cell).bonds.empty();
  });
  Radii radii = fit_radii(near, limit, inner_radius, outer_radius);
  inner = radii.inner;
  outer = radii.outer;
  if (radii.shrunk < infinity)
    warnings.push_back(fmt::format("{}: the ring would leave the body or hold another front, crack, material or centre "
                                   "of curvature, so its outer radius was shrunk to {:.4g}.",
                                   space.cracks.describe(front), radii.shrunk));
  if (space.mesh.communicator.any(std::any_of(near.begin(), near.end(), std::mem_fn(&NearCell::jumps)))) {
    const Profile to_jump = distance_to(near, std::mem_fn(&NearCell::jumps));
    for (unsigned i = 0; i < limit.values.size(); ++i)
      if (to_jump.values[i] < limit.values[i]) {
        limit.values[i] = to_jump.values[i];
        has_room_for_g =
            has_room_for_g && limit.values[i] >= least_cells_to_jump * space.front_cell_size[index].values[i];
      }
    if (has_room_for_g)
      radii = fit_radii(near, limit, inner_radius, outer_radius);
  }
  set_advance(near, radii);
}

std::vector<Ring::NearCell> Ring::survey(double reach) const {
  const Mesh &mesh = space.mesh;
  std::vector<NearCell> near;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    const CellMap map = mesh.map(cell);
    if (const double limit = reach + 5 * map.radius();
        front.is_surely_beyond(map.centre(), limit) || front.distance(map.centre()) > limit)
      continue;
    const std::vector<unsigned> touching = space.touching_fronts(cell);
    const bool own = contains(touching, index);
    bool blocked = field.has_point_force(cell);
    for (const unsigned other : touching) // a front that crosses this one cannot be avoided
      blocked = blocked || (other != index && std::abs(space.cracks.fronts[other].closest(map.centre()).e3 *
                                                       front.closest(map.centre()).e3) > 0.8);
    for (const Facet &bond : space.cut(cell).bonds)
      blocked = blocked || (space.cracks.exists(front.crack, bond.plus) &&
                            contains(space.spoiled_fronts(bond, map.size()), index));
    near.push_back({cell, own, blocked});
  }
  const unsigned material = material_at_front(field, index);
  const std::function<bool(const CellMap &)> jumps = field.jumps();
  for (NearCell &entry : near) {
    entry.blocked = entry.blocked || field.material(entry.cell) != material;
    if (const CellMap map = mesh.map(entry.cell); jumps && front.distance(map.centre()) < reach + map.radius())
      entry.jumps = jumps(map);
  }
  return near;
}

Profile Ring::distance_to(const std::vector<NearCell> &near,
                          const std::function<bool(const NearCell &)> &counts) const {
  const Mesh &mesh = space.mesh;
  Profile distance = front.clearance;
  std::vector<Vec> stations;
  for (unsigned i = 0; i < distance.values.size(); ++i)
    stations.push_back(front.at(distance.station(i)).point);
  for (const NearCell &entry : near)
    if (counts(entry)) {
      const CellMap map = mesh.map(entry.cell);
      for (unsigned v = 0; v < mesh.element.n_vertices; ++v)
        for (unsigned i = 0; i < stations.size(); ++i)
          distance.values[i] = std::min(distance.values[i], (map.points[v] - stations[i]).norm());
    }
  mesh.communicator.min(distance.values);
  return distance;
}

Ring::Radii Ring::fit_radii(const std::vector<NearCell> &near, const Profile &limit, std::optional<double> inner_radius,
                            std::optional<double> outer_radius) const {
  const Mesh &mesh = space.mesh;
  Profile plastic{limit.length, std::vector(limit.values.size(), 0.)};
  for (const NearCell &entry : near)
    if (field.has_yielded(entry.cell)) {
      const CellMap map = mesh.map(entry.cell);
      for (unsigned v = 0; v < mesh.element.n_vertices; ++v) {
        const double r = front.distance(map.points[v]);
        for (unsigned i = 0; i < limit.values.size(); ++i)
          if (r < own_plastic_zone * limit.values[i])
            plastic.values[i] = std::max(plastic.values[i], r);
      }
    }
  mesh.communicator.max(plastic.values);

  Radii radii{limit, limit};
  for (unsigned i = 0; i < limit.values.size(); ++i) {
    double &from = radii.inner.values[i], &to = radii.outer.values[i];
    const double clear = limit.values[i];
    to = std::min(outer_in_room * std::min(clear, front.room.values[i]),
                  (mesh.dim == 2 ? most_cells_2d : most_cells_3d) * space.cracks.cracks[front.crack].ring_widening *
                      space.front_cell_size[index].values[i]);
    from = inner_in_outer * to;
    if (plastic.values[i] > from) {
      from = plastic.values[i];
      to = std::min(from / inner_in_outer, outer_in_clearance * clear);
    }
    if (inner_radius || outer_radius) {
      from = inner_radius.value_or(outer_radius.value_or(0) / 2);
      to = outer_radius.value_or(std::max(to, 2 * from));
    }
    if (to > 1.001 * clear) {
      from *= outer_in_clearance * clear / to;
      to = outer_in_clearance * clear;
      radii.shrunk = std::min(radii.shrunk, to);
    }
  }
  return radii;
}

void Ring::set_advance(const std::vector<NearCell> &near, const Radii &of_g) {
  const Mesh &mesh = space.mesh;
  enum class Imposed { stays, moves, stays_for_g };
  Mesh::ByNode<Imposed> imposed;
  for (const NearCell &entry : near)
    for (const unsigned node : mesh.cells[entry.cell].nodes) {
      if (entry.blocked || entry.touches_front)
        imposed[node].push_back(entry.blocked ? Imposed::stays : Imposed::moves);
      if (entry.jumps)
        imposed[node].push_back(Imposed::stays_for_g);
    }
  imposed = mesh.share(imposed);

  bool crosses_plastic_zone = false;
  std::unordered_map<unsigned, FrontFrame> feet;
  for (const NearCell &entry : near) {
    const Mesh::Cell &cell = mesh.cells[entry.cell];
    double lowest = 1, highest = 0;
    for (unsigned i = 0; i < cell.nodes.size(); ++i) {
      if (!mesh.has_hat(cell, i))
        continue;
      const unsigned node = cell.nodes[i];
      auto known = feet.find(node);
      if (known == feet.end())
        known = feet.emplace(node, front.closest(mesh.nodes[node])).first;
      const FrontFrame &frame = known->second;
      const double r = front.distance(mesh.nodes[node], frame), to = outer(frame.s);
      double q = plateau(r, inner(frame.s), to), second = plateau(r / second_ring, inner(frame.s), to);
      double q_of_g = plateau(r, of_g.inner(frame.s), of_g.outer(frame.s));
      if (const auto value = imposed.find(node); value != imposed.end()) {
        const bool stays = contains(value->second, Imposed::stays), moves = contains(value->second, Imposed::moves);
        if (stays || moves)
          q_of_g = second = q = stays ? 0 : 1;
        if (contains(value->second, Imposed::stays_for_g)) {
          q_of_g = 0;
          has_room_for_g = has_room_for_g && !moves;
        }
      }
      lowest = std::min(lowest, q);
      highest = std::max(highest, q);
      if (q > 0)
        advance[node] = {frame.s, r, q * frame.e1, second / q, q_of_g / q};
    }
    if (highest > 0)
      cells.push_back(entry.cell);
    holds_yielded_cells = holds_yielded_cells || (highest > 0 && field.has_yielded(entry.cell));
    crosses_plastic_zone = crosses_plastic_zone || (highest - lowest > 1e-6 && field.has_yielded(entry.cell));
  }
  holds_yielded_cells = mesh.communicator.any(holds_yielded_cells);
  has_room_for_g = !mesh.communicator.any(!has_room_for_g);
  if (mesh.communicator.any(crosses_plastic_zone))
    warnings.push_back(space.cracks.describe(front) +
                       ": the ring crosses yielded material. K is then not reliable, and J only under rising load.");
}

} // namespace fissura
