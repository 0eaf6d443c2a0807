// PETSc, which these include, has a global Vec: they must precede the using-directive of helpers.h.
#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_enriched.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/lapack_full_matrix.h>

// clang-format off
#include "enrichment/integration.h"
#include "enrichment/cracks/polyline_surface.h"
#include "simulator/interfaces/mesh.h"
#include "equilibrium/assembly.h"
#include "tests/helpers.h"
// clang-format on

namespace {

/// Belytschko and Black's functions about the origin, differentiated numerically.
struct TipFunction : dealii::Function<2> {
  explicit TipFunction(unsigned index) : index(index) {}

  double value(const dealii::Point<2> &p, unsigned /*component*/ = 0) const override {
    const double theta = std::atan2(p[1], p[0]);
    return std::sqrt(p.norm()) * (index % 2 == 0 ? std::sin(theta / 2) : std::cos(theta / 2)) *
           (index < 2 ? 1 : std::sin(theta));
  }

  dealii::Tensor<1, 2> gradient(const dealii::Point<2> &p, unsigned /*component*/ = 0) const override {
    const dealii::Tensor<1, 2> dx({1e-5, 0}), dy({0, 1e-5});
    return dealii::Tensor<1, 2>({value(p + dx) - value(p - dx), value(p + dy) - value(p - dy)}) / 2e-5;
  }

  unsigned index;
};

template <int dim>
void check_same_functions(bool simplex, unsigned degree) {
  const Lagrange &ours = Lagrange::get(dim, simplex, degree);
  const auto theirs = simplex ? dealii::FE_SimplexP<dim>(degree).clone() : dealii::FE_Q<dim>(degree).clone();
  REQUIRE(ours.n_nodes() == theirs->n_dofs_per_cell());
  const auto &nodes = theirs->get_unit_support_points();
  const auto to_point = [](const fissura::Vec &v) {
    dealii::Point<dim> point;
    std::copy_n(&v[0], dim, &point[0]);
    return point;
  };
  const fissura::Vec xi = vec(0.21, 0.33, dim == 3 ? 0.17 : 0);
  std::array<double, Lagrange::max_nodes> values{};
  std::array<fissura::Vec, Lagrange::max_nodes> gradients;
  ours.evaluate(xi, values.data(), gradients.data());
  for (unsigned i = 0; i < nodes.size(); ++i) {
    const auto is_same = [&](const auto &node) { return node.distance(to_point(ours.nodes[i])) < 1e-9; };
    const unsigned j = std::find_if(nodes.begin(), nodes.end(), is_same) - nodes.begin();
    REQUIRE(j < nodes.size());
    CHECK(values[i] == Approx(theirs->shape_value(j, to_point(xi))).margin(1e-13));
    CHECK((to_point(gradients[i]) - theirs->shape_grad(j, to_point(xi))).norm() < 1e-13);
  }
}

} // namespace

TEST_CASE("The base element has the functions of FE_Q and FE_SimplexP") {
  const bool simplex = GENERATE(false, true);
  const unsigned degree = GENERATE(1U, 2U);
  check_same_functions<2>(simplex, degree);
  check_same_functions<3>(simplex, degree);
}

TEST_CASE("The fast kernel gives an enriched cell the energy that FEValues gives on FE_Enriched") {
  const Body body(
      *make_plugin<MeshPlugin>(
           "box", {{"Lower corner", "-2.5, -2.5"}, {"Upper corner", "2.5, 2.5"}, {"Subdivisions", "5, 5"}}, 2)
           ->generate());
  const CrackSet cracks(body, {{"c",
                                "",
                                std::make_shared<PolylineSurface>(std::vector{vec(-3, 0), vec(0, 0)}),
                                {},
                                elastic_tip_functions(),
                                10.}});
  const Mesh mesh(body, 2, {}, world());
  const Space space(mesh, cracks, false);
  const unsigned cell = mesh.holders(vec(1, 1)).at(0).cell;
  Basis basis(space);
  basis.reinit(cell, space.cut(cell).pieces[0].sides);
  REQUIRE(basis.functions.size() == 9 + 16);
  const Elasticity material{1, 0.3};
  ElementStiffness kernel;
  kernel.reset(basis);
  const std::vector<CellPoint> rule = Integration(basis, 5).volume(space.cut(cell).pieces[0]);
  basis.for_each_group(rule, [&](const PointGroup &group) { kernel.add_points(group, group.weight); });
  const std::vector<double> matrix = kernel.result(material);

  dealii::Triangulation<2> square;
  dealii::GridGenerator::hyper_cube(square, 0.5, 1.5);
  const std::array<TipFunction, 4> functions{TipFunction(0), TipFunction(1), TipFunction(2), TipFunction(3)};
  std::vector<std::function<const dealii::Function<2> *(const dealii::Triangulation<2>::cell_iterator &)>> enrichments;
  for (const TipFunction &function : functions)
    enrichments.emplace_back([&function](const auto &) { return &function; });
  const dealii::FE_Q<2> linear(1), quadratic(2);
  const dealii::FE_Enriched<2> element(&quadratic, {&linear}, {enrichments});
  dealii::FEValues<2> values(element, dealii::QGauss<2>(8),
                             dealii::update_values | dealii::update_gradients | dealii::update_JxW_values |
                                 dealii::update_quadrature_points);
  values.reinit(square.begin_active());

  CHECK(rc::check([&] {
    // Both bases span one space, so least squares finds our coefficients of a field that is given in deal.II's.
    std::vector<fissura::Vec> theirs(element.n_dofs_per_cell());
    std::generate(theirs.begin(), theirs.end(), [] { return reject(any_vector(), axis(2)); });
    dealii::LAPACKFullMatrix<double> sampled(64, 25);
    std::array<dealii::Vector<double>, 2> field{dealii::Vector<double>(64), dealii::Vector<double>(64)},
        ours{dealii::Vector<double>(25), dealii::Vector<double>(25)};
    double energy = 0, product = 0;
    for (unsigned q = 0; q < 64; ++q) {
      basis.evaluate(basis.map.inverse(vec(values.quadrature_point(q)[0], values.quadrature_point(q)[1])));
      fissura::Mat gradient;
      for (unsigned i = 0; i < 25; ++i) {
        sampled(q, i) = basis.values[i];
        gradient += outer_product(theirs[i], vec(values.shape_grad(i, q)[0], values.shape_grad(i, q)[1]));
        for (unsigned d = 0; d < 2; ++d)
          field[d][q] += theirs[i][d] * values.shape_value(i, q);
      }
      energy += values.JxW(q) * scalar_product(material.stress(symmetric(gradient)), gradient);
    }
    sampled.compute_inverse_svd(1e-14);
    for (unsigned d = 0; d < 2; ++d)
      sampled.vmult(ours[d], field[d]);
    for (unsigned i = 0; i < 50; ++i)
      for (unsigned j = 0; j < 50; ++j)
        product += ours[i % 2][i / 2] * matrix[50 * i + j] * ours[j % 2][j / 2];
    RC_ASSERT(std::abs(product - energy) <= 1e-7 * energy);
  }));
}
