#pragma once

#include "base/material_law.h"

namespace fissura {

/// Mandel's notation: 11, 22, 33, then √2 times 12, 13 and 23. A 2D model uses the first four.
using Mandel = std::array<double, 6>;
Mandel to_mandel(const Symmetric &tensor);
Symmetric from_mandel(const double *components, std::size_t n);
std::array<double, 36> to_mandel(const Tangent &tangent);

/// Calls a material's law, which updates `state`. In plane stress it also finds the strain[2][2] at which σ33
/// vanishes, starting from the given one, and the tangent is that for in-plane strains.
MaterialResponse respond(const MaterialLaw &law, const Elasticity &elasticity, Symmetric &strain, double *state);

/// Whether a law has no state, and gives Hooke's stress for strains of any size and kind.
bool follows_hooke(const MaterialLaw &law, const Elasticity &elasticity);

/// The work that a law without state takes to reach a strain.
double work_to_reach(const MaterialLaw &law, const Elasticity &elasticity, const Symmetric &strain);

/// The elastic tangent; in plane stress, for in-plane strains as in `respond`.
Tangent reduced_elastic_tangent(const Elasticity &elasticity);

/// How the stress at a point would change if it had been loaded in proportion to a slightly different strain: by the
/// law's tangent along the stress, and by the secant across it (Budiansky, 1959). The bulk modulus is lowered with the
/// secant, so that it does not magnify changes of volume that the cells leave free. `state` may be overwritten.
Tangent total_tangent(const MaterialLaw &law, const Elasticity &elasticity, const Symmetric &strain,
                      const MaterialResponse &present, double *state);

/// How a plastic material flows. It is measured by shearing the law, which works for any plugin.
struct Flow {
  /// The von Mises stress at a plastic strain of 0.2 %. A steep power law is then far above its yield stress.
  double proof_stress;
  /// Half of the range over which it unloads elastically after a strain like that at a crack's tip. Isotropic hardening
  /// raises it, and kinematic hardening does not.
  double reverse_stress;
  /// The share by which the peak stress of a loop of fixed strain still rises after its first cycles: with the law as
  /// it is, and with `forget_cycles`.
  double cyclic_hardening, remembered_hardening;
};

/// The law must have a finite yield stress.
Flow measure_flow(const MaterialLaw &law, const Elasticity &elasticity);

} // namespace fissura
