#pragma once

#include "solvers/matrix/block_rows.h"
#include "solvers/matrix/layout.h"

namespace fissura {

/// Block Gauss-Seidel sweeps on one rank's rows of a symmetric matrix.
///
/// The sweeps are bound by memory, so only the lower triangle is kept: each block acts as itself and as its transpose
/// while it is in the cache.
template <std::size_t b, typename Real>
class GaussSeidel {
public:
  /// `block(k)` is the k-th block of `pattern`, whose rows are sorted. `fixed` may be empty. Collective.
  template <typename Blocks>
  GaussSeidel(const Layout &layout, const Pattern &pattern, const Blocks &block, const std::vector<bool> &fixed) {
    const std::size_t n = pattern.size();
    const auto position = [&](std::size_t row, std::size_t column) -> std::size_t {
      const unsigned *columns = pattern.column.data();
      return std::lower_bound(columns + pattern.start[row], columns + pattern.start[row + 1], column) - columns;
    };
    Vector root;
    for (std::size_t i = 0; i < n * b; ++i)
      root.push_back(std::sqrt(std::max(block(position(i / b, i / b))[i % b * (b + 1)], 0.)));
    root = layout.spread(root);
    lower.reserve((pattern.column.size() + n) / 2);
    inverse_diagonal.reserve(n);
    for (std::size_t i = 0; i < n; ++i) {
      std::size_t k = pattern.start[i];
      for (; pattern.column[k] < i; ++k)
        lower.append(pattern.column[k], block(k));
      DenseBlock<b, b> diagonal;
      std::copy_n(block(k), b * b, diagonal.begin());
      if (pattern.column[pattern.start[i + 1] - 1] >= n) {
        for (k = position(i, n); k < pattern.start[i + 1]; ++k)
          border.append(pattern.column[k], block(k));
        stiffen(i, root, diagonal);
      }
      lower.append(i, diagonal.data());
      lower.end_row();
      for (std::size_t a = 0; a < b && !fixed.empty(); ++a)
        diagonal[a * (b + 1)] *= fixed[b * i + a] ? 0 : 1;
      inverse_diagonal.push_back(pseudo_inverse<b>(diagonal));
    }
  }

  /// Sweeps from x = 0. What `subtract_border` then makes of `residual` is the residual of x.
  void forward(const double *force, double *x, double *residual) const {
    for (std::size_t i = 0; i < lower.size(); ++i) {
      std::fill_n(residual + b * i, b, 0.);
      relax<1>(i, force, x, residual);
    }
  }

  /// Sweeps from the given x. `force` has been through `subtract_border`, and is overwritten.
  void backward(double *force, double *x) const {
    for (std::size_t i = lower.size(); i-- > 0;)
      relax<-1>(i, force, x, force);
  }

  /// Takes off `force` what the sweeps leave out of the product with the local vector x.
  void subtract_border(const double *x, double *force) const {
    for (std::size_t r = 0; r < border.size(); ++r) {
      const std::array<double, b> product = border.product(r, x);
      for (std::size_t a = 0; a < b; ++a)
        force[b * border_rows[r] + a] -= product[a];
    }
  }

  /// Takes the product with the local vector x off `force`.
  void subtract_product(const double *x, double *force) const {
    subtract_border(x, force);
    for (std::size_t i = 0; i < lower.size(); ++i) {
      Node own, product = lower.product(i, x);
      for (std::size_t a = 0; a < b; ++a) {
        own[a] = -x[b * i + a];
        force[b * i + a] -= product[a];
      }
      for (std::size_t k = lower.start[i]; k + 1 < lower.start[i + 1]; ++k)
        add_product<1, b, b>(own.data(), lower.blocks[k].data(), force + b * lower.column[k]);
    }
  }

  double diagonal(std::size_t i) const { return lower.blocks[lower.start[i / b + 1] - 1][i % b * (b + 1)]; }
  std::vector<DenseBlock<b, b>> inverse_diagonal;

private:
  using Node = std::array<double, b>;
  static constexpr std::ptrdiff_t entries_ahead = 4096 / sizeof(Real);

  /// Couplings to other ranks, which a sweep cannot follow, stiffen the diagonal so that it still converges
  /// (Baker, Falgout, Kolev and Yang, 2011). The border's row ends with a block that undoes this.
  void stiffen(std::size_t i, const Vector &root, DenseBlock<b, b> &diagonal) {
    DenseBlock<b, b> relief{};
    for (std::size_t a = 0; a < b; ++a) {
      double extra = -0.3 * diagonal[a * (b + 1)];
      for (std::size_t k = border.start.back(); k < border.column.size(); ++k)
        for (std::size_t c = 0; c < b; ++c)
          if (const double other = root[b * border.column[k] + c]; other > 0)
            extra += 0.5 * std::abs(border.blocks[k][a * b + c]) * root[b * i + a] / other;
      relief[a * (b + 1)] = -std::max(extra, 0.);
      diagonal[a * (b + 1)] += std::max(extra, 0.);
    }
    border.append(i, relief.data());
    border.end_row();
    border_rows.push_back(i);
  }

  /// Solves row i without its upper blocks, and takes the result's forces off the earlier rows of `pending`.
  /// The blocks are read in the `direction` of the sweep, which the processor's prefetching follows.
  template <int direction>
  void relax(std::size_t i, const double *force, double *x, double *pending) const {
    const std::size_t first = lower.start[i], count = lower.start[i + 1] - 1 - first;
    Node left, solution{};
    for (std::size_t a = 0; a < b; ++a)
      left[a] = -force[b * i + a];
    for (std::size_t m = 0; m < count; ++m) {
      const std::size_t k = first + (direction > 0 ? m : count - 1 - m);
      __builtin_prefetch(lower.blocks[k].data() + direction * entries_ahead);
      add_times_vector<b, b>(lower.blocks[k].data(), x + b * lower.column[k], left.data());
    }
    add_times_vector<b, b>(inverse_diagonal[i].data(), left.data(), solution.data());
    for (std::size_t a = 0; a < b; ++a)
      x[b * i + a] = -solution[a];
    for (std::size_t k = first; k < first + count; ++k)
      add_product<1, b, b>(solution.data(), lower.blocks[k].data(), pending + b * lower.column[k]);
  }

  /// Each row ends with its diagonal block.
  BlockRows<b, b, Real> lower;
  /// The couplings to other ranks, for the rows that have any.
  BlockRows<b, b, Real> border;
  std::vector<std::size_t> border_rows;
};

} // namespace fissura
