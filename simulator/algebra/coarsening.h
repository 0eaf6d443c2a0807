#pragma once

#include "simulator/algebra/aggregation.h"
#include "simulator/algebra/block_rows.h"
#include "simulator/algebra/layout.h"

#include <algorithm>
#include <numeric>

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

/// The prolongation: the aggregates' rigid motions `q` after one damped Jacobi step. `matrix` gives the pattern, with
/// sorted rows, and `exact(k)` the k-th block. Rows that other ranks see are not smoothed: the prolongation then stays
/// on its rank, and a ghost's row is a single block.
template <std::size_t b, std::size_t n, typename Matrix, typename Exact>
BlockRows<b, n, float> smooth_prolongation(const Matrix &matrix, const Exact &exact,
                                           const std::vector<DenseBlock<b, b>> &inverse_diagonal, double damping,
                                           const Aggregates &aggregates, const std::vector<DenseBlock<b, n>> &q) {
  BlockRows<b, n, float> p;
  RowAccumulator<DenseBlock<b, n>> row(aggregates.members.size());
  for (unsigned i = 0; i < matrix.size(); ++i) {
    row.clear();
    row[aggregates.of_node[i]];
    if (matrix.column[matrix.start[i + 1] - 1] < matrix.size())
      for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k)
        add_product<b, b, n>(exact(k), q[matrix.column[k]].data(), row[aggregates.of_node[matrix.column[k]]]);
    for (const auto &[column, force] : row.entries) {
      DenseBlock<b, n> step{};
      add_product<b, b, n>(inverse_diagonal[i].data(), force.data(), step.data());
      p.column.push_back(column);
      DenseBlock<b, n, float> &block = p.blocks.emplace_back();
      for (std::size_t e = 0; e < b * n; ++e)
        block[e] = static_cast<float>((column == aggregates.of_node[i] ? q[i][e] : 0) - damping * step[e]);
    }
    p.start.push_back(p.column.size());
  }
  return p;
}

/// Appends the ghosts' rows to `p`, and returns the global numbers of its columns. Collective.
template <std::size_t b, std::size_t n>
std::vector<int> add_ghost_rows(const Communicator &communicator, const LevelNodes<b, n> &nodes,
                                std::size_t n_aggregates, BlockRows<b, n, float> &p) {
  std::vector<int> global(n_aggregates);
  std::iota(global.begin(), global.end(), static_cast<int>(communicator.offset(n_aggregates)));
  if (communicator.size == 1)
    return global;
  constexpr std::size_t length = 1 + b * n;
  Vector rows;
  for (std::size_t i = 0; i < p.size(); ++i) {
    rows.push_back(global[p.column[p.start[i]]]);
    rows.insert(rows.end(), p.blocks[p.start[i]].begin(), p.blocks[p.start[i]].end());
  }
  rows = nodes.layout(communicator, length).spread(rows);
  std::map<double, unsigned> local;
  for (std::size_t i = p.size(); i < nodes.global.size(); ++i) {
    const auto [entry, is_new] = local.emplace(rows[i * length], global.size());
    if (is_new)
      global.push_back(static_cast<int>(entry->first));
    p.column.push_back(entry->second);
    std::copy_n(&rows[i * length + 1], b * n, p.blocks.emplace_back().begin());
    p.start.push_back(p.column.size());
  }
  return global;
}

/// The owned rows of Pᵀ A P, sorted.
template <std::size_t b, std::size_t n, typename Matrix, typename Exact>
BlockRows<n, n> galerkin_product(const Matrix &matrix, const Exact &exact, const BlockRows<b, n, float> &p,
                                 std::size_t n_rows, std::size_t n_columns) {
  struct Row {
    std::vector<unsigned> columns;
    std::vector<DenseBlock<n, n>> blocks;
  };
  std::vector<Row> rows(n_rows);
  RowAccumulator<DenseBlock<b, n>> forces(n_columns);
  std::vector<unsigned> slot(n_columns, 0);
  for (unsigned i = 0; i < matrix.size(); ++i) {
    forces.clear();
    for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k)
      for (std::size_t l = p.start[matrix.column[k]]; l < p.start[matrix.column[k] + 1]; ++l)
        add_product<b, b, n>(exact(k), p.blocks[l].data(), forces[p.column[l]]);
    for (std::size_t l = p.start[i]; l < p.start[i + 1]; ++l) {
      Row &row = rows[p.column[l]];
      for (unsigned s = 0; s < row.columns.size(); ++s)
        slot[row.columns[s]] = s;
      for (const auto &[column, force] : forces.entries) {
        if (column > p.column[l] && column < n_rows) // by symmetry
          continue;
        if (slot[column] >= row.columns.size() || row.columns[slot[column]] != column) {
          slot[column] = row.columns.size();
          row.columns.push_back(column);
          row.blocks.emplace_back();
        }
        add_product<n, b, n, true>(p.blocks[l].data(), force.data(), row.blocks[slot[column]].data());
      }
    }
  }
  for (unsigned i = 0; i < n_rows; ++i)
    for (unsigned s = 0; s < rows[i].columns.size(); ++s)
      if (const unsigned j = rows[i].columns[s]; j < i) {
        rows[j].columns.push_back(i);
        DenseBlock<n, n> &mirror = rows[j].blocks.emplace_back();
        for (std::size_t e = 0; e < n * n; ++e)
          mirror[e] = rows[i].blocks[s][e % n * n + e / n];
      }

  BlockRows<n, n> product;
  for (Row &row : rows) {
    std::vector<unsigned> order(row.columns.size());
    std::iota(order.begin(), order.end(), 0U);
    std::sort(order.begin(), order.end(), [&](unsigned s, unsigned t) { return row.columns[s] < row.columns[t]; });
    for (const unsigned s : order) {
      product.column.push_back(row.columns[s]);
      product.blocks.push_back(row.blocks[s]);
    }
    product.start.push_back(product.column.size());
    row = {};
  }
  return product;
}

} // namespace fissura
