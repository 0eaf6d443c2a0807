#include "solvers/mumps/ordering.h"
#include "base/errors.h"
#include <metis.h>

namespace fissura {

namespace {

/// For each owned block that has unknowns: their first number and their count, then how many neighbours it has, and
/// the neighbours' first numbers.
Vector describe_blocks(const Sparsity &sparsity, const Vector &number) {
  const std::size_t size = sparsity.rows.block_size;
  Vector first(number.size() / size, -1), count(first.size(), 0), record;
  for (std::size_t i = number.size(); i-- > 0;)
    if (number[i] >= 0) {
      first[i / size] = number[i];
      ++count[i / size];
    }
  for (const unsigned row : sparsity.rows.owned) {
    if (count[row] == 0)
      continue;
    record.insert(record.end(), {first[row], count[row], 0});
    const std::size_t start = record.size();
    for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k)
      if (const unsigned column = sparsity.column[k]; column != row && count[column] > 0)
        record.push_back(first[column]);
    record[start - 1] = static_cast<double>(record.size() - start);
  }
  return record;
}

} // namespace

std::vector<int> nested_dissection(const Sparsity &sparsity, const Vector &number) {
  const Communicator &communicator = sparsity.rows.communicator;
  const Communicator::Messages records = communicator.exchange({{0, describe_blocks(sparsity, number)}});
  std::vector<int> places;
  communicator.on_root([&] {
    std::vector<idx_t> firsts, weights, starts{0}, neighbours, block_of;
    for (const auto &[rank, record] : records)
      for (auto item = record.begin(); item != record.end();) {
        block_of.resize(block_of.size() + static_cast<std::size_t>(item[1]), static_cast<idx_t>(firsts.size()));
        firsts.push_back(static_cast<idx_t>(item[0]));
        weights.push_back(static_cast<idx_t>(item[1]));
        const auto end = item + 3 + static_cast<long>(item[2]);
        neighbours.insert(neighbours.end(), item + 3, end);
        starts.push_back(static_cast<idx_t>(neighbours.size()));
        item = end;
      }
    for (idx_t &neighbour : neighbours)
      neighbour = block_of[neighbour];
    auto n = static_cast<idx_t>(firsts.size());
    std::vector<idx_t> order(n), inverse(n);
    if (METIS_NodeND(&n, starts.data(), neighbours.data(), weights.data(), nullptr, order.data(), inverse.data()) !=
        METIS_OK)
      throw ComputationError("METIS could not order the matrix, most likely for lack of memory.");
    places.resize(block_of.size());
    int next = 1;
    for (const idx_t block : order)
      for (idx_t k = 0; k < weights[block]; ++k)
        places[firsts[block] + k] = next++;
  });
  return places;
}

} // namespace fissura
