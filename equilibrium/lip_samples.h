#pragma once

#include "equilibrium/problem.h"

namespace fissura {

class Space;

/// The jumps across the lips of the cracks that may touch, at sample points. Every rank has all of it.
///
/// A jump is given as the K that would cause it at that distance from a front. So jumps far from a front and near it
/// can be compared with each other, and with K.
struct LipSamples {
  struct Sample {
    unsigned crack;
    /// The nearest front, and the arc length there. On a crack with no front, `s` runs along some direction.
    unsigned front;
    double s, distance;
    Vec normal;
    double area;
    /// How far apart the lips are with no load.
    double gap;
  };
  std::vector<Sample> samples;
  /// By displacement field, and sample.
  std::vector<std::vector<Vec>> jumps;
  /// By field: the largest strain on the lips, on the same scale.
  std::vector<double> strains;

  /// Whether the lips of these cracks pass through each other in a field, by more than its error.
  bool overlap(std::size_t field, const std::vector<bool> &on_crack) const;
};

/// Each of `fields` is a local vector. Collective.
LipSamples sample_lips(const Problem &problem, const Space &space, const std::vector<const Vector *> &fields);

/// The jumps of one displacement field as means over a few patches of the lips behind each front, on the scale of K.
struct PatchJumps {
  std::vector<double> openings;
  /// The slip of the patch that slips most.
  double slip = 0;
};

/// One for each of `fields`, which are local vectors. The patches depend only on the space. Collective.
std::vector<PatchJumps> patch_jumps(const Problem &problem, const Space &space,
                                    const std::vector<const Vector *> &fields);

} // namespace fissura
