#pragma once

#include "fracture/intensity/g_theta.h"

namespace fissura {

/// A measured displacement. It is NaN where the measurement failed.
struct Measurement {
  Vec x, u;
};

struct MeasuredOptions {
  double inner_radius, outer_radius;
  /// Points this near the crack are left out.
  double band;
  bool refine_tip;
};

struct MeasuredResult {
  FrontPoint point;
  /// The share of the ring's points that were used, and the root mean square of what the series leaves unexplained,
  /// over that of the deformation.
  double coverage, misfit;
};

/// K, G and T at a 2D tip, behind which the crack is straight, by the interaction integral over a ring.
///
/// Williams's series is fitted to the valid points, and its share of the integral is known in closed form. It stands in
/// for the band and the missing points; what it leaves unexplained at the others is integrated numerically.
/// Throws an InputError if the ring has too few points.
MeasuredResult measured_k(const std::vector<Measurement> &field, FrontFrame frame, const Elasticity &material,
                          const MeasuredOptions &options);

/// Why `measured_k`'s result for these arguments may be wrong, each with its remedy. It tries the usual slips: an axis
/// that points the other way, and a tip that is elsewhere.
std::vector<std::string> doubts_of(const MeasuredResult &result, const std::vector<Measurement> &field,
                                   const FrontFrame &frame, const Elasticity &material, const MeasuredOptions &options);

} // namespace fissura
