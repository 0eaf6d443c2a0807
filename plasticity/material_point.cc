#include "plasticity/material_point.h"
#include "base/roots.h"

#include <deal.II/base/quadrature_lib.h>

namespace fissura {
namespace {

/// deal.II stores the components in the same order.
double mandel_weight(std::size_t i) { return i < 3 ? 1 : std::sqrt(2.); }

Tangent without_thickness_stress(const Tangent &tangent) {
  Symmetric thickness;
  thickness[2][2] = 1;
  return tangent - dyad(tangent * thickness, thickness * tangent / tangent[2][2][2][2]);
}

} // namespace

Mandel to_mandel(const Symmetric &tensor) {
  Mandel components{};
  for (std::size_t i = 0; i < 6; ++i)
    components[i] = mandel_weight(i) * tensor.access_raw_entry(i);
  return components;
}

Symmetric from_mandel(const double *components, std::size_t n) {
  Symmetric tensor;
  for (std::size_t i = 0; i < n; ++i)
    tensor.access_raw_entry(i) = components[i] / mandel_weight(i);
  return tensor;
}

std::array<double, 36> to_mandel(const Tangent &tangent) {
  std::array<double, 36> matrix{};
  for (std::size_t i = 0; i < 6; ++i)
    for (std::size_t j = 0; j < 6; ++j)
      matrix[6 * i + j] = mandel_weight(i) * mandel_weight(j) * tangent.access_raw_entry(6 * i + j);
  return matrix;
}

bool follows_hooke(const MaterialLaw &law, const Elasticity &elasticity) {
  if (law.n_state() > 0)
    return false;
  // Each component alone, a change of volume, and a strain with no symmetry.
  std::vector<Mandel> kinds{{1, 1, 1, 0, 0, 0}, {0.9, -0.4, 0.2, 0.7, -0.3, 0.5}};
  for (std::size_t i = 0; i < 6; ++i)
    kinds.emplace_back()[i] = 1;
  for (const Mandel &kind : kinds)
    for (const double size : {1e-7, 1e-5, 1e-3, 1e-2, 0.1, 1.})
      for (const double sign : {1, -1}) {
        const Symmetric strain = sign * size * from_mandel(kind.data(), 6),
                        hooke = elastic_tangent(elasticity) * strain;
        if (!((law.respond(elasticity, strain, nullptr).stress - hooke).norm() <= 1e-10 * hooke.norm()))
          return false;
      }
  return true;
}

double work_to_reach(const MaterialLaw &law, const Elasticity &elasticity, const Symmetric &strain) {
  static const dealii::QIterated<1> rule(dealii::QGauss<1>(3), 4); // in pieces, since the law may have a knee
  double work = 0;
  for (unsigned q = 0; q < rule.size(); ++q) {
    Symmetric part = rule.point(q)[0] * strain;
    work += rule.weight(q) * (respond(law, elasticity, part, nullptr).stress * strain);
  }
  return work;
}

Tangent reduced_elastic_tangent(const Elasticity &elasticity) {
  return elasticity.plane_stress ? without_thickness_stress(elastic_tangent(elasticity)) : elastic_tangent(elasticity);
}

MaterialResponse respond(const MaterialLaw &law, const Elasticity &elasticity, Symmetric &strain, double *state) {
  if (!elasticity.plane_stress)
    return law.respond(elasticity, strain, state);

  static thread_local std::vector<double> before;
  before.assign(state, state + law.n_state());
  const double elastic_slope = elasticity.bulk() + 4 * elasticity.mu() / 3;
  const double bound = 1 + 10 * strain.norm(); // far beyond any root
  MaterialResponse response;
  find_root(strain[2][2], -bound, bound, [&](double thickness_strain) {
    strain[2][2] = thickness_strain;
    std::copy(before.begin(), before.end(), state);
    response = law.respond(elasticity, strain, state);
    const double misfit = response.stress[2][2];
    const bool is_met = std::abs(misfit) <= 1e-13 * (response.stress.norm() + elasticity.young * strain.norm());
    return std::pair(is_met ? 0 : misfit, response.tangent ? (*response.tangent)[2][2][2][2] : elastic_slope);
  });
  response.stress[2][2] = 0;
  if (response.tangent)
    response.tangent = without_thickness_stress(*response.tangent);
  return response;
}

Tangent total_tangent(const MaterialLaw &law, const Elasticity &elasticity, const Symmetric &strain,
                      const MaterialResponse &present, double *state) {
  // A nudge, as a share of the strain, that makes a point yield on; and the least stiffness, as a share of the
  // secant's, which keeps a perfectly plastic body from being a mechanism.
  constexpr double nudge = 1e-6, least_along = 1e-3;
  const double two_mu = 2 * elasticity.mu();
  const Symmetric shear = deviator(present.stress);
  if (!(shear.norm() > 0))
    return reduced_elastic_tangent(elasticity);
  const Symmetric direction = shear / shear.norm();
  // A point that has unloaded keeps the errors that it had under its flow stress.
  const double flow = std::max(
      shear.norm(), present.plastic_strain > 0 ? std::sqrt(2. / 3) * present.plastic_work / present.plastic_strain : 0);
  const double across = flow / (flow + (two_mu * deviator(strain) - shear).norm());
  const std::optional<Tangent> onward =
      law.respond(elasticity, strain + nudge * strain.norm() * direction, state).tangent;
  const double along =
      onward ? std::clamp(direction * *onward * direction / two_mu, least_along * across, across) : across;
  const Tangent tangent = across * elastic_tangent(elasticity) - two_mu * (across - along) * dyad(direction, direction);
  return elasticity.plane_stress ? without_thickness_stress(tangent) : tangent;
}

} // namespace fissura
