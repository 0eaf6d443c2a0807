#pragma once

#include "mesh/lagrange.h"

#include <deal.II/base/scalar_polynomials_base.h>
#include <deal.II/fe/fe_poly.h>

namespace fissura {

template <int dim>
dealii::Point<dim> to_point(const Vec &v) {
  dealii::Point<dim> p;
  for (unsigned d = 0; d < dim; ++d)
    p[d] = v[d];
  return p;
}

template <int dim>
Vec to_vec(const dealii::Tensor<1, dim> &p) {
  return vec(p[0], p[1], dim == 3 ? p[dim - 1] : 0);
}

/// The polynomials of a `Lagrange`, with their first derivatives.
template <int dim>
class LagrangePolynomials : public dealii::ScalarPolynomialsBase<dim> {
public:
  template <int rank>
  using Tensor = dealii::Tensor<rank, dim>;
  using Point = dealii::Point<dim>;

  explicit LagrangePolynomials(const Lagrange &shape)
      : dealii::ScalarPolynomialsBase<dim>(shape.degree, shape.n_nodes()), shape(shape) {}

  /// Fills those lists that are not empty.
  void evaluate(const Point &xi, std::vector<double> &values, std::vector<Tensor<1>> &gradients,
                std::vector<Tensor<2>> &second, std::vector<Tensor<3>> &third,
                std::vector<Tensor<4>> &fourth) const override {
    if (!second.empty() || !third.empty() || !fourth.empty())
      throw no_higher_derivatives();
    static thread_local std::array<double, Lagrange::max_nodes> all_values;
    static thread_local std::array<Vec, Lagrange::max_nodes> all_gradients;
    shape.evaluate(to_vec<dim>(xi), all_values.data(), all_gradients.data());
    std::copy_n(all_values.begin(), values.size(), values.begin());
    for (unsigned i = 0; i < gradients.size(); ++i)
      gradients[i] = to_point<dim>(all_gradients[i]);
  }

  double compute_value(unsigned i, const Point &xi) const override { return one(i, xi).first; }
  Tensor<1> compute_grad(unsigned i, const Point &xi) const override { return one(i, xi).second; }
  Tensor<1> compute_1st_derivative(unsigned i, const Point &xi) const override { return compute_grad(i, xi); }
  Tensor<2> compute_grad_grad(unsigned, const Point &) const override { throw no_higher_derivatives(); }
  Tensor<2> compute_2nd_derivative(unsigned, const Point &) const override { throw no_higher_derivatives(); }
  Tensor<3> compute_3rd_derivative(unsigned, const Point &) const override { throw no_higher_derivatives(); }
  Tensor<4> compute_4th_derivative(unsigned, const Point &) const override { throw no_higher_derivatives(); }

  std::string name() const override { return "LagrangePolynomials"; }
  std::unique_ptr<dealii::ScalarPolynomialsBase<dim>> clone() const override {
    return std::make_unique<LagrangePolynomials>(*this);
  }

private:
  static std::logic_error no_higher_derivatives() {
    return std::logic_error("LagrangePolynomials has only first derivatives.");
  }

  std::pair<double, Tensor<1>> one(unsigned i, const Point &xi) const {
    std::array<double, Lagrange::max_nodes> values{};
    std::array<Vec, Lagrange::max_nodes> gradients;
    shape.evaluate(to_vec<dim>(xi), values.data(), gradients.data());
    return {values[i], to_point<dim>(gradients[i])};
  }

  const Lagrange &shape;
};

/// The shape functions of FE_Q or FE_SimplexP, in the order of our nodes.
///
/// The `Space` joins the cells, so no DoFHandler sees this element, and all its unknowns count as the cell's own.
template <int dim>
class LagrangeElement : public dealii::FE_Poly<dim> {
public:
  explicit LagrangeElement(const Lagrange &shape)
      : dealii::FE_Poly<dim>(LagrangePolynomials<dim>(shape), data_of(shape), std::vector(shape.n_nodes(), false),
                             std::vector(shape.n_nodes(), dealii::ComponentMask(1, true))),
        shape(shape) {
    for (const Vec &node : shape.nodes)
      this->unit_support_points.push_back(to_point<dim>(node));
  }

  std::string get_name() const override {
    return std::string(shape.simplex ? "P" : "Q") + std::to_string(shape.degree) + "<" + std::to_string(dim) + ">";
  }
  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override {
    return std::make_unique<LagrangeElement>(shape);
  }

private:
  static dealii::FiniteElementData<dim> data_of(const Lagrange &shape) {
    std::vector<unsigned> per_object(dim + 1, 0);
    per_object[dim] = shape.n_nodes();
    return {per_object, dealii::ReferenceCell::n_vertices_to_type(dim, shape.n_vertices), 1, shape.degree,
            dealii::FiniteElementData<dim>::L2};
  }

  const Lagrange &shape;
};

} // namespace fissura
