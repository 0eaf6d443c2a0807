#pragma once

#include "enrichment/body.h"
#include "enrichment/front.h"

namespace fissura {

/// The shape of a crack, as two normalised level sets: its surface, prolonged past the fronts, and the fronts.
class CrackSurface {
public:
  virtual ~CrackSurface() = default;

  /// A plane that touches the prolonged surface near `x`. Its distance to `x` is the normal level set: the sign
  /// must be right, the size only to first order near the surface.
  virtual Plane level(const Vec &x) const = 0;

  /// The tangent level set: the distance past the front, negative on the crack.
  virtual double ahead(const Vec &x) const = 0;

  /// The fronts, which may run outside the body.
  virtual std::vector<Front> outline(const Body &body) const = 0;

  /// Planes that bisect the surface's kinks within `reach` of `x`, so that cells are cut exactly there.
  virtual std::vector<Plane> creases(const Vec & /*x*/, double /*reach*/) const { return {}; }

  /// The distance to the nearest kink that is sharp enough to disturb the tip field.
  virtual double kink_distance(const Vec & /*x*/) const { return infinity; }

  double distance(const Vec &x) const { return std::hypot(level(x).distance(x), std::max(ahead(x), 0.)); }
};

} // namespace fissura
