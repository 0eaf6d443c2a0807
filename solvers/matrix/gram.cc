#include "solvers/matrix/gram.h"

#include <deal.II/lac/lapack_templates.h>
#include <utility>

namespace fissura {

namespace {

constexpr std::size_t batch = 128;
const double one = 1;

} // namespace

void add_transposed_product(const double *a, const double *b, std::size_t n_rows, std::size_t width,
                            std::vector<double> &c) {
  const auto n = static_cast<dealii::types::blas_int>(width), k = static_cast<dealii::types::blas_int>(n_rows);
  dealii::gemm("N", "T", &n, &n, &k, &one, b, &n, a, &n, &one, c.data(), &n);
}

void Gram::reset(unsigned new_size) {
  size = new_size;
  n_pending = 0;
  pending.resize(std::max(pending.size(), batch * size));
  sum.assign(size * size, 0);
}

double *Gram::next() { return next(1); }

double *Gram::next(std::size_t n) {
  if (n_pending + n > batch)
    flush();
  return &pending[size * std::exchange(n_pending, n_pending + n)];
}

void Gram::flush() {
  const auto n = static_cast<dealii::types::blas_int>(size), k = static_cast<dealii::types::blas_int>(n_pending);
  dealii::syrk("U", "N", &n, &k, &one, pending.data(), &n, &one, sum.data(), &n);
  n_pending = 0;
}

const std::vector<double> &Gram::result() {
  flush();
  for (std::size_t i = 0; i < size; ++i)
    for (std::size_t j = 0; j < i; ++j)
      sum[j * size + i] = sum[i * size + j];
  return sum;
}

} // namespace fissura
