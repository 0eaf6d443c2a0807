#pragma once

#include "base/material_law.h"

namespace fissura {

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
