#pragma once

#include "base/lanes.h"
#include "solvers/multigrid/coarsening.h"

namespace fissura {

/// Rows of a coarse matrix while they are summed.
template <std::size_t n>
using LooseRows = std::vector<std::vector<std::pair<unsigned, DenseBlock<n, n>>>>;

/// Mirrors the ranks' shares of a lower triangle, and sums them into their owners' sorted rows. Collective.
template <std::size_t n>
BlockRows<n, n> complete_rows(const Communicator &communicator, LooseRows<n> rows, CoarseNumbers &coarse) {
  for (unsigned i = 0; i < rows.size(); ++i)
    for (std::size_t s = 0; s < rows[i].size(); ++s)
      if (const unsigned j = rows[i][s].first; coarse.global[j] < coarse.global[i]) {
        DenseBlock<n, n> &mirror = rows[j].emplace_back(i, DenseBlock<n, n>()).second;
        for (std::size_t e = 0; e < n * n; ++e)
          mirror[e] = rows[i][s].second[e % n * n + e / n];
      }
  Communicator::Mail<PlacedBlock<n, n>> mail;
  for (unsigned i = coarse.n_owned; i < rows.size(); ++i)
    for (const auto &[j, block] : rows[i])
      mail[coarse.owner(i)].push_back({coarse.global[i], coarse.global[j], block});
  rows.resize(coarse.n_owned);
  for (const auto &[rank, blocks] : communicator.exchange(std::move(mail)))
    for (const auto &[row, column, values] : blocks)
      rows[coarse.local(row)].emplace_back(coarse.local(column), values);

  BlockRows<n, n> matrix;
  matrix.reserve(std::accumulate(rows.begin(), rows.end(), std::size_t{0},
                                 [](std::size_t sum, const auto &row) { return sum + row.size(); }));
  for (auto &row : rows) {
    std::vector<unsigned> order(row.size());
    std::iota(order.begin(), order.end(), 0U);
    std::sort(order.begin(), order.end(), [&](unsigned s, unsigned t) { return row[s].first < row[t].first; });
    for (std::size_t k = 0; k < order.size(); ++k)
      if (const auto &[column, block] = row[order[k]]; k == 0 || column != matrix.column.back())
        matrix.append(column, block.data());
      else
        for (std::size_t e = 0; e < n * n; ++e)
          matrix.blocks.back()[e] += block[e];
    matrix.end_row();
    row = typename LooseRows<n>::value_type();
  }
  return matrix;
}

/// c += d a, or else c += a d, for a diagonal block d.
template <std::size_t b, bool on_left>
void add_scaled(const double *__restrict a, const float *__restrict d, double *__restrict c) {
  for (std::size_t e = 0; e < b * b; ++e)
    c[e] += a[e] * d[(on_left ? e / b : e % b) * (b + 1)];
}

/// The owned rows of Pᵀ A P, sorted. The blocks of P may be known to be diagonal. Collective.
template <std::size_t b, std::size_t n, typename Blocks, bool is_diagonal = false>
BlockRows<n, n> galerkin_product(const Communicator &communicator, const Pattern &pattern, const Blocks &block,
                                 const BlockRows<b, n, float> &p, CoarseNumbers &coarse,
                                 std::bool_constant<is_diagonal> /*kind*/ = {}) {
  LooseRows<n> rows(coarse.global.size());
  RowAccumulator<DenseBlock<b, n>> forces(rows.size());
  std::vector<unsigned> slot(rows.size(), 0);
  std::vector<std::vector<unsigned>> columns(rows.size()); // apart from the blocks, for the cache's sake
  const auto add_row = [&](unsigned i) {
    forces.clear();
    for (std::size_t k = pattern.start[i]; k < pattern.start[i + 1]; ++k)
      for (std::size_t l = p.start[pattern.column[k]]; l < p.start[pattern.column[k] + 1]; ++l)
        if constexpr (is_diagonal)
          add_scaled<b, false>(block(k), p.blocks[l].data(), forces[p.column[l]]);
        else
          add_product<b, b, n>(block(k), p.blocks[l].data(), forces[p.column[l]]);
    for (std::size_t l = p.start[i]; l < p.start[i + 1]; ++l) {
      auto &row = rows[p.column[l]];
      std::vector<unsigned> &present = columns[p.column[l]];
      for (unsigned s = 0; s < present.size(); ++s)
        slot[present[s]] = s;
      for (const auto &[column, force] : forces.entries) {
        if (coarse.global[column] > coarse.global[p.column[l]])
          continue;
        if (slot[column] >= present.size() || present[slot[column]] != column) {
          slot[column] = present.size();
          present.push_back(column);
          row.emplace_back(column, DenseBlock<n, n>());
        }
        if constexpr (is_diagonal)
          add_scaled<b, true>(force.data(), p.blocks[l].data(), row[slot[column]].second.data());
        else
          add_product<n, b, n, true>(p.blocks[l].data(), force.data(), row[slot[column]].second.data());
      }
    }
  };
  for (unsigned i = 0; i < pattern.size(); ++i)
    vectorised([&] { add_row(i); });
  return complete_rows<n>(communicator, std::move(rows), coarse);
}

} // namespace fissura
