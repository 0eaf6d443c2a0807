#pragma once

#include "enrichment/cracks/crack_set.h"

namespace fissura {

/// Decides, once and for every kind of surface, what each part of a crack's outline is: a front; a mouth, which lies on
/// the part's surface as nearly as the mesh and the user's digits can tell; or a junction, which lies so on another
/// crack. The crack is then lengthened at its mouths and junctions, so that no hair of material holds them shut.
///
/// Replaces the surfaces of the set's cracks, and fills in its `fronts`, `edges` and `warnings`.
void settle_edges(CrackSet &set);

/// How far a crack reaches behind a point of its outline, within the body, and where it ends.
struct Behind {
  /// The precision of `depth`, as a share of it.
  static constexpr double precision = 1e-3;
  double depth;
  Vec end;
};
Behind crack_behind(const Body &body, const CrackSurface &surface, const FrontFrame &frame);

/// The distance, up to `reach`, behind a front at which the crack has turned by this angle from the front's plane.
double distance_to_bend(const CrackSurface &surface, const FrontFrame &frame, double angle, double reach);

} // namespace fissura
