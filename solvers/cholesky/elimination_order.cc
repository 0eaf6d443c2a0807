#include "solvers/cholesky/elimination_tree.h"

#include "solvers/matrix/graph.h"

namespace fissura {
namespace {

/// A node *leads* another if it has all of its neighbours: the ends of an edge lead its middle, and a vertex its tip
/// functions. A separator of the leaders is one of the whole graph, so METIS need only see them: on quadratic
/// tetrahedra, a fifteenth of the edges.
struct Leaders {
  Leaders(const Pattern &graph, const std::vector<bool> &left_out) : number(graph.size(), invalid), of(graph.size()) {
    const auto row = [&](std::size_t node) { return graph.column.begin() + graph.start[node]; };
    std::vector<unsigned> by_degree;
    for (unsigned node = 0; node < graph.size(); ++node)
      if (!left_out[node])
        by_degree.push_back(node);
    std::stable_sort(by_degree.begin(), by_degree.end(),
                     [&](unsigned a, unsigned b) { return row(a + 1) - row(a) > row(b + 1) - row(b); });
    std::vector<unsigned> beside(graph.size(), invalid);
    for (const unsigned node : by_degree) {
      if (!of[node].empty())
        continue;
      of[node].push_back(number[node] = nodes.size());
      nodes.push_back(node);
      std::for_each(row(node), row(node + 1), [&](unsigned other) { beside[other] = node; });
      for (auto other = row(node); other != row(node + 1); ++other)
        if (*other != node && !left_out[*other] &&
            std::all_of(row(*other), row(*other + 1), [&](unsigned k) { return beside[k] == node || left_out[k]; }) &&
            number[*other] == invalid)
          of[*other].push_back(number[node]);
    }
  }

  std::vector<unsigned> nodes;
  /// By node: its number among the leaders, or `invalid`; and the numbers of those that lead it.
  std::vector<unsigned> number;
  std::vector<std::vector<unsigned>> of;
};

std::vector<unsigned> places_of(const Leaders &leaders, const Pattern &graph) {
  // About half of a vertex's edges lie in a separator, and each has two ends.
  std::vector<unsigned> weights(leaders.nodes.size(), 0);
  for (const std::vector<unsigned> &own : leaders.of)
    for (const unsigned leader : own)
      weights[leader] += own.size() == 1 ? 4 : 1;
  Pattern among_leaders;
  for (const unsigned node : leaders.nodes) {
    for (std::size_t k = graph.start[node]; k < graph.start[node + 1]; ++k)
      if (const unsigned other = graph.column[k]; other != node && leaders.number[other] != invalid)
        among_leaders.column.push_back(leaders.number[other]);
    among_leaders.end_row();
  }
  return dissection_places(among_leaders, weights, Separators::best_of_three);
}

} // namespace

std::vector<unsigned> elimination_order(const Pattern &graph, const std::vector<bool> &left_out) {
  const Leaders leaders(graph, left_out);
  const std::vector<unsigned> places = places_of(leaders, graph);
  // A node goes just before the first of its leaders.
  std::vector<unsigned> order;
  std::vector<std::size_t> keys(graph.size(), invalid);
  for (unsigned node = 0; node < graph.size(); ++node) {
    for (const unsigned leader : leaders.of[node])
      keys[node] = std::min<std::size_t>(keys[node], 2 * places[leader] + (leaders.nodes[leader] == node ? 1 : 0));
    if (!left_out[node])
      order.push_back(node);
  }
  std::stable_sort(order.begin(), order.end(), [&](unsigned a, unsigned b) { return keys[a] < keys[b]; });
  return order;
}

} // namespace fissura
