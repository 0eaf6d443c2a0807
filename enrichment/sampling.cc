#include "enrichment/sampling.h"
#include "base/assertions.h"
#include "enrichment/integration.h"

namespace fissura {

const Communicator &communicator_of(const Space &space) { return space.mesh.communicator; }

void Lip::for_each(const std::vector<CellPoint> &points, const std::function<void(const CellPoint &)> &visit) const {
  minus.set_points(points);
  unsigned q = 0;
  plus.for_each(points, [&](const CellPoint &point) {
    minus.select(q++);
    visit(point);
  });
}

void Lip::for_each(const std::function<void(const Vec &, double)> &visit) const {
  for_each(Integration(plus, 1).facet(facet), [&](const CellPoint &point) { visit(plus.x, point.weight); });
}

void for_each_probe(const Space &space, const std::vector<Probe> &probes,
                    const std::function<void(const Basis &, unsigned)> &visit) {
  std::vector<Vec> points;
  for (const Probe &probe : probes) {
    if (probe.crack != invalid && probe.crack >= space.cracks.cracks.size())
      throw Bug("a plugin has a bug: its Probe names a crack that the model does not have. Cracks count from 0.");
    points.push_back(probe.point);
    if (probe.crack != invalid) // step just off the crack: the lips of a meshed crack are in different cells
      points.back() += 1e-6 * probe.side * space.mesh.body.cell_size(probe.point) *
                       space.cracks.cracks[probe.crack].surface->level(probe.point).normal;
  }
  std::vector<bool> found;
  const std::vector<Mesh::Place> places = space.mesh.locate(points, found);

  space.mesh.communicator.together([&] {
    Basis basis(space);
    std::map<std::pair<unsigned, Sides>, std::vector<unsigned>> by_piece;
    for (unsigned p = 0; p < probes.size(); ++p)
      if (places[p].cell != invalid) {
        Sides sides = space.piece_at(places[p].cell, points[p]).sides;
        if (probes[p].crack != invalid)
          sides[probes[p].crack] = probes[p].side;
        by_piece[{places[p].cell, sides}].push_back(p);
      }
    for (const auto &[piece, members] : by_piece) {
      basis.reinit(piece.first, piece.second);
      std::vector<Vec> reference_points;
      for (const unsigned p : members) {
        const Vec exact = basis.map.inverse(probes[p].point);
        reference_points.push_back(std::isfinite(exact[0]) ? exact : places[p].xi);
      }
      basis.set_points(reference_points);
      for (unsigned q = 0; q < members.size(); ++q) {
        basis.select(q);
        visit(basis, members[q]);
      }
    }
  });
}

} // namespace fissura
