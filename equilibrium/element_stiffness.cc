#include "equilibrium/assembly.h"

namespace fissura {
namespace {

/// From the products of the gradients' components to the stiffness. A third column in 2D is the hoop strain.
template <std::size_t dim, std::size_t n_columns>
void weigh(std::size_t n_functions, double lambda, double mu, const double *__restrict products,
           double *__restrict matrix) {
  const std::size_t stride = n_functions * n_columns, width = n_functions * dim;
  for (std::size_t i = 0; i < n_functions; ++i)
    for (std::size_t j = 0; j < n_functions; ++j) {
      const auto g = [&](std::size_t a, std::size_t b) {
        return products[(i * n_columns + a) * stride + j * n_columns + b];
      };
      const auto k = [&](std::size_t a, std::size_t b) -> double & {
        return matrix[(i * dim + a) * width + j * dim + b];
      };
      const double laplacian = g(0, 0) + g(1, 1) + (dim == 3 ? g(2, 2) : 0);
      for (std::size_t a = 0; a < dim; ++a)
        for (std::size_t b = 0; b < dim; ++b)
          k(a, b) = lambda * g(a, b) + mu * (g(b, a) + (a == b ? laplacian : 0));
      if (n_columns == dim)
        continue;
      for (std::size_t a = 0; a < dim; ++a) {
        k(0, a) += lambda * g(2, a);
        k(a, 0) += lambda * g(a, 2);
      }
      k(0, 0) += (lambda + 2 * mu) * g(2, 2);
    }
}

} // namespace

void ElementStiffness::reset(const Basis &basis) {
  n_functions = basis.functions.size();
  dim = basis.space.mesh.dim;
  n_columns = basis.space.axisymmetric ? 3 : dim;
  gram.reset(n_functions * n_columns);
}

void ElementStiffness::add_points(const PointGroup &group, const Lanes &weight) {
  double *rows = gram.next(Lanes::size);
  vectorised([&, n = n_functions, width = n_functions * n_columns] {
    const Lanes root = sqrt(weight);
    const auto append = [&](const Lanes &entries) {
      for (unsigned lane = 0; lane < Lanes::size; ++lane)
        rows[lane * width] = entries[lane];
      ++rows;
    };
    for (const LaneFunction *function = group.functions; function != group.functions + n; ++function) {
      append(root * function->gradient[0]);
      append(root * function->gradient[1]);
      if (n_columns == 3)
        append(root * (dim == 3 ? function->gradient[2] : function->value / group.x[0]));
    }
  });
}

const std::vector<double> &ElementStiffness::result(const Elasticity &material) {
  const double lambda = material.lambda() / material.young, mu = material.mu() / material.young;
  const std::vector<double> &products = gram.result();
  matrix.resize(n_functions * dim * n_functions * dim);
  (dim == 3         ? weigh<3, 3>
   : n_columns == 2 ? weigh<2, 2>
                    : weigh<2, 3>)(n_functions, lambda, mu, products.data(), matrix.data());
  return matrix;
}

} // namespace fissura
