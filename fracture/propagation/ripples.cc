#include "fracture/propagation/growing_front.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

namespace fissura {

// Solves v + (w d/ds)⁴ v = the given values.
void even_out(std::vector<double> &values, double width, bool closed) {
  const std::size_t n = values.size();
  const std::array<double, 3> bend{1, -2, 1};
  dealii::LAPACKFullMatrix<double> matrix(n);
  for (std::size_t i = 0; i < n; ++i) {
    matrix(i, i) += 1;
    for (std::size_t k = 0; (closed || (i > 0 && i + 1 < n)) && k < 9; ++k)
      matrix((i + n - 1 + k / 3) % n, (i + n - 1 + k % 3) % n) += std::pow(width, 4) * bend[k / 3] * bend[k % 3];
  }
  dealii::Vector<double> solution(values.begin(), values.end());
  matrix.compute_lu_factorization();
  matrix.solve(solution);
  values.assign(solution.begin(), solution.end());
}

} // namespace fissura
