#pragma once

#include "simulator/interfaces/material.h"

namespace fissura {

/// How a plastic material flows, as found by shearing it. That holds for any plugin.
struct Flow {
  /// The von Mises stress at a plastic strain of 0.2 %. A steep power law is then far above its yield stress.
  double proof_stress;
  /// The share by which the peak of a loop of fixed strain still rises after its first cycles.
  double cyclic_hardening;
};

/// The law must have a finite yield stress.
Flow measure_flow(const MaterialPlugin &law, const Elasticity &elasticity);

} // namespace fissura
