#pragma once

#include "enrichment/cracks/front.h"
#include "mesh/body.h"

namespace fissura {

/// A flat part of a crack.
struct Patch {
  Polygon polygon;
  Vec normal; ///< toward the positive side
  Plane plane() const { return {polygon[0], normal}; }
};

/// The shape of a crack: a bounded, oriented surface, as two normalised level sets. One is zero on the surface and on
/// its prolongation, and the other on its outline. Their signs need only be right near the crack.
class CrackSurface {
public:
  virtual ~CrackSurface() = default;

  /// A plane that touches the prolonged surface near `x`. Its distance to `x` is the normal level set: the sign
  /// must be right, the size only to first order near the surface.
  virtual Plane level(const Vec &x) const = 0;

  /// The tangent level set: the distance past the outline, negative on the crack and nowhere else on the surface.
  virtual double ahead(const Vec &x) const = 0;

  /// The edges that may be fronts. The CrackSet decides where they are, and where they are mouths, junctions or
  /// outside.
  virtual std::vector<Front> outline(const Body &body) const = 0;

  /// Planes that bisect the surface's kinks within `reach` of `x`, so that cells are cut exactly there.
  virtual std::vector<Plane> creases(const Vec & /*x*/, double /*reach*/) const { return {}; }

  /// Whether it is made of flat patches, and those that may come within `reach` of `x`.
  virtual bool is_faceted() const { return false; }
  virtual std::vector<Patch> patches(const Vec & /*x*/, double /*reach*/) const { return {}; }

  /// The distance to the nearest kink that is sharp enough to disturb the tip field.
  virtual double kink_distance(const Vec & /*x*/) const { return infinity; }

  double distance(const Vec &x) const { return std::hypot(level(x).distance(x), std::max(ahead(x), 0.)); }
};

} // namespace fissura
