#include "contact/multiplier_space.h"

namespace fissura {
namespace {

/// About as many as the lips have ways to open in one cell: by its nodes' jumps, and by two tips' functions.
constexpr double stretches_in_cell = 4;

} // namespace

void MultiplierSpace::add_ties(const std::function<double(unsigned)> &young_modulus) {
  struct Share {
    Key key;
    unsigned rank;
    double weight, stiffness;
    Vec node, from, to, normal;
  };
  const Communicator &communicator = space.mesh.communicator;
  std::vector<Share> own;
  std::vector<std::array<unsigned, 2>> functions;
  for_each_lip(space, [&](const Lip &lip) {
    const unsigned cell = lip.plus.cell;
    const std::vector<unsigned> &nodes = space.mesh.cells[cell].nodes;
    const Facet &facet = lip.facet;
    double area = 0;
    for (const CellPoint &point : Integration(lip.plus).facet(facet))
      area += point.weight;
    for (unsigned i = 0; i < nodes.size(); ++i)
      if (const std::optional<Key> name = key(cell, i, facet); name && (*name)[1] != (*name)[2] && area > 0) {
        own.push_back({*name, communicator.rank, area / 2, young_modulus(cell) / lip.plus.map.size(),
                       space.mesh.nodes[nodes[i]], facet.polygon.front(), facet.polygon.back(), facet.normal});
        const unsigned first = space.first_function(nodes[i]);
        functions.push_back({first + space.enrichment(nodes[i])->part(facet.plus, cell),
                             first + space.enrichment(nodes[i])->part(facet.minus, cell)});
      }
  });
  std::map<Key, unsigned> numbers;
  for (const Share &share : communicator.gather(own)) {
    const auto [entry, is_new] = numbers.emplace(share.key, multipliers.size());
    Multiplier &tie =
        is_new ? multipliers.emplace_back(Multiplier{static_cast<unsigned>(share.key[0])}) : multipliers[entry->second];
    tie.area += share.weight;
    tie.centre = share.node;
    tie.normal += share.weight * share.normal;
    tie.stiffness = std::max(tie.stiffness, share.stiffness);
    tie.owner = std::min(tie.owner, share.rank);
    tie.span.insert(tie.span.end(), {share.from, share.to});
  }
  for (Multiplier &tie : multipliers)
    tie.normal = unit(tie.normal);
  for (std::size_t s = 0; s < own.size(); ++s) {
    coupling[numbers.at(own[s].key)][functions[s][0]] += own[s].weight;
    coupling[numbers.at(own[s].key)][functions[s][1]] -= own[s].weight;
  }
}

void MultiplierSpace::add_stretches(const std::function<double(unsigned)> &young_modulus) {
  struct Stretch {
    unsigned crack, rank;
    double area, stiffness;
    Vec centre, normal;
  };
  const Communicator &communicator = space.mesh.communicator;
  std::vector<Stretch> own;
  std::vector<std::pair<unsigned, std::map<unsigned, double>>> cells_and_jumps;
  for_each_lip(space, [&](const Lip &lip) {
    const Vec from = lip.facet.polygon.front(), way = lip.facet.polygon.back() - from;
    const double size = lip.plus.map.size();
    const auto n = static_cast<unsigned>(std::max(std::round(stretches_in_cell * way.norm() / size), 1.));
    Facet part = lip.facet;
    for (unsigned k = 0; k < n; ++k) {
      part.polygon = {from + 1. * k / n * way, from + (k + 1.) / n * way};
      Stretch stretch{part.crack,         communicator.rank, 0, stretches_in_cell * young_modulus(lip.plus.cell) / size,
                      mean(part.polygon), part.normal};
      std::map<unsigned, double> jumps;
      lip.for_each(Integration(lip.plus).facet(part), [&](const CellPoint &point) {
        stretch.area += point.weight;
        for (const int side : {1, -1})
          for (unsigned f = 0; f < lip.on(side).functions.size(); ++f)
            jumps[lip.on(side).functions[f]] += side * point.weight * lip.on(side).values[f];
      });
      if (stretch.area == 0)
        continue;
      own.push_back(stretch);
      cells_and_jumps.emplace_back(lip.plus.cell, std::move(jumps));
    }
  });
  unsigned m = multipliers.size() + communicator.offset(own.size());
  for (auto &[cell, jumps] : cells_and_jumps) {
    stretches[cell].push_back(m);
    coupling[m++] = std::move(jumps);
  }
  for (const auto &[crack, rank, area, stiffness, centre, normal] : communicator.gather(std::move(own)))
    multipliers.push_back({crack, area, centre, normal, 0, stiffness, rank, true});
}

} // namespace fissura
