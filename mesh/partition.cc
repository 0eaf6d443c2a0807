#include "mesh/partition.h"
#include "base/box_tree.h"
#include "base/sets.h"

namespace fissura {

namespace {

void divide(std::vector<unsigned>::iterator begin, std::vector<unsigned>::iterator end, unsigned first_rank,
            unsigned n_ranks, const std::vector<Vec> &centres, const std::vector<double> &costs,
            std::vector<unsigned> &ranks) {
  Box box;
  double total = 0;
  for (auto cell = begin; cell != end; ++cell) {
    ranks[*cell] = first_rank;
    box.extend(centres[*cell]);
    total += costs[*cell];
  }
  if (n_ranks == 1 || begin == end)
    return;
  const Vec extent = box.upper - box.lower;
  const unsigned d = extent[0] >= std::max(extent[1], extent[2]) ? 0 : extent[1] >= extent[2] ? 1 : 2;
  std::stable_sort(begin, end, [&](unsigned a, unsigned b) { return centres[a][d] < centres[b][d]; });
  const unsigned n_lower = n_ranks / 2;
  auto middle = begin;
  for (double left = total * n_lower / n_ranks; left > 0 && middle != end; ++middle)
    left -= costs[*middle];
  divide(begin, middle, first_rank, n_lower, centres, costs, ranks);
  divide(middle, end, first_rank + n_lower, n_ranks - n_lower, centres, costs, ranks);
}

} // namespace

std::vector<unsigned> partition(const std::vector<Vec> &centres, const std::vector<double> &costs, unsigned n_ranks) {
  std::vector<unsigned> order = indices(centres.size()), ranks(centres.size(), 0);
  divide(order.begin(), order.end(), 0, n_ranks, centres, costs, ranks);
  return ranks;
}

} // namespace fissura
