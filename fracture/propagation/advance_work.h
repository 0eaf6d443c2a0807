#pragma once

#include "fracture/intensity/g_theta.h"
#include "fracture/propagation/growing_crack.h"
#include "fracture/propagation/growing_front.h"

namespace fissura {

/// One side of an advance in an elastic body, for loads at factor 1.
struct EnergyState {
  double potential = 0, strain_energy = 0;
  /// The range of G over the fronts, for the direction in which they grow.
  double lowest_g = infinity, highest_g = 0;

  void include(const std::vector<FrontPoint> &points, double factor);
};

/// The area that the fronts sweep, per radian in axisymmetry.
double swept_area(const Space &space, const std::vector<GrowingFront> &fronts,
                  const std::vector<FrontAdvance> &advances);

/// Checks that the energy which an advance has released is G times the area that it was meant to sweep.
AuditCheck audit_advance(const EnergyState &before, const EnergyState &after, double area, unsigned advance);

} // namespace fissura
