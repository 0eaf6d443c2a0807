#pragma once

#include "base/lanes.h"

#include <memory>

namespace fissura {

/// The columns of a Cholesky factor that belong to one supernode, packed so that a solve reads them as one stream.
///
/// They come in strips of `w`. A strip has its square on the diagonal, with the pivots inverted, and then its other
/// rows four at a time, column by column. The last four are filled up with zeros.
template <typename Real, std::size_t w>
class Panel {
public:
  Panel() = default;
  /// `dense` has `height` rows and `width` columns, column by column, and entries of at most 1.
  Panel(const double *dense, std::size_t height, std::size_t width) : height(height), width(width) {
    for (std::size_t j = 0; j < width; j += w)
      n_entries += w * (w + rows_below(j));
    entries.reset(new Real[n_entries]);
    Real *next = entries.get();
    for (std::size_t j = 0; j < width; j += w) {
      const double *strip = dense + j * height + j;
      for (std::size_t row = 0; row < w; ++row)
        for (std::size_t column = 0; column < w; ++column)
          *next++ = static_cast<Real>(column == row ? 1 / strip[row * height + row] : strip[column * height + row]);
      for (std::size_t i = w; i < height - j; i += Lanes::size)
        for (std::size_t column = 0; column < w; ++column)
          for (std::size_t row = i; row < i + Lanes::size; ++row)
            *next++ = static_cast<Real>(row < height - j ? strip[column * height + row] + flush - flush : 0);
    }
  }

  /// Solves with L for the first `width` entries of v, and takes their products off the rest. v must have room for four
  /// more than `height`, which are finite.
  void forward(double *v) const {
    const Real *next = entries.get();
    for (std::size_t j = 0; j < width; j += w, v += w) {
      std::array<double, w> x;
      for (std::size_t row = 0; row < w; ++row, next += w) {
        x[row] = v[row];
        for (std::size_t column = 0; column < row; ++column)
          x[row] -= next[column] * x[column];
        v[row] = x[row] *= next[row];
      }
      for (double *rest = v + w, *end = rest + rows_below(j); rest != end; rest += Lanes::size) {
        __builtin_prefetch(next + entries_ahead);
        Lanes left = Lanes::load(rest);
        for (std::size_t column = 0; column < w; ++column, next += Lanes::size)
          left -= x[column] * Lanes::load(next);
        left.store(rest);
      }
    }
  }

  /// Solves with Lᵀ for the first `width` entries of v, given the rest.
  void backward(double *v) const {
    const Real *next = entries.get() + n_entries;
    for (std::size_t j = width; j > 0;) {
      j -= w;
      std::array<Lanes, w> sums;
      for (const double *first = v + j + w, *rest = first + rows_below(j); rest != first;) {
        rest -= Lanes::size;
        next -= w * Lanes::size;
        __builtin_prefetch(next - entries_ahead);
        for (std::size_t column = 0; column < w; ++column)
          sums[column] += Lanes::load(rest) * Lanes::load(next + column * Lanes::size);
      }
      next -= w * w;
      for (std::size_t column = w; column-- > 0;) {
        double x = v[j + column] - sums[column].sum();
        for (std::size_t row = column + 1; row < w; ++row)
          x -= next[row * w + column] * v[j + row];
        v[j + column] = x * next[column * w + column];
      }
    }
  }

private:
  /// Adding this and taking it off again leaves no entry so small that it would be slow to work with.
  static constexpr double flush = 1e-20;
  static constexpr std::size_t entries_ahead = 4096 / sizeof(Real);

  std::size_t rows_below(std::size_t column) const {
    return (height - column - w + Lanes::size - 1) / Lanes::size * Lanes::size;
  }

  std::size_t height = 0, width = 0, n_entries = 0;
  std::unique_ptr<Real[]> entries; // NOLINT(modernize-avoid-c-arrays): a vector would fill it first
};

} // namespace fissura
