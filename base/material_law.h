#pragma once

#include "base/tensors.h"

#include <deal.II/base/symmetric_tensor.h>
#include <optional>

namespace [[gnu::visibility("default")]] fissura {

/// Isotropic linear elasticity. Only plane stress differs from the 3D law.
struct Elasticity {
  double young = 0;
  double poisson = 0;
  bool plane_stress = false;

  double mu() const { return young / (2 * (1 + poisson)); }
  /// The Lamé constant λ; in plane stress, the reduced one that acts on the in-plane strains.
  double lambda() const { return 2 * mu() * poisson / (plane_stress ? 1 - poisson : 1 - 2 * poisson); }
  double bulk() const { return young / (3 * (1 - 2 * poisson)); }
  double kolosov() const { return plane_stress ? (3 - poisson) / (1 + poisson) : 3 - 4 * poisson; }
  /// E*, with G = K² / E* in modes I and II.
  double plane_modulus() const { return plane_stress ? young : young / (1 - square(poisson)); }

  Mat stress(const Mat &strain) const {
    Mat sigma = 2 * mu() * strain;
    const double pressure = lambda() * (trace(strain) - (plane_stress ? strain[2][2] : 0));
    for (unsigned d = 0; d < 3; ++d)
      sigma[d][d] += pressure;
    if (plane_stress)
      sigma[2][2] = 0;
    return sigma;
  }

  /// The inverse of the 3D law.
  Mat strain(const Mat &stress) const {
    return ((1 + poisson) * stress - poisson * trace(stress) * identity()) / young;
  }

  /// Irwin's energy release rate for K = (K1, K2, K3).
  double release_rate(const Vec &k) const {
    return (square(k[0]) + square(k[1])) / plane_modulus() + square(k[2]) / (2 * mu());
  }
};

using Symmetric = dealii::SymmetricTensor<2, 3>;
using Tangent = dealii::SymmetricTensor<4, 3>;

/// A tensor from six numbers of a state: xx, yy, zz, xy, xz, yz.
inline Symmetric unpack_symmetric(const double *numbers) {
  Symmetric tensor;
  for (unsigned i = 0; i < Symmetric::n_independent_components; ++i)
    tensor.access_raw_entry(i) = numbers[i];
  return tensor;
}

inline void pack_symmetric(const Symmetric &tensor, double *numbers) {
  for (unsigned i = 0; i < Symmetric::n_independent_components; ++i)
    numbers[i] = tensor.access_raw_entry(i);
}

/// deal.II's outer_product, on the stored components, which is several times as fast.
inline Tangent dyad(const Symmetric &a, const Symmetric &b) {
  Tangent product;
  for (unsigned i = 0; i < Symmetric::n_independent_components; ++i)
    for (unsigned j = 0; j < Symmetric::n_independent_components; ++j)
      product.access_raw_entry(6 * i + j) = a.access_raw_entry(i) * b.access_raw_entry(j);
  return product;
}

inline Tangent isotropic_tangent(double bulk, double mu) {
  static const Tangent volume = dyad(dealii::unit_symmetric_tensor<3>(), dealii::unit_symmetric_tensor<3>()),
                       shape = dealii::deviator_tensor<3>();
  return bulk * volume + 2 * mu * shape;
}

inline Tangent elastic_tangent(const Elasticity &elasticity) {
  return isotropic_tangent(elasticity.bulk(), elasticity.mu());
}

struct MaterialResponse {
  Symmetric stress;
  /// The derivative of the stress by the strain, if it is not the elastic one.
  std::optional<Tangent> tangent;
  double plastic_strain = 0;
  /// All the work that the stress has done, less the elastic energy.
  double plastic_work = 0;
};

/// A material's law beyond its elastic constants, which every Material block has. It is always three-dimensional:
/// the simulator reduces it to plane stress.
class MaterialLaw {
public:
  virtual ~MaterialLaw() = default;

  /// How many state variables the law keeps at each integration point. They start at 0 and are saved in checkpoints. A
  /// material with none is elastic, though it need not be linear.
  virtual unsigned n_state() const { return 0; }

  /// The response to `strain`, the total less the thermal strain. On entry `state` is that of the last converged step.
  virtual MaterialResponse respond(const Elasticity &elasticity, const Symmetric &strain, double * /*state*/) const {
    return {elastic_tangent(elasticity) * strain};
  }

  /// A symmetric tangent halves the cost of a solve.
  virtual bool has_symmetric_tangent() const { return n_state() == 0; }

  /// The yield stress and the hardening exponent size the plastic zone and set the HRR enrichment.
  virtual double yield_stress() const { return infinity; }
  virtual std::optional<double> hardening_exponent() const { return {}; }

  /// True only if a point in this state reaches the stress elastically. `respond` is then not called, which saves time.
  virtual bool stays_elastic(const Symmetric & /*stress*/, const double * /*state*/) const { return false; }

  /// Resets hardening that adds up over cycles to that of the largest net plastic strain so far. Computed closure calls
  /// this before each increment: its few cycles stand for many, and their number depends on the cells.
  virtual void forget_cycles(double * /*state*/) const {}
};

/// The mechanical state at a point.
struct PointState {
  Mat displacement_gradient;
  Mat stress;
  /// The strain less its thermal part.
  Mat strain;
  /// The work of the stress per unit volume.
  double energy = 0;
  double plastic_strain = 0;
  Elasticity elasticity;
  double thermal_strain = 0;
  /// A residual stress, which is part of `stress`, and whose elastic energy is part of `energy`.
  Mat initial_stress;
};

} // namespace fissura
