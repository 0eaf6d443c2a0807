#include "solvers/mumps/ordering.h"
#include "base/errors.h"
#include <fmt/format.h>
#include <metis.h>

namespace fissura {

namespace {

/// A block that has unknowns, which is named by the number of its first.
struct GraphNode {
  idx_t first = -1, n_unknowns = 0;
  std::vector<idx_t> neighbours;
};

void transfer(Archive &archive, GraphNode &node) { archive(node.first, node.n_unknowns, node.neighbours); }

std::vector<GraphNode> owned_nodes(const Sparsity &sparsity, const Vector &number) {
  const std::size_t size = sparsity.rows.block_size;
  std::vector<idx_t> first(number.size() / size, -1), count(first.size(), 0);
  for (std::size_t i = number.size(); i-- > 0;)
    if (number[i] >= 0) {
      first[i / size] = static_cast<idx_t>(number[i]);
      ++count[i / size];
    }
  std::vector<GraphNode> nodes;
  for (const unsigned row : sparsity.rows.owned) {
    if (count[row] == 0)
      continue;
    GraphNode &node = nodes.emplace_back(GraphNode{first[row], count[row]});
    for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k)
      if (const unsigned column = sparsity.column[k]; column != row && count[column] > 0)
        node.neighbours.push_back(first[column]);
  }
  return nodes;
}

} // namespace

std::vector<int> nested_dissection(const Sparsity &sparsity, const Vector &number) {
  const Communicator &communicator = sparsity.rows.communicator;
  std::vector<GraphNode> own = owned_nodes(sparsity, number);
  double n_numbers = 0;
  for (const GraphNode &node : own)
    n_numbers += static_cast<double>(node.neighbours.size()) + 4;
  // METIS counts the edges, and MPI the bytes, in 32 bits.
  if (communicator.sum(n_numbers) > 2e9 || communicator.max(n_numbers) * sizeof(idx_t) > 2e9)
    return {};
  const auto graph = communicator.exchange<GraphNode>({{0, std::move(own)}});
  std::vector<int> places;
  communicator.on_root([&] {
    std::vector<idx_t> firsts, weights, starts{0}, neighbours, block_of;
    for (const auto &[rank, nodes] : graph)
      for (const GraphNode &node : nodes) {
        block_of.resize(block_of.size() + node.n_unknowns, static_cast<idx_t>(firsts.size()));
        firsts.push_back(node.first);
        weights.push_back(node.n_unknowns);
        neighbours.insert(neighbours.end(), node.neighbours.begin(), node.neighbours.end());
        starts.push_back(static_cast<idx_t>(neighbours.size()));
      }
    for (idx_t &neighbour : neighbours)
      neighbour = block_of[neighbour];
    auto n = static_cast<idx_t>(firsts.size());
    std::vector<idx_t> order(n), inverse(n);
    if (METIS_NodeND(&n, starts.data(), neighbours.data(), weights.data(), nullptr, order.data(), inverse.data()) !=
        METIS_OK)
      throw OutOfMemory(fmt::format("while {} blocks of unknowns were ordered", n));
    places.resize(block_of.size());
    int next = 1;
    for (const idx_t block : order)
      for (idx_t k = 0; k < weights[block]; ++k)
        places[firsts[block] + k] = next++;
  });
  return places;
}

} // namespace fissura
