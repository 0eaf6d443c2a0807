#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace fissura {

/// A small dense matrix, row by row.
template <std::size_t rows, std::size_t columns, typename Real = double>
using DenseBlock = std::array<Real, rows * columns>;

/// y += a x. Each row is summed before it is added, so that a run of calls does not wait on y.
template <std::size_t rows, std::size_t columns, typename Real>
inline void add_times_vector(const Real *__restrict a, const double *__restrict x, double *__restrict y) {
  for (std::size_t i = 0; i < rows; ++i) {
    double term = a[i * columns] * x[0];
    for (std::size_t j = 1; j < columns; ++j)
      term += a[i * columns + j] * x[j];
    y[i] += term;
  }
}

/// The columns of one rank's rows of a sparse matrix.
struct Pattern {
  std::vector<std::size_t> start{0};
  std::vector<unsigned> column;

  std::size_t size() const { return start.size() - 1; }
  void end_row() { start.push_back(column.size()); }
};

/// One rank's rows of a sparse matrix of such blocks.
template <std::size_t rows, std::size_t columns, typename Real = double>
struct BlockRows : Pattern {
  std::vector<DenseBlock<rows, columns, Real>> blocks;

  void reserve(std::size_t n_blocks) {
    column.reserve(n_blocks);
    blocks.reserve(n_blocks);
  }

  void append(std::size_t to_column, const double *block) {
    column.push_back(to_column);
    std::copy_n(block, rows * columns, blocks.emplace_back().begin());
  }

  std::array<double, rows> product(std::size_t row, const double *x) const {
    std::array<double, rows> sum{};
    for (std::size_t k = start[row]; k < start[row + 1]; ++k)
      add_times_vector<rows, columns>(blocks[k].data(), x + columns * column[k], sum.data());
    return sum;
  }
};

/// c += a b, or with `transposed` c += aᵀ b, where c is m × n and the sum runs over l.
template <std::size_t m, std::size_t l, std::size_t n, bool transposed = false, typename A, typename B>
inline void add_product(const A *__restrict a, const B *__restrict b, double *__restrict c) {
  for (std::size_t i = 0; i < m; ++i) {
    std::array<double, n> sum;
    for (std::size_t j = 0; j < n; ++j)
      sum[j] = c[i * n + j];
    for (std::size_t k = 0; k < l; ++k)
      for (std::size_t j = 0; j < n; ++j)
        sum[j] += static_cast<double>(a[transposed ? k * m + i : i * l + k]) * b[k * n + j];
    for (std::size_t j = 0; j < n; ++j)
      c[i * n + j] = sum[j];
  }
}

/// The inverse of a semi-definite block by Gauss-Jordan sweeps. Unknowns with no pivot get zero rows and columns.
template <std::size_t n>
DenseBlock<n, n> pseudo_inverse(DenseBlock<n, n> a) {
  const DenseBlock<n, n> given = a;
  for (std::size_t k = 0; k < n; ++k) {
    const double pivot = a[k * n + k] > 1e-10 * std::abs(given[k * n + k]) ? 1 / a[k * n + k] : 0;
    a[k * n + k] = 1;
    for (std::size_t j = 0; j < n; ++j)
      a[k * n + j] *= pivot;
    for (std::size_t i = 0; i < n; ++i) {
      const double factor = i == k ? 0 : a[i * n + k];
      a[i * n + k] -= factor;
      for (std::size_t j = 0; j < n; ++j)
        a[i * n + j] -= factor * a[k * n + j];
    }
  }
  return a;
}

} // namespace fissura
