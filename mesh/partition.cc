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
  const unsigned d = box.longest_axis();
  std::stable_sort(begin, end, [&](unsigned a, unsigned b) { return centres[a][d] < centres[b][d]; });
  const unsigned n_lower = n_ranks / 2;
  auto middle = begin;
  for (double left = total * n_lower / n_ranks; left > 0 && middle != end; ++middle)
    left -= costs[*middle];
  divide(begin, middle, first_rank, n_lower, centres, costs, ranks);
  divide(middle, end, first_rank + n_lower, n_ranks - n_lower, centres, costs, ranks);
}

/// The ranks from `first` on, and this rank's cells among those that they are to share.
struct Group {
  unsigned first, n_ranks;
  std::vector<unsigned> cells;

  unsigned n_lower() const { return n_ranks / 2; }
  double lower_share() const { return static_cast<double>(n_lower()) / n_ranks; }
};

/// A cell that a cut crosses counts as this share of one on the wrong side.
constexpr double cost_of_crossing = 0.5;
/// A cut is placed to within a millionth of its group's extent.
constexpr std::size_t n_bins = 32, n_rounds = 4;

/// Toward the faces, edges and corners of a cube; a little askew, so that no plane of a grid's cells lies on a cut.
std::vector<Vec> directions_of_cuts() {
  std::vector<Vec> directions;
  for (unsigned code = 14; code < 27; ++code) {
    const std::array digits{code % 3, code / 3 % 3, code / 9};
    directions.push_back(unit(vec(digits[0] - 1., digits[1] - 1., digits[2] - 1.) + vec(0.0031, 0.0017, 0.0007)));
  }
  return directions;
}

/// For each group and direction in turn, the level under which its lower ranks' share of the cost lies.
std::vector<double> find_levels(const std::vector<WeightedCell> &cells, const std::vector<Group> &groups,
                                const std::vector<Vec> &directions, const Communicator &communicator) {
  const auto for_each_level = [&](const auto &visit) {
    for (std::size_t k = 0; k < groups.size() * directions.size(); ++k)
      for (const unsigned c : groups[k / directions.size()].cells)
        visit(k, cells[c].centre * directions[k % directions.size()], cells[c].cost);
  };
  std::vector<double> from(groups.size() * directions.size(), infinity), to(from.size(), -infinity);
  for_each_level([&](std::size_t k, double level, double) {
    from[k] = std::min(from[k], level);
    to[k] = std::max(to[k], level);
  });
  communicator.min(from);
  communicator.max(to);
  for (std::size_t round = 0; round < n_rounds; ++round) {
    std::vector<double> bins(from.size() * n_bins, 0);
    for_each_level([&](std::size_t k, double level, double cost) {
      const double share = to[k] > from[k] ? (level - from[k]) / (to[k] - from[k]) : 0;
      bins[k * n_bins + static_cast<std::size_t>(std::clamp(share * n_bins, 0., n_bins - 1.))] += cost;
    });
    communicator.sum(bins);
    for (std::size_t k = 0; k < from.size(); ++k) {
      double *first = &bins[k * n_bins], *end = std::partial_sum(first, first + n_bins, first);
      const auto bin = std::lower_bound(first, end - 1, groups[k / directions.size()].lower_share() * end[-1]) - first;
      const double width = to[k] > from[k] ? (to[k] - from[k]) / n_bins : 0;
      from[k] += width * static_cast<double>(bin);
      to[k] = from[k] + width;
    }
  }
  return to;
}

std::vector<Group> halve(const std::vector<WeightedCell> &cells, const std::vector<Group> &groups,
                         const Communicator &communicator) {
  const std::vector<Vec> directions = directions_of_cuts();
  const std::size_t n = directions.size();
  const std::vector<double> levels = find_levels(cells, groups, directions, communicator);
  const auto height = [&](std::size_t k, unsigned c) { return cells[c].centre * directions[k % n] - levels[k]; };
  std::vector<double> excess(levels.size(), 0), crossed = excess;
  for (std::size_t k = 0; k < levels.size(); ++k)
    for (const unsigned c : groups[k / n].cells) {
      excess[k] += (height(k, c) <= 0 ? 1 : 0) - groups[k / n].lower_share();
      crossed[k] += std::abs(height(k, c)) < cells[c].radius / 2 ? 1 : 0;
    }
  communicator.sum(excess);
  communicator.sum(crossed);
  std::vector<Group> halves;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const auto fault = [&](std::size_t k) { return std::abs(excess[k]) + cost_of_crossing * crossed[k]; };
    std::size_t best = g * n;
    for (std::size_t k = g * n; k < (g + 1) * n; ++k)
      best = fault(k) < fault(best) ? k : best;
    const Group &whole = groups[g];
    halves.push_back({whole.first, whole.n_lower()});
    halves.push_back({whole.first + whole.n_lower(), whole.n_ranks - whole.n_lower()});
    for (const unsigned c : whole.cells)
      halves[2 * g + (height(best, c) <= 0 ? 0 : 1)].cells.push_back(c);
  }
  return halves;
}

} // namespace

std::vector<unsigned> partition(const std::vector<Vec> &centres, const std::vector<double> &costs, unsigned n_ranks) {
  std::vector<unsigned> order = indices(centres.size()), ranks(centres.size(), 0);
  divide(order.begin(), order.end(), 0, n_ranks, centres, costs, ranks);
  return ranks;
}

std::vector<unsigned> partition_body(const Body &body, const Refinement &refinement, const Communicator &communicator) {
  std::vector<double> costs(body.n_cells(), 0);
  if (communicator.size == 1)
    return {costs.begin(), costs.end()};
  std::vector<Vec> centres;
  for (unsigned c = 0; c < body.n_cells(); ++c) {
    centres.push_back(body.mean_of_vertices(c));
    if (c % communicator.size == communicator.rank)
      costs[c] = refinement.cost ? refinement.cost(body.map(c)) : 1;
  }
  communicator.sum(costs);
  return partition(centres, costs, communicator.size);
}

std::vector<unsigned> partition_together(const std::vector<WeightedCell> &cells, const Communicator &communicator) {
  std::vector<unsigned> ranks(cells.size(), 0);
  for (std::vector<Group> groups{{0, communicator.size, indices(cells.size())}};;
       groups = halve(cells, groups, communicator)) {
    for (const Group &group : groups)
      for (const unsigned c : group.cells)
        ranks[c] = group.first;
    groups.erase(std::remove_if(groups.begin(), groups.end(), [](const Group &group) { return group.n_ranks == 1; }),
                 groups.end());
    if (groups.empty())
      return ranks;
  }
}

} // namespace fissura
