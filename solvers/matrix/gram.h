#pragma once

#include <vector>

namespace fissura {

/// Sums weighted outer products a aᵀ, many at a time, with BLAS's dsyrk.
class Gram {
public:
  void reset(unsigned size);
  /// Space for the next vector, already scaled by the root of its weight.
  double *next();
  /// The same for the next `n`, one after another.
  double *next(std::size_t n);
  /// The full symmetric sum.
  const std::vector<double> &result();

private:
  void flush();
  std::size_t size = 0, n_pending = 0;
  std::vector<double> pending, sum;
};

/// C += Aᵀ B for row-major A and B with `n_rows` rows and `width` columns.
void add_transposed_product(const double *a, const double *b, std::size_t n_rows, std::size_t width,
                            std::vector<double> &c);

} // namespace fissura
