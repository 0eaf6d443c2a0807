#pragma once

#include "solvers/matrix/block_rows.h"
#include "solvers/matrix/layout.h"
#include "solvers/multigrid/aggregation.h"

#include <unordered_map>

namespace fissura {

/// What the coarsening of a level needs: b unknowns to a node, and n rigid motions. Owned nodes come first.
template <std::size_t b, std::size_t n>
struct LevelNodes {
  std::vector<int> global;
  std::vector<Vec> positions;
  std::vector<DenseBlock<b, n>> motions;

  Layout layout(const Communicator &communicator, unsigned block_size) const {
    std::vector<bool> is_owned(global.size(), false);
    std::fill_n(is_owned.begin(), positions.size(), true);
    return {communicator, block_size, global, is_owned};
  }
};

/// Adds up sparse rows of blocks.
template <typename Block>
class RowAccumulator {
public:
  explicit RowAccumulator(std::size_t n_columns) : slot(n_columns, invalid) {}

  double *operator[](unsigned column) {
    if (slot[column] == invalid) {
      slot[column] = entries.size();
      entries.emplace_back(column, Block{});
    }
    return entries[slot[column]].second.data();
  }

  void clear() {
    for (const auto &entry : entries)
      slot[entry.first] = invalid;
    entries.clear();
  }

  std::vector<std::pair<unsigned, Block>> entries;

private:
  std::vector<unsigned> slot;
};

/// Makes the rigid motions orthonormal on each aggregate, and returns their coefficients in the result.
template <std::size_t b, std::size_t n>
std::vector<DenseBlock<n, n>> orthonormalise_motions(const Aggregates &aggregates, std::vector<DenseBlock<b, n>> &q) {
  std::vector<DenseBlock<n, n>> coefficients;
  for (const std::vector<unsigned> &group : aggregates.members) {
    DenseBlock<n, n> &r = coefficients.emplace_back();
    const auto dot = [&](std::size_t first, std::size_t second) {
      double sum = 0;
      for (const unsigned i : group)
        for (std::size_t a = 0; a < b; ++a)
          sum += q[i][a * n + first] * q[i][a * n + second];
      return sum;
    };
    for (std::size_t m = 0; m < n; ++m) {
      const double before = dot(m, m);
      for (std::size_t l = 0; l <= m; ++l) {
        const double product = dot(l, m);
        r[l * n + m] = l < m ? product : product > 1e-20 * before ? std::sqrt(product) : 0;
        for (const unsigned i : group)
          for (std::size_t a = 0; a < b; ++a) {
            double &value = q[i][a * n + m];
            value = l < m ? value - product * q[i][a * n + l] : r[m * n + m] > 0 ? value / r[m * n + m] : 0;
          }
      }
    }
  }
  return coefficients;
}

/// The local numbers of a coarse level's nodes: this rank's aggregates, then the others' as they are met.
class CoarseNumbers {
public:
  /// Collective.
  CoarseNumbers(const Communicator &communicator, std::size_t n_owned)
      : n_owned(n_owned), global(n_owned), ends(communicator.ends(n_owned)),
        first(static_cast<int>(ends[communicator.rank] - n_owned)) {
    std::iota(global.begin(), global.end(), first);
  }

  unsigned local(int number) {
    if (number >= first && number < first + static_cast<int>(n_owned))
      return number - first;
    const auto [entry, is_new] = ghosts.emplace(number, global.size());
    if (is_new)
      global.push_back(number);
    return entry->second;
  }

  unsigned owner(unsigned node) const {
    return std::upper_bound(ends.begin(), ends.end(), static_cast<std::size_t>(global[node])) - ends.begin();
  }

  const std::size_t n_owned;
  std::vector<int> global;

private:
  std::vector<std::size_t> ends;
  int first;
  std::map<int, unsigned> ghosts;
};

/// A block of a matrix on its way to another rank, with its global numbers.
template <std::size_t rows, std::size_t columns>
struct PlacedBlock {
  int row, column;
  DenseBlock<rows, columns> values;
};

/// Appends the ghosts' rows of a prolongation to the owned ones. Collective.
template <std::size_t b, std::size_t n, typename Real>
void add_ghost_rows(const Layout &layout, CoarseNumbers &coarse, BlockRows<b, n, Real> &p) {
  const std::size_t n_owned = layout.owned.size();
  const std::vector<int> owners = layout.owners();
  Communicator::Mail<int> requests;
  for (std::size_t i = n_owned; i < owners.size(); ++i)
    requests[owners[i]].push_back(layout.global[i]);
  std::map<int, std::size_t> rows;
  requests = layout.communicator.exchange(requests);
  for (const auto &[rank, numbers] : requests)
    for (const int number : numbers)
      rows[number] = 0;
  for (std::size_t i = 0; i < n_owned && !rows.empty(); ++i)
    if (const auto row = rows.find(layout.global[i]); row != rows.end())
      row->second = i;

  Communicator::Mail<PlacedBlock<b, n>> replies;
  for (const auto &[rank, numbers] : requests)
    for (const int number : numbers)
      for (std::size_t i = rows[number], k = p.start[i]; k < p.start[i + 1]; ++k) {
        auto &block = replies[rank].emplace_back(PlacedBlock<b, n>{number, coarse.global[p.column[k]]});
        std::copy(p.blocks[k].begin(), p.blocks[k].end(), block.values.begin());
      }
  replies = layout.communicator.exchange(std::move(replies));
  std::map<unsigned, std::size_t> n_read;
  for (std::size_t i = n_owned; i < owners.size(); ++i) {
    const auto &blocks = replies[owners[i]];
    for (std::size_t &k = n_read[owners[i]]; k < blocks.size() && blocks[k].row == layout.global[i]; ++k)
      p.append(coarse.local(blocks[k].column), blocks[k].values.data());
    p.end_row();
  }
}

/// The prolongation from degree 1 to degree 2 on simplices, for all local rows. `vertices` are the owned rows that are
/// coarse nodes too, and `edge_ends` the global numbers of the two that each owned row is the mean of. Collective.
template <std::size_t b>
BlockRows<b, b, float> linear_prolongation(const Layout &layout, const std::vector<unsigned> &vertices,
                                           const std::vector<std::array<int, 2>> &edge_ends,
                                           const std::vector<bool> &fixed, CoarseNumbers &coarse) {
  Vector numbers(layout.owned_size(), -1);
  for (std::size_t v = 0; v < vertices.size(); ++v)
    numbers[b * vertices[v]] = coarse.global[v];
  numbers = layout.spread(numbers);
  std::unordered_map<int, int> coarse_number;
  for (std::size_t i = 0; i < layout.global.size(); ++i)
    if (numbers[b * i] >= 0)
      coarse_number[layout.global[i]] = static_cast<int>(numbers[b * i]);

  BlockRows<b, b, float> p;
  for (std::size_t i = 0; i < edge_ends.size(); ++i) {
    const std::size_t n_ends = edge_ends[i][0] == edge_ends[i][1] ? 1 : 2;
    DenseBlock<b, b> weights{};
    for (std::size_t a = 0; a < b; ++a)
      weights[a * (b + 1)] = fixed[b * i + a] ? 0 : 1. / static_cast<double>(n_ends);
    for (std::size_t end = 0; end < n_ends; ++end)
      if (const auto found = coarse_number.find(edge_ends[i][end]); found != coarse_number.end())
        p.append(coarse.local(found->second), weights.data());
    p.end_row();
  }
  add_ghost_rows(layout, coarse, p);
  return p;
}

/// The prolongation, for all local rows: the aggregates' rigid motions after one damped Jacobi step. `block(k)` is the
/// k-th block of `pattern`. Collective.
template <std::size_t b, std::size_t n, typename Blocks>
BlockRows<b, n, float> smooth_prolongation(const Layout &layout, const Pattern &pattern, const Blocks &block,
                                           const std::vector<DenseBlock<b, b>> &inverse_diagonal, double damping,
                                           const Aggregates &aggregates, std::vector<DenseBlock<b, n>> motions,
                                           CoarseNumbers &coarse) {
  BlockRows<b, n> q;
  q.column = aggregates.of_node;
  q.blocks = std::move(motions);
  q.start.resize(q.column.size() + 1);
  std::iota(q.start.begin(), q.start.end(), 0);
  add_ghost_rows(layout, coarse, q);

  BlockRows<b, n, float> p;
  p.reserve(pattern.column.size() / 3);
  RowAccumulator<DenseBlock<b, n>> row(coarse.global.size());
  for (unsigned i = 0; i < pattern.size(); ++i) {
    row.clear();
    for (std::size_t k = pattern.start[i]; k < pattern.start[i + 1]; ++k)
      add_product<b, b, n>(block(k), q.blocks[pattern.column[k]].data(), row[q.column[pattern.column[k]]]);
    for (const auto &[column, force] : row.entries) {
      DenseBlock<b, n> step{};
      add_product<b, b, n>(inverse_diagonal[i].data(), force.data(), step.data());
      for (std::size_t e = 0; e < b * n; ++e)
        step[e] = (column == q.column[i] ? q.blocks[i][e] : 0) - damping * step[e];
      p.append(column, step.data());
    }
    p.end_row();
  }
  add_ghost_rows(layout, coarse, p);
  return p;
}

} // namespace fissura
