#include "contact/multiplier_space.h"

#include "base/sets.h"
#include "enrichment/integration.h"
#include "enrichment/sampling.h"

namespace fissura {
namespace {

struct Vertex {
  std::array<int, 3> key;
  double weight = 0;
  Vec position;
  /// Whether it has a function that jumps across the crack, without which it cannot carry a constraint.
  bool can_open = false;
  std::vector<unsigned> across_cut_edges, in_same_cells;
};

/// A facet's record is its number of vertices, then for each: key, weight, position, can_open, cut-edge partners.
constexpr unsigned record_length = 9;

std::vector<Vertex> read_graph(const std::vector<double> &record) {
  std::map<std::array<int, 3>, unsigned> index;
  std::vector<Vertex> vertices;
  for (const double *item = record.data(); item < record.data() + record.size();) {
    const auto n = static_cast<unsigned>(*item++);
    std::vector<unsigned> members, partners;
    for (unsigned i = 0; i < n; ++i, item += record_length) {
      const std::array key{static_cast<int>(item[0]), static_cast<int>(item[1]), static_cast<int>(item[2])};
      const auto [entry, is_new] = index.emplace(key, vertices.size());
      if (is_new)
        vertices.push_back({key, 0, vec(item + 4), item[7] > 0});
      vertices[entry->second].weight += item[3];
      members.push_back(entry->second);
      partners.push_back(static_cast<unsigned>(item[8]));
    }
    for (unsigned i = 0; i < n; ++i)
      for (unsigned j = 0; j < n; ++j) {
        find_or_append(vertices[members[i]].in_same_cells, members[j]);
        if (((partners[i] >> j) & 1U) != 0)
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
    : space(space) {
  std::vector<double> record;
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (const Facet &facet : space.cut(cell).lips)
      if (on_crack[facet.crack])
        survey(cell, facet, record);
  choose_leaders(space.mesh.communicator.gather(record));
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

void MultiplierSpace::survey(unsigned c, const Facet &facet, std::vector<double> &record) const {
  const Mesh &mesh = space.mesh;
  const Mesh::Cell &cell = mesh.cells[c];
  Basis basis(space);
  basis.reinit(c, facet.plus);
  std::vector<double> weights(cell.nodes.size(), 0);
  for (const CellPoint &point : Integration(basis).facet(facet)) {
    basis.evaluate(point.xi);
    for (unsigned i = 0; i < weights.size(); ++i)
      weights[i] += point.weight * basis.hats[i];
  }
  std::vector<unsigned> members;
  std::vector<double> levels;
  for (unsigned i = 0; i < weights.size(); ++i)
    if (weights[i] > 1e-12 * std::accumulate(weights.begin(), weights.end(), 0.) && key(c, i, facet)) {
      members.push_back(i);
      const double level = (mesh.nodes[cell.nodes[i]] - facet.polygon[0]) * facet.normal;
      levels.push_back(std::abs(level) > 2 * space.tolerance ? level : 0);
    }

  record.push_back(static_cast<double>(members.size()));
  for (unsigned m = 0; m < members.size(); ++m) {
    const unsigned node = cell.nodes[members[m]];
    const Key name = *key(c, members[m], facet);
    const auto &tips = space.enrichment(node)->tips;
    const bool can_open = name[1] != name[2] || std::any_of(tips.begin(), tips.end(), [&](const auto &tip) {
                            return space.cracks.fronts[tip.front].crack == facet.crack;
                          });
    unsigned partners = 0;
    for (unsigned other = 0; other < members.size(); ++other)
      if (levels[m] * levels[other] < 0 && share_an_edge(mesh, cell, members[m], members[other]))
        partners |= 1U << other;
    const Vec &x = mesh.nodes[node];
    record.insert(record.end(), name.begin(), name.end());
    record.insert(record.end(),
                  {weights[members[m]], x[0], x[1], x[2], can_open ? 1. : 0., static_cast<double>(partners)});
  }
}

void MultiplierSpace::choose_leaders(const std::vector<double> &record) {
  const std::vector<Vertex> vertices = read_graph(record);
  // Heavy vertices go first. Rounding leaves ties to the position, so the choice does not depend on the ranks.
  const auto priority = [&](unsigned v) {
    const Vertex &vertex = vertices[v];
    return std::tuple(
        !vertex.can_open, -std::round(1e3 * std::log(vertex.weight)),
        std::round(vertex.position * vec(0.7548776662, 0.5698402910, 0.3247179572) / (100 * space.tolerance)),
        vertex.key[0], vertex.key[1] - vertex.key[2]);
  };
  const auto before = [&](unsigned a, unsigned b) { return priority(a) < priority(b); };
  std::vector<unsigned> order = DisjointSets(vertices.size()).labels(), led(vertices.size(), invalid);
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
        vertex.can_open && leaders_of(vertex).empty() && vertex.weight > 0.1 * heaviest_near(vertex).weight) {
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
  const std::size_t n_moments = 9;
  std::vector<double> moments(n_moments * multipliers.size(), 0), owners(multipliers.size(), communicator.size);
  std::vector<FacetCoupling> facets;
  Basis plus(space), minus(space);
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (const Facet &facet : space.cut(cell).lips) {
      if (!on_crack[facet.crack])
        continue;
      plus.reinit(cell, facet.plus);
      minus.reinit(cell, facet.minus);
      const double stiffness = young_modulus(cell) / plus.map.size();
      const bool intact = facet.ahead || std::isinf(space.cracks.cracks[facet.crack].surface->ahead(facet.polygon[0]));
      std::map<unsigned, std::vector<double>> integrals;
      for (const CellPoint &point : Integration(plus).facet(facet)) {
        plus.evaluate(point.xi);
        minus.evaluate(point.xi);
        const Vec &x = plus.x, &n = facet.normal;
        const std::array<double, n_moments> factors{1, x[0], x[1], x[2], n[0], n[1], n[2], intact ? 1. : 0., stiffness};
        for (const auto &[m, value] : evaluate(plus, facet)) {
          for (unsigned k = 0; k < n_moments; ++k)
            moments[n_moments * m + k] += point.weight * value * factors[k];
          std::vector<double> &row = integrals[m];
          row.resize(plus.values.size() + minus.values.size());
          for (unsigned k = 0; k < row.size(); ++k)
            row[k] += point.weight * value *
                      (k < plus.values.size() ? plus.values[k] : -minus.values[k - plus.values.size()]);
        }
      }
      for (const auto &[m, row] : integrals) {
        owners[m] = communicator.rank;
        facets.push_back({m, facet.normal});
        for (unsigned k = 0; k < row.size(); ++k)
          facets.back().integrals.emplace_back(
              k < plus.values.size() ? plus.functions[k] : minus.functions[k - plus.values.size()], row[k]);
      }
    }
  communicator.sum(moments);
  communicator.min(owners);
  for (unsigned m = 0; m < multipliers.size(); ++m) {
    const double *sum = &moments[n_moments * m];
    multipliers[m] = {multipliers[m].crack, sum[0],          vec(sum + 1) / sum[0],           unit(vec(sum + 4)),
                      sum[7] / sum[0],      sum[8] / sum[0], static_cast<unsigned>(owners[m])};
  }
  couple(facets);
}

void MultiplierSpace::couple(const std::vector<FacetCoupling> &facets) {
  for (const auto &[m, normal, integrals] : facets) {
    const Mat turn = rotation_between(normal, multipliers[m].normal) - identity();
    const bool turns = turn.norm() > 1e-12;
    for (const auto &[function, integral] : integrals) {
      coupling[m][function] += integral;
      if (turns)
        turning[m][function] += integral * turn;
    }
  }
}

} // namespace fissura
