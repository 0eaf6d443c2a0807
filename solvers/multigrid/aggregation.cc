#include "solvers/multigrid/aggregation.h"

#include <algorithm>

namespace fissura {

Aggregates::Aggregates(const std::vector<std::size_t> &start, const std::vector<unsigned> &column,
                       const std::vector<Vec> &positions, unsigned n_nearest)
    : of_node(positions.size(), invalid) {
  const unsigned n = positions.size();
  std::vector<std::pair<double, unsigned>> near;
  const auto find_neighbours = [&](unsigned i) {
    near.clear();
    for (std::size_t k = start[i]; k < start[i + 1]; ++k)
      if (const unsigned j = column[k]; j < n && j != i)
        near.emplace_back((positions[j] - positions[i]).norm_square(), j);
    if (near.size() > n_nearest) {
      std::nth_element(near.begin(), near.begin() + n_nearest, near.end());
      near.resize(n_nearest);
    }
  };
  const auto found_group = [&](unsigned i) {
    of_node[i] = members.size();
    for (const auto &[distance, j] : near)
      if (of_node[j] == invalid)
        of_node[j] = members.size();
    members.emplace_back();
  };

  // First whole neighbourhoods, then what is mostly left of one (Vaněk, Mandel and Brezina, 1996).
  for (const double share : {1., 0.6})
    for (unsigned i = 0; i < n; ++i) {
      if (of_node[i] != invalid)
        continue;
      find_neighbours(i);
      const auto n_free =
          std::count_if(near.begin(), near.end(), [&](const auto &p) { return of_node[p.second] == invalid; });
      if (static_cast<double>(n_free) >= share * static_cast<double>(near.size()))
        found_group(i);
    }
  const std::vector<unsigned> founded = of_node;
  for (unsigned i = 0; i < n; ++i) {
    if (founded[i] == invalid) {
      find_neighbours(i);
      near.erase(std::remove_if(near.begin(), near.end(), [&](const auto &p) { return founded[p.second] == invalid; }),
                 near.end());
      of_node[i] = founded[std::min_element(near.begin(), near.end())->second];
    }
    members[of_node[i]].push_back(i);
  }
  for (const std::vector<unsigned> &group : members) {
    Vec &centre = centres.emplace_back();
    for (const unsigned i : group)
      centre += positions[i] / static_cast<double>(group.size());
  }
}

} // namespace fissura
