#include "solvers/mumps/factorization.h"

#include "solvers/matrix/graph.h"

namespace fissura {
namespace {

/// A row for each owned block that has unknowns: their count, and then the number of the first in each neighbour.
Pattern owned_blocks(const Sparsity &sparsity, const Vector &number) {
  const std::size_t size = sparsity.rows.block_size;
  std::vector<unsigned> first(number.size() / size), count(first.size(), 0);
  for (std::size_t i = number.size(); i-- > 0;)
    if (number[i] >= 0) {
      first[i / size] = static_cast<unsigned>(number[i]);
      ++count[i / size];
    }
  Pattern blocks;
  for (const unsigned row : sparsity.rows.owned) {
    if (count[row] == 0)
      continue;
    blocks.column.push_back(count[row]);
    for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k)
      if (const unsigned column = sparsity.column[k]; column != row && count[column] > 0)
        blocks.column.push_back(first[column]);
    blocks.end_row();
  }
  return blocks;
}

} // namespace

std::vector<int> nested_dissection(const Sparsity &sparsity, const Vector &number) {
  const Communicator &communicator = sparsity.rows.communicator;
  Pattern blocks = owned_blocks(sparsity, number);
  const auto n_numbers = static_cast<double>(blocks.size() + blocks.column.size());
  // METIS counts the edges, and MPI the bytes, in 32 bits.
  if (communicator.sum(n_numbers) > 2e9 || communicator.max(n_numbers) * sizeof(unsigned) > 2e9)
    return {};
  blocks = rows_on_root(communicator, blocks);
  std::vector<int> places;
  communicator.on_root([&] {
    std::vector<unsigned> counts, block_of;
    for (unsigned block = 0; block < blocks.size(); ++block)
      block_of.resize(block_of.size() + counts.emplace_back(blocks.column[blocks.start[block]]), block);
    Pattern graph;
    for (unsigned block = 0; block < blocks.size(); ++block, graph.end_row())
      for (std::size_t k = blocks.start[block] + 1; k < blocks.start[block + 1]; ++k)
        graph.column.push_back(block_of[blocks.column[k]]);
    blocks = {};
    const std::vector<unsigned> place_of_block = dissection_places(graph, counts, Separators::first_found);
    std::vector<int> next(counts.size() + 1, 1);
    for (unsigned block = 0; block < counts.size(); ++block)
      next[place_of_block[block] + 1] = static_cast<int>(counts[block]);
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const unsigned block : block_of)
      places.push_back(next[place_of_block[block]]++);
  });
  return places;
}

} // namespace fissura
