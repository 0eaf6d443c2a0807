#include "contact/multiplier_space.h"

#include "base/sets.h"

namespace fissura {

namespace {

/// A vertex leads no multiplier if a neighbour's hat weighs this many times as much on the lips.
constexpr double outweighed = 10;

struct Vertex {
  std::array<int, 3> key;
  double weight = 0;
  Vec position;
  bool can_open = false;
  std::vector<unsigned> across_cut_edges, in_same_cells;
};

/// Joins what the facets say about each vertex.
template <typename LipVertex>
std::vector<Vertex> join(const std::vector<LipVertex> &lip_vertices) {
  std::map<std::array<int, 3>, unsigned> index;
  std::vector<Vertex> vertices;
  for (auto facet = lip_vertices.begin(); facet != lip_vertices.end(); facet += facet->n_of_facet) {
    std::vector<unsigned> members;
    for (auto vertex = facet; vertex != facet + facet->n_of_facet; ++vertex) {
      const auto [entry, is_new] = index.emplace(vertex->key, vertices.size());
      if (is_new)
        vertices.push_back({vertex->key, 0, vertex->position, vertex->can_open});
      vertices[entry->second].weight += vertex->weight;
      members.push_back(entry->second);
    }
    for (unsigned i = 0; i < members.size(); ++i)
      for (unsigned j = 0; j < members.size(); ++j) {
        find_or_append(vertices[members[i]].in_same_cells, members[j]);
        if (facet[i].across_cut_edges[j])
          find_or_append(vertices[members[i]].across_cut_edges, members[j]);
      }
  }
  return vertices;
}

/// Whether two nodes' hats are non-zero at the two ends of an edge of the cell.
bool share_an_edge(const Mesh &mesh, const Mesh::Cell &cell, unsigned i, unsigned j) {
  const auto at = [&](unsigned node, unsigned vertex) {
    return cell.hangs() ? cell.irregular->hat_weights[node * mesh.element.n_vertices + vertex] != 0 : node == vertex;
  };
  return std::any_of(mesh.element.edges.begin(), mesh.element.edges.end(), [&](const auto &edge) {
    return (at(i, edge[0]) && at(j, edge[1])) || (at(i, edge[1]) && at(j, edge[0]));
  });
}

} // namespace

MultiplierSpace::MultiplierSpace(const Space &space, const std::vector<bool> &on_crack,
                                 const std::function<double(unsigned)> &young_modulus)
    : space(space), meshed(space, on_crack) {
  if (space.cracks.cracks[0].has_planned_tips) {
    add_ties(young_modulus);
    add_stretches(young_modulus);
    return;
  }
  std::vector<LipVertex> own_vertices;
  for_each_lip(space, [&](const Lip &lip) {
    if (on_crack[lip.facet.crack])
      survey(lip.facet, lip.plus, own_vertices);
  });
  survey_meshed(own_vertices);
  choose_leaders(space.mesh.communicator.gather(std::move(own_vertices)));
  weigh_meshed_points();
  integrate(on_crack, young_modulus);
}

std::optional<MultiplierSpace::Key> MultiplierSpace::key(unsigned cell, unsigned i, const Facet &facet) const {
  const unsigned node = space.mesh.cells[cell].nodes[i];
  const EnrichedNode &functions = *space.enrichment(node);
  const unsigned plus = functions.part(facet.plus, cell), minus = functions.part(facet.minus, cell);
  if (plus == invalid || minus == invalid)
    return {};
  const int first = space.global_function[space.first_function(node)];
  return Key{static_cast<int>(facet.crack), first + static_cast<int>(plus), first + static_cast<int>(minus)};
}

void MultiplierSpace::survey(const Facet &facet, Basis &basis, std::vector<LipVertex> &vertices) const {
  const Mesh &mesh = space.mesh;
  const unsigned c = basis.cell;
  const Mesh::Cell &cell = mesh.cells[c];
  std::vector<double> weights(cell.nodes.size(), 0);
  basis.for_each(Integration(basis).facet(facet), [&](const CellPoint &point) {
    for (unsigned i = 0; i < weights.size(); ++i)
      weights[i] += point.weight * basis.hats[i];
  });
  std::vector<unsigned> members;
  std::vector<double> levels;
  for (unsigned i = 0; i < weights.size(); ++i)
    if (weights[i] > 1e-12 * std::accumulate(weights.begin(), weights.end(), 0.) && key(c, i, facet)) {
      members.push_back(i);
      const double level = (mesh.nodes[cell.nodes[i]] - facet.polygon[0]) * facet.normal;
      levels.push_back(std::abs(level) > 2 * space.tolerance ? level : 0);
    }

  for (unsigned m = 0; m < members.size(); ++m) {
    const unsigned node = cell.nodes[members[m]];
    const Key name = *key(c, members[m], facet);
    const auto &tips = space.enrichment(node)->tips;
    const bool can_open = name[1] != name[2] || std::any_of(tips.begin(), tips.end(), [&](const auto &tip) {
                            return space.cracks.fronts[tip.front].crack == facet.crack;
                          });
    LipVertex &vertex = vertices.emplace_back(
        LipVertex{name, weights[members[m]], mesh.nodes[node], can_open, static_cast<unsigned>(members.size())});
    for (unsigned other = 0; other < members.size(); ++other)
      vertex.across_cut_edges[other] =
          levels[m] * levels[other] < 0 && share_an_edge(mesh, cell, members[m], members[other]);
  }
}

void MultiplierSpace::choose_leaders(const std::vector<LipVertex> &lip_vertices) {
  const std::vector<Vertex> vertices = join(lip_vertices);
  // Heavy vertices go first. Rounding leaves ties to the position, so the choice does not depend on the ranks.
  const auto priority = [&](unsigned v) {
    const Vertex &vertex = vertices[v];
    return std::tuple(
        !vertex.can_open, -std::round(1e3 * std::log(vertex.weight)),
        std::round(vertex.position * vec(0.7548776662, 0.5698402910, 0.3247179572) / (100 * space.tolerance)),
        vertex.key[0], vertex.key[1] - vertex.key[2]);
  };
  const auto before = [&](unsigned a, unsigned b) { return priority(a) < priority(b); };
  std::vector<unsigned> order = indices(vertices.size()), led(vertices.size(), invalid);
  std::stable_sort(order.begin(), order.end(), before);

  const auto leaders_of = [&](const Vertex &vertex) {
    std::vector<unsigned> leaders;
    for (const unsigned other : vertex.across_cut_edges)
      if (led[other] != invalid)
        leaders.push_back(led[other]);
    return leaders;
  };
  const auto heaviest_near = [&](const Vertex &vertex) -> const Vertex & {
    return vertices[*std::min_element(vertex.in_same_cells.begin(), vertex.in_same_cells.end(), before)];
  };
  for (const unsigned v : order)
    if (const Vertex &vertex = vertices[v];
        vertex.can_open && leaders_of(vertex).empty() && outweighed * vertex.weight > heaviest_near(vertex).weight) {
      led[v] = multipliers.size();
      multipliers.push_back({static_cast<unsigned>(vertex.key[0])});
    }
  for (const unsigned v : order) {
    const std::vector<unsigned> leaders = led[v] != invalid ? std::vector{led[v]} : leaders_of(vertices[v]);
    Weights share = leaders.empty() ? shares[heaviest_near(vertices[v]).key] : Weights();
    for (const unsigned leader : leaders)
      share.emplace_back(leader, 1. / static_cast<double>(leaders.size()));
    shares[vertices[v].key] = share;
  }
}

MultiplierSpace::Weights MultiplierSpace::evaluate(const Basis &at, const Facet &facet) const {
  if (const auto own = stretches.find(at.cell); own != stretches.end()) {
    const auto distance = [&](unsigned m) { return (multipliers[m].centre - at.x).norm(); };
    return {{*std::min_element(own->second.begin(), own->second.end(),
                               [&](unsigned a, unsigned b) { return distance(a) < distance(b); }),
             1}};
  }
  Weights values;
  for (unsigned i = 0; i < at.hats.size(); ++i)
    if (const auto name = at.hats[i] == 0 ? std::nullopt : key(at.cell, i, facet))
      if (const auto share = shares.find(*name); share != shares.end())
        for (const auto &[multiplier, fraction] : share->second)
          values.emplace_back(multiplier, fraction * at.hats[i]);
  return values;
}

void MultiplierSpace::integrate(const std::vector<bool> &on_crack,
                                const std::function<double(unsigned)> &young_modulus) {
  const Communicator &communicator = space.mesh.communicator;
  std::map<unsigned, Integrals> own;
  std::vector<FacetCoupling> facets;
  for_each_lip(space, [&](const Lip &lip) {
    const Facet &facet = lip.facet;
    const Basis &plus = lip.plus, &minus = lip.minus;
    if (!on_crack[facet.crack])
      return;
    const double stiffness = young_modulus(plus.cell) / plus.map.size();
    const bool intact = facet.ahead || std::isinf(space.cracks.cracks[facet.crack].surface->ahead(facet.polygon[0]));
    std::map<unsigned, std::vector<double>> with_jumps;
    lip.for_each(Integration(plus).facet(facet), [&](const CellPoint &point) {
      for (const auto &[m, value] : evaluate(plus, facet)) {
        own[m].add(point.weight * value, {1, plus.x, facet.normal, intact ? 1. : 0., stiffness});
        std::vector<double> &row = with_jumps[m];
        row.resize(plus.values.size() + minus.values.size());
        for (unsigned k = 0; k < row.size(); ++k)
          row[k] +=
              point.weight * value * (k < plus.values.size() ? plus.values[k] : -minus.values[k - plus.values.size()]);
      }
    });
    for (const auto &[m, row] : with_jumps) {
      facets.push_back({m, facet.normal});
      for (unsigned k = 0; k < row.size(); ++k)
        facets.back().integrals.emplace_back(
            k < plus.values.size() ? plus.functions[k] : minus.functions[k - plus.values.size()], row[k]);
    }
  });

  integrate_meshed(young_modulus, own, facets);

  struct Share {
    unsigned multiplier, rank;
    Integrals integrals;
  };
  std::vector<Share> own_shares;
  for (const auto &[m, integrals] : own)
    own_shares.push_back({m, communicator.rank, integrals});
  std::vector<Integrals> sums(multipliers.size());
  for (const auto &[m, rank, integrals] : communicator.gather(std::move(own_shares))) {
    sums[m].add(1, integrals);
    multipliers[m].owner = std::min(multipliers[m].owner, rank);
  }
  for (unsigned m = 0; m < multipliers.size(); ++m) {
    const auto &[area, position, normal, intact, stiffness, gap] = sums[m];
    multipliers[m] = {multipliers[m].crack, area, position / area, unit(normal), intact / area, stiffness / area,
                      multipliers[m].owner};
    multipliers[m].gap = gap / area;
  }
  couple(facets);
}

void MultiplierSpace::couple(const std::vector<FacetCoupling> &facets) {
  for (const auto &[m, normal, integrals] : facets) {
    // The lip of a half model slides on its plane of symmetry as its mirror image does, so there is no friction.
    const Mat turn =
        (space.cracks.cracks[multipliers[m].crack].half_model() ? outer_product(multipliers[m].normal, normal)
                                                                : rotation_between(normal, multipliers[m].normal)) -
        identity();
    const bool turns = turn.norm() > 1e-12;
    for (const auto &[function, integral] : integrals) {
      coupling[m][function] += integral;
      if (turns)
        turning[m][function] += integral * turn;
    }
  }
}

} // namespace fissura
