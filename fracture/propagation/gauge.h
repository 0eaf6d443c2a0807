#pragma once

#include "fracture/error/error_estimate.h"
#include "fracture/fatigue/front_count.h"
#include "fracture/propagation/growing_front.h"

namespace fissura {

/// Measures fronts as an inspector would, from where their flaws began.
///
/// A flaw begins in the middle of its mouth; at the corner, if its mouth lies on two faces; or at its centre, if it has
/// no mouth behind its front. It begins anew once a closed front has opened, or it has lost a front or merged.
class Gauge {
public:
  /// From the cracks as they were given.
  explicit Gauge(const CrackSet &first);

  GaugeSizes measure(const CrackSet &cracks, const Front &front) const;

private:
  struct Flaw {
    /// One for each of the flaw's initial fronts.
    std::vector<Vec> origins;
    bool is_closed = false;
  };
  Vec origin_now(const CrackSet &cracks, const Front &front) const;

  /// By crack.
  std::vector<Flaw> flaws;
};

/// The least distance from a front to another front or a crack that lies ahead of it, if that is under `reach`.
double ligament_to_cracks(const CrackSet &cracks, const Front &own, const Station &station, double reach);

/// Whether fronts may kink, and whether each moves as a whole, by its mean K.
struct Steering {
  bool kinks = true, keeps_fronts_straight = false;
};

/// What the cycles do to each point of a front: its K, its kink, the doubt of both, and its ligament.
GrowingFront measure_front(const Space &space, unsigned front, const FrontCount::Along &count,
                           const std::vector<PointError> &errors, const Steering &options);

} // namespace fissura
