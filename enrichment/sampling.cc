#include "enrichment/sampling.h"

namespace fissura {

void for_each_probe(const Space &space, const std::vector<Probe> &probes,
                    const std::function<void(const Basis &, unsigned)> &visit) {
  std::vector<Vec> points;
  for (const Probe &probe : probes) {
    points.push_back(probe.point);
    if (probe.crack != invalid) // step just off the crack: the lips of a meshed crack are in different cells
      points.back() += 1e-6 * probe.side * space.mesh.body.cell_size(probe.point) *
                       space.cracks.cracks[probe.crack].surface->level(probe.point).normal;
  }
  std::vector<bool> found;
  const std::vector<Mesh::Place> places = space.mesh.locate(points, found);

  space.mesh.communicator.together([&] {
    Basis basis(space);
    for (unsigned p = 0; p < probes.size(); ++p) {
      if (places[p].cell == invalid)
        continue;
      Sides sides = space.piece_at(places[p].cell, points[p]).sides;
      Vec xi = places[p].xi;
      if (probes[p].crack != invalid)
        sides[probes[p].crack] = probes[p].side;
      if (places[p].cell != basis.cell || sides != basis.sides)
        basis.reinit(places[p].cell, sides);
      if (const Vec exact = basis.map.inverse(probes[p].point); std::isfinite(exact[0]))
        xi = exact;
      basis.evaluate(xi);
      visit(basis, p);
    }
  });
}

std::vector<std::vector<double>> sample(const Space &space, const std::vector<Probe> &probes, unsigned n_values,
                                        const std::function<std::vector<double>(const Basis &, unsigned)> &measure) {
  std::vector<std::vector<double>> results;
  for (const auto &values : sample(space, probes, measure))
    results.emplace_back(values.value_or(std::vector<double>())).resize(values ? n_values : 0);
  return results;
}

} // namespace fissura
