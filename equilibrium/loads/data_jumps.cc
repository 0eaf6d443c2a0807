#include "equilibrium/loads/data_jumps.h"

#include "enrichment/integration.h"

namespace fissura {
namespace {

/// A third difference is as large as a jump, and tiny if the datum is smooth. One under this share of the range is
/// neglected, and so is round-off.
constexpr double least_jump = 0.01, round_off = 1e-9;
/// The range is taken from about so many cells.
constexpr unsigned cells_for_range = 1000;
/// A cell's edges are lengthened by this share, so that the cells on both sides of a face see a jump on it.
constexpr double overlap = 1e-4;

/// Jumps are sought along so many rays from a front, in stretches that grow by this factor.
constexpr unsigned n_rays = 16;
constexpr double growth_of_stretches = 1.3;
/// The least share of its room that a front is left with. In 3D, where cells are dear, that is two halvings.
constexpr double least_room_2d = 1. / 64, least_room_3d = 0.25;
/// In 2D the room counts as this share of the distance, so that a ring fits well even among yielded cells.
constexpr double room_in_distance_2d = 0.5;

Mat as_datum(double number) {
  Mat value;
  value[0][0] = number;
  return value;
}

} // namespace

Switches declared_steps(const Problem &problem, const std::function<bool(const Loading &)> &counts) {
  Switches steps;
  for (const Problem::Load &load : problem.loads)
    std::copy_if(load.switches.begin(), load.switches.end(), std::back_inserter(steps),
                 [&](const Switch &at) { return at.kind == Switch::step && counts(load); });
  return steps;
}

DataJumps::DataJumps(const Problem &problem, const std::vector<double> &factors)
    : steps(declared_steps(problem, [](const Loading &load) { return load.temperature || load.initial_stress; })) {
  for (const Problem::Load &load : problem.loads) {
    if (load.temperature)
      data.push_back({[&load](const Vec &x) { return as_datum(load.temperature(x)); }});
    if (load.initial_stress)
      data.push_back({load.initial_stress});
  }
  for (const Material &material : problem.materials)
    if (!data.empty() && material.young != nullptr)
      data.push_back({[&problem, &material, factors](const Vec &x) {
        return as_datum(material.young(problem.temperature(factors, x)));
      }});
  const Body &body = *problem.body;
  for (Datum &datum : data) {
    const Mat first = datum.value(body.map(0).centre());
    for (unsigned cell = 0; cell < body.n_cells(); cell += body.n_cells() / cells_for_range + 1)
      datum.range = std::max(datum.range, (datum.value(body.map(cell).centre()) - first).norm());
  }
}

bool DataJumps::between(const Vec &from, const Vec &to) const {
  return std::any_of(data.begin(), data.end(), [&](const Datum &datum) {
    std::array<Mat, 4> values;
    try {
      for (unsigned i = 0; i < 4; ++i)
        values[i] = datum.value(from + i / 3. * (to - from));
    } catch (const InputError &) { // it need not have a value on the surface, or beyond
      return false;
    }
    const Mat change = values[3] - values[0];
    return (change - 3 * (values[2] - values[1])).norm() >
           least_jump * std::max(datum.range, change.norm()) + round_off * values[0].norm();
  });
}

bool DataJumps::in(const CellMap &cell) const {
  const Vec centre = cell.centre();
  const auto corner = [&](unsigned v) { return centre + (1 + overlap) * (cell.points[v] - centre); };
  return std::any_of(cell.element->edges.begin(), cell.element->edges.end(),
                     [&](const auto &edge) { return between(corner(edge[0]), corner(edge[1])); }) ||
         !is_smooth_in(cell, steps);
}

double distance_to_jump(const Body &body, const DataJumps &jumps, const Vec &point, const Vec &direction, double least,
                        double most) {
  for (double from = 0, to = least; from < most && !jumps.empty(); from = std::exchange(to, growth_of_stretches * to))
    for (const Vec &ray : {direction, -direction})
      if (body.locate(point + to * ray) && jumps.between(point + from * ray, point + to * ray))
        return std::max(from, least);
  return infinity;
}

std::vector<Profile> rooms_before_jumps(const Problem &problem, const CrackSet &cracks, const DataJumps &jumps) {
  const Body &body = *problem.body;
  const bool has_borders = std::any_of(problem.materials.begin(), problem.materials.end(),
                                       [](const Material &material) { return material.first_alike > 0; });
  // An elastic K needs no room before a jump, and in 3D it would be dear.
  const bool avoids_jumps = !jumps.empty() && (body.dim == 2 || problem.has_plasticity());
  const auto material_at = [&](const Vec &x) {
    const std::optional<Body::Place> place = body.locate(x);
    return place ? problem.materials[problem.material_of_label[body.cell_label[place->cell]]].first_alike : invalid;
  };
  const auto distance_around = [&](const FrontFrame &frame, double least, double most) {
    const unsigned own = material_at(frame.point);
    for (double from = 0, to = least; from < most; from = std::exchange(to, growth_of_stretches * to))
      for (unsigned ray = 0; ray < n_rays; ++ray) {
        const Vec direction = frame.kinked(2 * pi * (ray + 0.5) / n_rays);
        if (const unsigned there = material_at(frame.point + to * direction);
            own != invalid && there != invalid &&
            (there != own ||
             (avoids_jumps && jumps.between(frame.point + from * direction, frame.point + to * direction))))
          return std::max(from, least);
      }
    return infinity;
  };
  const double share = body.dim == 2 ? room_in_distance_2d : 1, least = body.dim == 2 ? least_room_2d : least_room_3d;
  std::vector<Profile> rooms;
  for (const Front &front : cracks.fronts) {
    Profile &room = rooms.emplace_back(front.room);
    if (!has_borders && !avoids_jumps)
      continue;
    for (unsigned i = 0; i < room.values.size(); ++i) {
      double &value = room.values[i];
      value = std::min(value, share * distance_around(front.at(room.station(i)), least * value, value));
    }
    if (body.dim == 3)
      room.limit_slope(0.5, front.closed);
  }
  return rooms;
}

} // namespace fissura
